import { isAtOrBelow, type Use } from '@overmodel/model';
import { dottedName, type Meaning } from '@overmodel/render';
import { error, groupsOf, type Problem, type Splice } from '@overmodel/text';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

export const renamed = (name: string, { from, to }: Renaming): string =>
  isAtOrBelow(name, from) ? to + name.slice(from.length) : name;

/** The offsets at which a part of a written name starts or ends. */
function boundariesOf(written: string): number[] {
  const parts = [...written.matchAll(/\[[^\]]*\]|[^./[]+/g)];
  return [...new Set(parts.flatMap(({ index, 0: part }) => [index, index + part.length]))];
}

/** What a name in a tag becomes, if it stands for this variable. What follows the renamed part stays as it is written. */
function respelled(written: string, { name, above }: Meaning, { from, to }: Renaming): string {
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
function spellingFor(written: string, route: readonly Meaning[], renaming: Renaming): string {
  const reached = route.find(
    ({ name, above }) => isAtOrBelow(name, renaming.from) && !isAtOrBelow(above, renaming.from),
  );
  return reached ? respelled(written, reached, renaming) : written;
}

function refusal(use: Use, why: string): Problem {
  const hint = 'Change this place by hand, so that it means one variable. Nothing was changed.';
  return error('not-editable', `${use.written} cannot be renamed here: ${why}`, {
    file: use.file,
    line: use.locate().line,
    hint,
  });
}

/** The changes to the names in one text. One place may be among the uses several times, as a partial's are. */
export function splicesFor(uses: readonly Use[], renaming: Renaming, problems: Problem[]): Splice[] {
  const spellingsOfUse = ({ written, routes }: Use): string[] =>
    routes.map((route) => spellingFor(written, route, renaming));
  const changes = (use: Use): boolean => spellingsOfUse(use).some((spelling) => spelling !== use.written);
  const words = new Set(uses.filter(changes).map(({ written }) => written));
  const places = groupsOf(
    uses.filter(({ written }) => words.has(written)),
    (use) => use.locate().span?.start ?? use,
  );
  return places
    .filter((same) => same.some(changes))
    .flatMap((same): Splice | [] => {
      const [use] = same;
      const { span } = use.locate();
      const [text = use.written, other] = new Set(same.flatMap(spellingsOfUse));
      if (span && other === undefined) return { start: span.start, end: span.end, text };
      problems.push(refusal(use, span ? 'it stands for other variables too' : 'it is spelled with escapes'));
      return [];
    });
}
