import {
  candidatesIn,
  occurrences,
  ownersIn,
  placeAround,
  withoutRemarks,
  type Candidate,
  type FileSettings,
  type Owners,
} from '@overmodel/core';
import type { Model } from '@overmodel/model';
import { compile, formatOf, quoteDelimiters, render, type Syntax } from '@overmodel/render';
import { groupsOf, lineCounter } from '@overmodel/text';

/** A variable, and the lines of a file at which its value stands. */
export interface Mention {
  readonly name: string;
  readonly lines: readonly number[];
}

export interface NewTemplate {
  readonly text: string;
  readonly tagged: readonly Mention[];
  /** Values of the model that are still in it as text. */
  readonly untagged: readonly Mention[];
}

function tagFor(name: string, syntax: Syntax): string {
  const spelled = /^[A-Za-z_][\w.-]*$/.test(name) ? name : name.replace(/\.(.*)/, '.[$1]');
  return syntax === 'angle' ? `<<${spelled}>>` : `{{${spelled}}}`;
}

function withTags(text: string, candidates: readonly Candidate[], syntax: Syntax): string {
  let template = '';
  let done = 0;
  for (const { start, end, name } of candidates) {
    template += quoteDelimiters(text.slice(done, start), syntax) + tagFor(name, syntax);
    done = end;
  }
  return template + quoteDelimiters(text.slice(done), syntax);
}

function mentionsOf(text: string, candidates: readonly Candidate[]): Mention[] {
  const lineOf = lineCounter(text);
  const inOrder = candidates.toSorted((a, b) => a.start - b.start);
  return groupsOf(inOrder, ({ name }) => name).map((group) => ({
    name: group[0].name,
    lines: [...new Set(group.map(({ start }) => lineOf(start)))],
  }));
}

/** Switches and small numbers are everywhere. A secret is left out, since where it stands would give it away. */
function leftAsText(text: string, owners: Owners, tagged: readonly Candidate[]): Candidate[] {
  const bare = withoutRemarks(text);
  return [...owners].flatMap(([spelling, values]) => {
    if (/^(?:true|false|.{0,2})$/i.test(spelling)) return [];
    const open = values.filter(({ secret }) => !secret);
    const untagged = occurrences(bare, spelling).filter(({ start }) => !placeAround(tagged, start));
    return untagged.flatMap((span) => open.map(({ name }) => ({ ...span, name })));
  });
}

/** A template for a file, with a tag for each candidate that renders just what the file has. */
export function templateFor(
  path: string,
  text: string,
  [model, union]: readonly [Model, Model],
  settings: FileSettings,
): NewTemplate {
  const { syntax = 'both', format = formatOf(path, text) } = settings;
  if (syntax === 'none') return { text, tagged: [], untagged: [] };
  const owners = ownersIn(model, format);

  // A tag may be written back in another spelling than the file has. Halving finds those, and they stay text.
  const holds = (some: readonly Candidate[]): boolean => {
    const rendered = render(compile('', withTags(text, some, syntax), syntax), model.lookup, { format });
    return !rendered.problems.length && rendered.text === text;
  };
  function sift(some: readonly Candidate[]): readonly Candidate[] {
    if (!some.length || holds(some)) return some;
    if (some.length === 1) return [];
    const half = some.length >> 1;
    return [...sift(some.slice(0, half)), ...sift(some.slice(half))];
  }
  const tagged = sift(candidatesIn(path, text, owners, union));
  return {
    text: withTags(text, tagged, syntax),
    tagged: mentionsOf(text, tagged),
    untagged: mentionsOf(text, leftAsText(text, owners, tagged)),
  };
}
