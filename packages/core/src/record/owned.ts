// A part of a file is planned and recorded as a target of its own. Its path is the file's, with more after a NUL, which
// no file's path holds.

export interface PartName {
  /** From the target dir. */
  readonly file: string;
  /** `block`, or the format whose key it is. */
  readonly own: string;
  /** The name of a block, or the keys that lead to a value. */
  readonly key: readonly string[];
}

export const BLOCK = 'block';

export const partPath = ({ file, own, key }: PartName): string => `${file}\0${own}\0${JSON.stringify(key)}`;

export const isPartPath = (path: string): boolean => path.includes('\0');

export const filePathOf = (path: string): string => (isPartPath(path) ? path.slice(0, path.indexOf('\0')) : path);

export function partNameOf(path: string): PartName | undefined {
  if (!isPartPath(path)) return undefined;
  const [file = '', own = '', key = '[]'] = path.split('\0');
  return { file, own, key: JSON.parse(key) as string[] };
}

/** What a message calls a part. */
export function labelOfPart(path: string): string {
  const { own, key = [] } = partNameOf(path) ?? {};
  return own === BLOCK ? `the block ${key.join('')}` : key.join('.');
}
