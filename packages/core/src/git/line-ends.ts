// The line ends that git gives a file as it checks it out. See gitattributes(5).
import { relativePath } from '../machine/paths';
import { fieldsOf, type Repository } from './git';

/** `lf` and `crlf` are what `.gitattributes` names. `converted` follows from this user's settings. */
type LineEnds = 'lf' | 'crlf' | 'converted';

/** By real path. A file that git leaves as it is has no entry. */
export function lineEndsOf(repository: Repository, locations: readonly string[]): Map<string, LineEnds> {
  const settings = repository.git(['config', '--get-regexp', String.raw`^core\.(autocrlf|eol)$`], undefined, true);
  const setting = (name: string): string =>
    [...String(settings).matchAll(new RegExp(`^core.${name} ?(.*)`, 'gm'))].at(-1)?.[1]?.toLowerCase() ?? 'unset';
  const convertsAll = /^(?:true|yes|on|1|input|)$/.test(setting('autocrlf'));
  const convertsText =
    convertsAll || setting('eol') === 'crlf' || (process.platform === 'win32' && setting('eol') !== 'lf');
  const input = locations.map((location) => `./${relativePath(repository.root, location)}\0`).join('');
  const fields = fieldsOf(repository.git(['check-attr', '-z', '--stdin', 'text', 'eol'], input));
  const entries = locations.flatMap((location, at): [string, LineEnds][] => {
    const [text = 'unset', eol] = [fields[6 * at + 2], fields[6 * at + 5]];
    if (text === 'unset') return [];
    if (eol === 'lf' || eol === 'crlf') return [[location, eol]];
    return (text === 'unspecified' ? convertsAll : convertsText) ? [[location, 'converted']] : [];
  });
  return new Map(entries);
}
