import type { Event, YAMLException } from 'js-yaml';
import { once } from '../../collections/memo';
import { tooDeep, type Flaw } from '../../documents/parser';
import { LIMITS } from '../../problems/limits';
import { failure, success, type Result } from '../../problems/result';
import { Indenter } from './indenter';

export const jsYaml = once((): typeof import('./js-yaml') => require('./js-yaml'));

/** js-yaml blames most mistakes on indentation. By what it says and what the line looks like, this is the real cause. */
const CAUSES: readonly (readonly [reason: RegExp, line: RegExp, cause: string])[] = [
  [/^/, /^ *\t/, 'a tab in the indentation; YAML indents with spaces'],
  [/escape|hexadecimal/, /^/, 'a backslash in double quotes starts an escape; write it as \\\\, or use single quotes'],
  [/bad indentation/, /^[^"':]*[:-] +\{\{/, 'a value that starts with {{ has to be in quotes'],
  [/bad indentation/, /^[^"':]*[:-] +[@%`]/, 'a value that starts with @, % or a backtick has to be in quotes'],
  [/bad indentation/, /^[^"':]*: +[^"'[{#][^#]*:(?: |$)/, 'a value that holds a colon and a space has to be in quotes'],
  [/deficient indentation/, /^/, 'a quote or bracket is left open, or the line is indented too little'],
];

interface Refusal extends Flaw {
  /** js-yaml's own words. */
  readonly reason?: string;
}

/** js-yaml's events, or its complaint without the source lines and the words that it quotes. */
function strictEvents(text: string): Result<readonly Event[], Refusal> {
  try {
    // js-yaml counts the document and the innermost scalar as levels.
    return success(jsYaml().parseEvents(text, { maxDepth: LIMITS.depth + 2 }));
  } catch (cause) {
    const { reason, mark } = cause as Partial<YAMLException>;
    const offset = mark?.position ?? 0;
    if (!reason || reason.includes('maxDepth')) return failure(tooDeep(offset));
    const lineStart = text.lastIndexOf('\n', offset - 1) + 1;
    const [line = ''] = text.slice(lineStart, Math.min(offset + 400, lineStart + 2000)).split('\n');
    const known = CAUSES.find(([says, fits]) => says.test(reason) && fits.test(line));
    return failure({ offset, cause: known?.[2] ?? reason.replace(/: .*| ".*/s, ''), reason });
  }
}

/** Maven puts a value in the place of `@project.version@` before anything reads the file. */
const MAVEN_PLACEHOLDER = /(?<=(?:[:-][ \t]+|[[,][ \t]*))@(?=[\w.-]+@)/g;

/** Each costs a parse of the whole text. */
const MOST_MENDS = 200;

/** Reads it as Ruby and Python do, for which indentation means nothing between brackets or quotes. */
function lenientEvents(text: string, first: Refusal): Result<readonly Event[], Refusal> {
  const indenter = new Indenter(text.replace(MAVEN_PLACEHOLDER, '_'));
  /** The first of some lines that were indented one after the other. If they lead to a fault, a bracket was left open there. */
  let suspect: Refusal | undefined;
  for (let mends = 0; mends < MOST_MENDS; mends++) {
    const events = strictEvents(indenter.text());
    if (events.ok) return success(events.value.map((event) => indenter.restored(event)));
    const refusal = { ...events.error, offset: indenter.original(events.error.offset) };
    const follows = suspect !== undefined && indenter.followsLatest(refusal.offset);
    if (!follows) suspect = refusal;
    if (refusal.reason !== 'deficient indentation' || !indenter.indent(refusal.offset))
      return failure(suspect ?? refusal);
  }
  return failure(first);
}

/** The offsets are those of the given text. */
export function yamlEvents(text: string): Result<readonly Event[], Flaw> {
  const strict = strictEvents(text);
  const mayMend = !strict.ok && (strict.error.reason === 'deficient indentation' || text[strict.error.offset] === '@');
  const events = mayMend ? lenientEvents(text, strict.error) : strict;
  if (events.ok) return events;
  const { reason: _reason, ...flaw } = events.error;
  return failure(flaw);
}
