// Where the comments of the copies go. One that all copies have stays in the template, and any other goes into a layer.
import { secretsInRemark } from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import {
  lineStartOf,
  partitionPoint,
  placeOf,
  startOfOwnLines,
  startsLine,
  type Entry,
  type Layout,
  type Span,
} from '@overmodel/text';
import type { Hole } from './holes';
import { leavesOfKey, type Key } from './keys';
import type { Served, Sheet } from './sheet';

interface Placed {
  readonly entry: Entry;
  readonly key: Key;
}

interface Comment extends Span {
  /** As it is written. */
  readonly text: string;
  /** The key that it stands beside, above or in. */
  readonly key: Key | undefined;
  readonly isBeside: boolean;
  /** In a list that is one value, the item that it is about. */
  readonly item?: number;
}

/** A comment that the template does not have. */
export interface Remark {
  readonly rules: RuleSet;
  readonly file: string;
  /** Without the signs that made it a comment. */
  readonly lines: readonly string[];
  /** The name of its key. */
  readonly about: string;
  readonly hole: Hole | undefined;
  readonly item?: number;
  readonly secret: boolean;
  /** Only for one that holds a secret. */
  readonly line?: number;
}

const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim();

function placedIn(keys: readonly Key[], at: number): Placed[] {
  return keys.flatMap((key) => {
    const entry = key.entries[at];
    return entry ? [...(entry.end > entry.start ? [{ entry, key }] : []), ...placedIn(key.members ?? [], at)] : [];
  });
}

function itemAt(text: string, { members }: Entry, offset: number): number | undefined {
  const index = members.findIndex(({ end }) => end >= (startsLine(text, offset) ? offset : lineStartOf(text, offset)));
  return index < 0 ? undefined : index;
}

function commentsOf({ documents }: Sheet, layout: Layout, at: number): Comment[] {
  const { text, comments } = layout;
  const members = documents.flatMap((document) => document.members ?? document);
  const placed = comments.length ? placedIn(members, at).sort((a, b) => a.entry.start - b.entry.start) : [];
  return comments.map(({ start, end }) => {
    const index = partitionPoint(placed, ({ entry }) => entry.start <= start);
    const [before, next] = [placed[index - 1], placed[index]];
    const isWithin = before && !before.key.members && before.entry.end > start;
    const isBeside =
      isWithin || (before !== undefined && !startsLine(text, start) && before.entry.end >= lineStartOf(text, start));
    const isAbove = next && startOfOwnLines(layout, next.entry) <= start;
    const key = isBeside ? before?.key : (isAbove && next.key) || undefined;
    const item = isWithin && before.entry.kind === 'list' ? itemAt(text, before.entry, start) : undefined;
    return { start, end, text: text.slice(start, end), key, isBeside, item };
  });
}

/** The comments on lines of their own below the last member of an XML element. */
export function closingCommentsOf({ text, comments }: Layout, { stays, members, value }: Entry): Span[] {
  const from = members.at(-1)?.end ?? value.start;
  return stays ? comments.filter(({ start }) => start >= from && start < value.end && startsLine(text, start)) : [];
}

/** Those would keep an element that some copy lacks. */
function keepersIn(layout: Layout, keys: readonly Key[], at: number, isLacking: boolean): Span[] {
  return keys.flatMap((key) => {
    const entry = key.entries[at];
    if (!entry) return [];
    const below = keepersIn(layout, key.members ?? [], at, !key.entries.every(Boolean));
    return isLacking ? [...closingCommentsOf(layout, entry), ...below] : below;
  });
}

function linesOfComment(text: string): string[] {
  const inner = /^(?:\/\*+|<!--)([^]*?)(?:\*+\/|-->)$/.exec(text)?.[1];
  if (inner === undefined) return [text.replace(/^(?:\/\/|[#;!])/, '').trimEnd()];
  return inner
    .trim()
    .split('\n')
    .map((line) => ` ${line.replace(/^\s*\*?\s?/, '')}`.trimEnd());
}

export class Comments {
  private readonly all: readonly (readonly Comment[])[];
  private readonly texts: readonly ReadonlySet<string>[];
  private readonly holes: ReadonlyMap<Key, Hole>;

  constructor(
    private readonly sheet: Sheet,
    holes: readonly Hole[],
    private readonly holdsSecret: (text: string) => boolean,
  ) {
    this.all = sheet.layouts.map((layout, at) => commentsOf(sheet, layout, at));
    this.texts = this.all.map((comments) => new Set(comments.map(({ text }) => squeezed(text))));
    this.holes = new Map(holes.filter(({ form }) => form).map((hole) => [hole.key, hole]));
  }

  /** The comments of one layout that the template must not take from it. */
  unshared(at: number): Span[] {
    if (this.sheet.earlier && at === 0) return [];
    const layout = this.sheet.layouts[at];
    const keepers = layout?.kind === 'xml' ? keepersIn(layout, this.sheet.documents, at, false) : [];
    const isKeeper = ({ start }: Comment): boolean => keepers.some((one) => one.start === start);
    return (this.all[at] ?? []).filter((one) => this.isSecret(one.text) || isKeeper(one) || !this.isShared(one, at));
  }

  /** Those of the copies that the template lacks. */
  remarks(template: Layout | undefined): Remark[] {
    const kept = new Set(template?.comments.map(({ start, end }) => squeezed(template.text.slice(start, end))));
    return this.sheet.served.flatMap(({ rules, at, copy }) => {
      if (!copy) return [];
      const own = this.all[at] ?? [];
      // Readying a copy may have taken some out.
      const written = copy.layout.comments.map(({ start, end }) => ({
        text: copy.layout.text.slice(start, end),
        key: undefined,
        item: undefined,
      }));
      const gone = written.filter(({ text }) => !this.texts[at]?.has(squeezed(text)));
      return [...own, ...gone]
        .filter(({ text }) => !kept.has(squeezed(text)))
        .map(({ text, key, item }) => {
          const secret = this.isSecret(text);
          const line = secret
            ? placeOf({ file: '', text: copy.layout.text }, copy.layout.text.indexOf(text)).line
            : undefined;
          const hole =
            key &&
            leavesOfKey(key)
              .map((leaf) => leaf.entries[at] && this.holes.get(leaf))
              .find(Boolean);
          return {
            rules,
            file: copy.file,
            lines: linesOfComment(text),
            about: key?.words.join('.') ?? '',
            hole,
            item,
            secret,
            line,
          };
        });
    });
  }

  private isSecret(text: string): boolean {
    return this.holdsSecret(text) || text.split('\n').some((line) => secretsInRemark(line).length > 0);
  }

  /** Those whose output would have it. In plain text, `optional` leaves the comment above its line. */
  private receiversOf({ key, isBeside }: Comment): readonly Served[] {
    const { served, layouts } = this.sheet;
    const staysBehind = layouts[0].kind === 'text' && !isBeside && key !== undefined && this.holes.has(key);
    return key && !staysBehind ? served.filter(({ at }) => key.entries[at]) : served;
  }

  /** A comment about no variable has no layer of its own, so it also stays if most copies have it. */
  private isShared(comment: Comment, owner: number): boolean {
    const receivers = this.receiversOf(comment);
    const count = receivers.filter(({ at }) => this.texts[at]?.has(squeezed(comment.text))).length;
    const isAboutVariable = comment.key !== undefined && this.holes.has(comment.key);
    return count === receivers.length || (owner === 0 && !isAboutVariable && count > 1 && count * 2 > receivers.length);
  }
}
