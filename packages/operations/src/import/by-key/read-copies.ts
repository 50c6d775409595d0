// Reads the copies of one file, and readies them to be lined up.
import { maybeSops, readText, type Files } from '@overmodel/model';
import { FORMATS, type FormatName } from '@overmodel/render';
import {
  cutMembers,
  error,
  failure,
  layoutOf,
  leavesOfEntry,
  placeOf,
  spansOfCuts,
  success,
  without,
  type Cuts,
  type Decoded,
  type Entry,
  type Layout,
  type Result,
} from '@overmodel/text';
import { withAssignments } from './assignments';
import type { FoundCopy } from './patterns';
import { shareAlike, withoutAliases } from './yaml-aliases';

export interface TextCopy extends FoundCopy, Decoded {
  readonly bytes: Uint8Array;
}

export interface Copy extends TextCopy {
  /** Of its text with LF line ends. */
  readonly layout: Layout;
}

export function readCopy(files: Files, found: FoundCopy): Result<TextCopy> {
  const { file, rules } = found;
  const decoded = readText(files, file);
  if (!decoded.ok) return decoded;
  if (!maybeSops(decoded.value.text))
    return success({ file, rules, ...decoded.value, bytes: files.read(file, Infinity).bytes });
  const hint = 'Leave it out with --exclude. To read its values, list it in modelDirs.';
  return failure(error('not-importable', 'This file is encrypted with SOPS', { file, hint }));
}

export const withLf = (text: string): string => text.replace(/\r\n?/g, '\n');

export function layOut(format: FormatName, file: string, given: string): Result<Layout> {
  const { layout: kind = 'text', label } = FORMATS[format];
  const text = withLf(given);
  const layout = layoutOf(kind, text);
  if (layout.ok) return success(withAssignments(layout.value, format));
  const hint = 'Nothing was written. Mend it, or leave it out with --exclude.';
  const place = placeOf({ file, text }, layout.error.offset);
  return failure(error('syntax', `This copy cannot be read as ${label}: ${layout.error.cause}`, { ...place, hint }));
}

/** In these formats, the last of two equal keys counts. */
const LAST_WINS = ['json', 'yaml', 'env', 'properties'];

function withoutDeadKeys(layout: Layout): string {
  const cuts: Cuts = { lines: [], pieces: [] };
  function visit(group: Entry): void {
    const last = new Map(group.members.map((member) => [member.key, member]));
    const isDead = (member: Entry): boolean =>
      group.kind === 'group' && member.key !== '<<' && last.get(member.key) !== member;
    if (group.kind === 'group' && last.size < group.members.length) cutMembers(layout, group, isDead, cuts);
    for (const member of group.members) if (!isDead(member)) visit(member);
  }
  if (LAST_WINS.includes(layout.kind)) layout.documents.forEach(visit);
  return without(layout.text, spansOfCuts(layout.text, cuts));
}

/** The layout of another text of the same data, or the old one if that cannot be read. */
export function relaid(layout: Layout, text: string): Layout {
  const next = text === layout.text ? undefined : layoutOf(layout.kind, text);
  return next?.ok ? next.value : layout;
}

/** The same data, with each key once. Aliases stay only if all have the same, and `template` too. */
export function readied(layouts: readonly Layout[], template: Layout | undefined): Layout[] {
  const single = layouts.map((layout) => relaid(layout, withoutDeadKeys(layout)));
  if (single[0]?.kind !== 'yaml' || shareAlike(template ? [template, ...single] : single)) return single;
  return single.map((layout) => relaid(layout, withoutAliases(layout)));
}

/** The most values first, and then the most comments. */
export function byFullness(layouts: readonly Layout[]): Layout[] {
  const sizes = new Map(layouts.map((layout) => [layout, layout.documents.flatMap(leavesOfEntry).length]));
  const sizeOf = (layout: Layout): number => sizes.get(layout) ?? 0;
  return layouts.toSorted((a, b) => sizeOf(b) - sizeOf(a) || b.comments.length - a.comments.length);
}
