import type { Model } from '@overmodel/model';
import {
  compile,
  quoteDelimiters,
  render,
  spellingsIn,
  type FormatName,
  type Scalar,
  type Syntax,
} from '@overmodel/render';
import type { Span } from '@overmodel/text';
import { findWord } from './match';

/** A span of a file that a tag can stand for. */
interface Candidate extends Span {
  readonly name: string;
}

// What a format calls one value: a string that is not a key, an element's text, or the rest of a line after its key.
const WHOLE_VALUES = [
  /"((?:[^"\\\n]|\\.)*)"(?!\s*[:=])|"(?:[^"\\\n]|\\.)*"/dg,
  /'([^'\n]*)'(?!\s*[:=])|'[^'\n]*'/dg,
  />([^<>\n]+)<\//dg,
  /^[ \t]*(?:export |- )?(?:"[^"\n]*"|[\w.[\]/-]+)(?:[ \t]*[=:][ \t]*|[ \t]+)(\S.*?)[,;]?(?:[ \t]+#.*)?[ \t\r]*$/dgm,
  /^[ \t]*- (\S.*?)[ \t\r]*$/dgm,
  /"[ \t]*:[ \t]*([\w.+-]+)/dg,
];

export function scalarsOf(model: Model): Scalar[] {
  return [...model.variables.values()].flatMap(({ name, winner }) => {
    const found = (winner ?? model.metadata.get(name)?.env) ? model.lookup(name) : undefined;
    return found?.kind === 'scalar' && found.text ? { ...found, name } : [];
  });
}

function withTags(text: string, candidates: readonly Candidate[], syntax: Syntax): string {
  let template = '';
  let done = 0;
  for (const { start, end, name } of candidates) {
    const spelled = /^[A-Za-z_][\w.-]*$/.test(name) ? name : name.replace(/\.(.*)/, '.[$1]');
    template +=
      quoteDelimiters(text.slice(done, start), syntax) + (syntax === 'angle' ? `<<${spelled}>>` : `{{${spelled}}}`);
    done = end;
  }
  return template + quoteDelimiters(text.slice(done), syntax);
}

/** A template for a file, with a tag wherever a whole value is exactly one variable's, and wherever a secret stands. */
export function templateFor(text: string, model: Model, format: FormatName, syntax: Syntax): string {
  if (syntax === 'none') return text;
  const owners = new Map<string, Scalar[]>();
  for (const value of scalarsOf(model)) {
    for (const spelling of new Set(spellingsIn(format, value)))
      owners.set(spelling, [...(owners.get(spelling) ?? []), value]);
  }
  const found: Candidate[] = [];
  for (const match of WHOLE_VALUES.flatMap((pattern) => [...text.matchAll(pattern)])) {
    const [start = 0, end = 0] = match.indices?.[1] ?? [];
    const [value, rival] = owners.get(text.slice(start, end)) ?? [];
    if (value && !rival) found.push({ start, end, name: value.name });
  }
  for (const [spelling, [value, rival]] of owners) {
    if (!value?.secret || rival || spelling.length < 6) continue;
    for (let at = findWord(text, spelling); at >= 0; at = findWord(text, spelling, at + spelling.length))
      found.push({ start: at, end: at + spelling.length, name: value.name });
  }
  const candidates: Candidate[] = [];
  for (const candidate of found.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (candidate.start >= (candidates.at(-1)?.end ?? 0)) candidates.push(candidate);
  }

  // A tag may be written back in another spelling than the file has. Halving finds those, and they stay text.
  const holds = (some: readonly Candidate[]): boolean => {
    const rendered = render(compile('', withTags(text, some, syntax), syntax), model.lookup, { format });
    return !rendered.problems.length && rendered.text === text;
  };
  const sift = (some: readonly Candidate[]): readonly Candidate[] =>
    !some.length || holds(some)
      ? some
      : some.length === 1
        ? []
        : [...sift(some.slice(0, some.length >> 1)), ...sift(some.slice(some.length >> 1))];
  return withTags(text, sift(candidates), syntax);
}
