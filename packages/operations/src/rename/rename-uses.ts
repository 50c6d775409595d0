import { UseIndex } from '@overmodel/core';
import { isAtOrBelow, type Use } from '@overmodel/model';
import { dottedName, type Meaning } from '@overmodel/render';
import { error, groupsOf, type Problem, type Splice } from '@overmodel/text';
import {
  type ChangedPath,
  type Renaming,
  respelledPath,
  spellsKeyOf,
  splicesInExpression,
} from './rename-in-expression';

export type { Renaming };

export const renamed = (name: string, { from, to }: Renaming): string =>
  isAtOrBelow(name, from) ? to + name.slice(from.length) : name;

/** The offsets at which a part of a written name starts or ends. */
function boundariesOf(written: string): number[] {
  const parts = [...written.matchAll(/\[[^\]]*\]|[^./[]+/g)];
  return [...new Set(parts.flatMap(({ index, 0: part }) => [index, index + part.length]))];
}

/** What a name in a tag becomes, if it stands for this variable. What follows the renamed part stays as it is written. */
export function respelled(written: string, { name, above }: Meaning, { from, to }: Renaming): string {
  const inside = (full: string): string => (above ? full.slice(above.length + 1) : full);
  const boundaries = boundariesOf(written);
  const start = boundaries.findLast((at) => dottedName(written.slice(at)) === inside(name)) ?? 0;
  const end = boundaries.find((at) => at > start && dottedName(written.slice(start, at)) === inside(from));
  const rest = end === undefined ? name.slice(from.length) : written.slice(end);
  if (above && !to.startsWith(`${above}.`)) return `@root.${to}${rest}`;
  const lead = written.slice(0, start);
  return `${lead}${/[^./]$/.test(lead) ? '.' : ''}${inside(to)}${rest}`;
}

/** Where the subject of a block is what is renamed, the names inside the block stay. */
function spellingFor({ written, inExpression }: Use, route: readonly Meaning[], renaming: Renaming): string {
  const reached = route.find(
    ({ name, above }) => isAtOrBelow(name, renaming.from) && !isAtOrBelow(above, renaming.from),
  );
  if (!reached) return written;
  return inExpression
    ? respelledPath(inExpression, reached, renamed(reached.name, renaming))
    : respelled(written, reached, renaming);
}

const WITH_ESCAPES = 'it is spelled with escapes';

function refusal(use: Use, why: string): Problem {
  const hint = 'Change this place by hand, so that it means one variable. Nothing was changed.';
  return error('not-editable', `${use.written} cannot be renamed here: ${why}`, {
    file: use.file,
    line: use.locate().line,
    hint,
  });
}

function obstacleTo({ isKey }: Use, spelling: string, other: string | undefined): string | undefined {
  if (other !== undefined) return 'it stands for other variables too';
  return isKey && spelling.includes('.') ? 'it is a key, and the new name lies in another group' : undefined;
}

/** The changes to the names in one text. One place may be among the uses several times, as a partial's are. */
export function splicesFor(uses: readonly Use[], renaming: Renaming, problems: Problem[]): Splice[] {
  const spellingsOfUse = (use: Use): string[] => use.routes.map((route) => spellingFor(use, route, renaming));
  const changes = (use: Use): boolean => spellingsOfUse(use).some((spelling) => spelling !== use.written);
  const words = new Set(uses.filter(changes).map(({ written }) => written));
  const placeOf = (use: Use): unknown => {
    const { node, path } = use.inExpression ?? {};
    return node ? `${node.start}+${path?.start}` : (use.locate().span?.start ?? use);
  };
  const places = groupsOf(
    uses.filter(({ written }) => words.has(written)),
    placeOf,
  );
  const splices: Splice[] = [];
  const paths: (ChangedPath & { readonly whole: Use })[] = [];
  for (const same of places.filter((some) => some.some(changes))) {
    const [use] = same;
    const { span } = use.locate();
    const [text = use.written, other] = new Set(same.flatMap(spellingsOfUse));
    const why = obstacleTo(use, text, other);
    if (use.inExpression && !why) paths.push({ use: use.inExpression, whole: use, span, text });
    else if (span && !why) splices.push({ start: span.start, end: span.end, text });
    else problems.push(refusal(use, why ?? WITH_ESCAPES));
  }
  for (const own of groupsOf(paths, ({ use }) => use.node.start)) {
    const made = splicesInExpression(own);
    if (made) splices.push(...made);
    else problems.push(refusal(own[0].whole, WITH_ESCAPES));
  }
  return splices;
}

/** An expression that asks whether a key is there would go on passing, and guard nothing. */
export function keysInExpressions({ inLayers, inConfigDirs }: UseIndex, renaming: Renaming): Problem[] {
  const use = [...inLayers, ...inConfigDirs].find(
    ({ inExpression, routes }) =>
      inExpression && routes.flat().some(({ name }) => spellsKeyOf(inExpression, name, renaming)),
  );
  if (!use) return [];
  const message = `This expression reads ${use.written}, and spells a key of ${renaming.from} where it cannot be renamed`;
  const hint = 'Take the expression out, rename the variable, and put it back with the new key. Nothing was changed.';
  return [error('not-editable', message, { file: use.file, line: use.locate().line, hint })];
}

/** The first name that would stand for another variable afterwards. No render shows that in a branch that is not taken. */
export function capturedUse(before: UseIndex, after: UseIndex, renaming: Renaming): Problem[] {
  const meaningOf = ({ routes }: Use, spell: (name: string) => string): string =>
    [...new Set(routes.map(([{ name }]) => spell(name)))].sort().join(' or ');
  const usesOf = ({ inLayers, inConfigDirs }: UseIndex): Use[] => [...inLayers, ...inConfigDirs];
  const expected = new Map<string, number>();
  for (const use of usesOf(before)) {
    const meaning = meaningOf(use, (name) => renamed(name, renaming));
    expected.set(meaning, (expected.get(meaning) ?? 0) + 1);
  }
  const words = [renaming.from, renaming.to].flatMap((name) => name.split('.'));
  const suspects = usesOf(after).filter(({ written }) =>
    written.split(/[./[\]"']/).some((part) => words.includes(part)),
  );
  for (const same of groupsOf(suspects, (use) => meaningOf(use, String))) {
    const meaning = meaningOf(same[0], String);
    if (same.length <= (expected.get(meaning) ?? 0)) continue;
    const [use] = same;
    const hint = 'Choose another name, or write the name from @root here. Nothing was changed.';
    const message = `With the new name, a tag here would read ${meaning}, which it does not now`;
    return [error('not-editable', message, { file: use.file, line: use.locate().line, hint })];
  }
  return [];
}
