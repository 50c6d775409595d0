import { isAtOrBelow, type InExpression } from '@overmodel/model';
import type { Meaning } from '@overmodel/render';
import { spliced, type Span, type Splice } from '@overmodel/text';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

/** CEL's own words, and those that hide a variable. */
const TAKEN = new Set(
  'self model rules true false null in as break const continue else for function if import let loop package namespace return var void while prototype __proto__'.split(
    ' ',
  ),
);

const isField = (key: string): boolean => /^[A-Za-z_]\w*$/.test(key) && !/^(?:true|false|null|in)$/.test(key);

/** A quote that the file's own string can hold without an escape. */
const quoteFor = ({ node, source }: InExpression): string => (source.text[node.start] === '"' ? "'" : '"');

/** What a name in an expression becomes. `meaning` is the one that it has now, and `renamed` the whole new name. */
export function respelledPath(use: InExpression, { name, above }: Meaning, renamed: string): string {
  const { path, expression } = use;
  const staysInside = above !== '' && isAtOrBelow(renamed, above);
  const parts = (staysInside ? renamed.slice(above.length + 1) : renamed).split('.');
  // The keys that follow the renamed part stay whole, dots and all.
  const kept: string[] = [];
  for (const key of path.keys.toReversed()) {
    const count = key.split('.').length;
    if (parts.length <= count || parts.slice(-count).join('.') !== key || !name.endsWith([key, ...kept].join('.')))
      break;
    kept.unshift(parts.splice(-count).join('.'));
  }
  const keys = [...parts, ...kept].filter(Boolean);
  const [head = ''] = keys;
  const quote = quoteFor(use);
  const fields = keys.map((key) => (isField(key) ? `.${key}` : `[${quote}${key}${quote}]`)).join('');
  const leavesBlock = above !== '' && !staysInside;
  if (path.root === 'self' && !leavesBlock) return `self${fields}`;
  const standsAlone = isField(head) && !TAKEN.has(head) && !expression.locals.has(head) && path.root !== 'model';
  if (standsAlone) return fields.slice(1);
  return `${staysInside ? 'self' : 'model'}${fields}`;
}

/** Whether a loop, `in` or an index may reach the renamed variable by a key that is no part of a name, as in `all[s].port`. */
export function spellsKeyOf({ expression }: InExpression, read: string, { from, to }: Renaming): boolean {
  if (read !== '' && !from.startsWith(`${read}.`)) return false;
  const [keys, next] = [from.split('.'), to.split('.')];
  const same = keys.findIndex((key, at) => key !== next[at]);
  const gone = keys.slice(Math.max(same, read ? read.split('.').length : 0));
  const changed = gone.length > 1 && gone.at(-1) === next.at(-1) ? gone.slice(0, -1) : gone;
  const rest = spliced(
    expression.text,
    expression.paths.map(({ start, end }) => ({ start, end, text: ' ' })),
  );
  return [...rest.matchAll(/\.\s*(\w+)\b(?!\s*\()|["']([^"']*)(?=["'])/g)].some(([, field, text]) =>
    changed.includes(field ?? text ?? ''),
  );
}

export interface ChangedPath {
  readonly use: InExpression;
  /** In the file. None where escapes hide it. */
  readonly span: Span | undefined;
  readonly text: string;
}

/** The changes to one expression: in place, or else by writing it anew in double quotes, as YAML, JSON and TOML all have them. */
export function splicesInExpression(changes: readonly [ChangedPath, ...ChangedPath[]]): Splice[] | undefined {
  const [{ use }] = changes;
  const { node, source, expression } = use;
  const isTyped = /\.(?:ya?ml|json5?|toml)$|(?:^|\/)[^./]+$/i.test(source.file);
  // Brackets would end a plain string of YAML that stands in a list.
  const needsQuotes =
    isTyped &&
    /^[^"'|>]/.test(source.text.slice(node.start)) &&
    !node.quoted &&
    changes.some(({ text }) => text.includes('['));
  const inPlace = changes.flatMap(({ span, text }) => (span ? { ...span, text } : []));
  if (!needsQuotes && inPlace.length === changes.length) return inPlace;
  if (!isTyped) return undefined;
  const text = spliced(
    expression.text,
    changes.map((one) => ({ start: one.use.path.start, end: one.use.path.end, text: one.text })),
  );
  return [{ start: node.start, end: node.end, text: JSON.stringify(text) }];
}
