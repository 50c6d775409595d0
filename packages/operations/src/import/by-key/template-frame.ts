// A template that exists already, as a text that can be lined up with new copies.
import { dottedName, type Tag, type Template } from '@overmodel/render';
import { columnOf, isAtColumnOfKey, lineEndOf, spliced, startsLine, type LayoutKind } from '@overmodel/text';
import type { Form } from './forms';
import type { Marks } from './marks';
import { withLf } from './read-copies';

/** A tag that import could have written. */
export interface KnownTag extends Pick<Form, 'helper' | 'step' | 'column'> {
  readonly name: string;
  readonly isOptional: boolean;
}

export interface TemplateFrame {
  /** With a mark for each tag. A line that holds only a block tag is a comment. */
  readonly text: string;
  /** By their marks. */
  readonly tags: ReadonlyMap<string, KnownTag>;
  /** The name in each `#if` that has a line of its own, by its mark. */
  readonly switches: ReadonlyMap<string, string>;
  /** The marks of the lines that end a block. */
  readonly ends: ReadonlySet<string>;
}

const CALL =
  /^(?:(raw|json|yaml) +)?(?:\(optional +([^\s()"']+)\)|optional +([^\s()"']+)|([^\s()"'#/>!][^\s()"']*))(?: +(\d))?$/;

function knownTag({ kind, body, raw }: Tag): KnownTag | undefined {
  const [, helper, inner, optional, plain, step] =
    (kind === 'name' || kind === 'logic' ? CALL.exec(body) : undefined) ?? [];
  const name = inner ?? optional ?? plain;
  if (!name || name === 'else' || name.startsWith('@')) return undefined;
  return {
    name: dottedName(name),
    isOptional: !plain,
    helper: raw ? 'raw' : (helper as Form['helper']),
    step: step ? Number(step) : undefined,
  };
}

const COMMENTS: Partial<Record<LayoutKind, readonly [string, string]>> = { json: ['// ', ''], xml: ['<!-- ', ' -->'] };

export function frameOf({ text, tags: all }: Template, kind: LayoutKind, marks: Marks): TemplateFrame {
  const [tags, switches, ends] = [new Map<string, KnownTag>(), new Map<string, string>(), new Set<string>()];
  const splices = all.map((tag) => {
    const { start, end, body } = tag;
    // Delimiters that are text are quoted again when the template is spelled.
    if (tag.kind === 'text') return { start, end, text: body };
    const mark = marks.add(() => withLf(text.slice(start, end)));
    const known = knownTag(tag);
    const column = kind === 'yaml' && startsLine(text, start) ? columnOf(text, start) : undefined;
    if (known) tags.set(mark, { ...known, column });
    // A mark is no list, so it has to be further in than its key.
    if (known?.helper === 'raw' && kind === 'yaml' && isAtColumnOfKey(text, tag))
      return { start, end, text: marks.between(mark, ' ', '') };
    const isBlockLine =
      tag.kind === 'logic' &&
      /^(?:[#/!>]|else\b)/.test(body) &&
      startsLine(text, start) &&
      !text.slice(end, lineEndOf(text, end)).trim();
    if (!isBlockLine) return { start, end, text: mark };
    const name = /^#if +([^\s()]+)$/.exec(body)?.[1];
    if (name) switches.set(mark, name);
    if (body.startsWith('/')) ends.add(mark);
    const [before, after] = COMMENTS[kind] ?? ['# ', ''];
    return { start, end, text: marks.between(mark, before, after) };
  });
  return { text: withLf(spliced(text, splices)), tags, switches, ends };
}
