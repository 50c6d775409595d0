import type { Rendered, Template } from '@overmodel/render';
import type { Span, Splice } from '@overmodel/text';

const indentOf = (text: string): number => /^([ \t]*)\S/m.exec(text)?.[1]?.length ?? -1;
const withoutTags = (text: string): string =>
  text.replace(/\{\{[~ ]?(?:[#/!^]|else)[^]*?\}\}|<<[~ ]?(?:[#/!^]|else).*?>>/g, '');

/** The spans of a template with lines that these rules do not write. */
function hiddenIn(template: Template, rendered: Rendered): Span[] {
  const written = rendered
    .segments()
    .filter(({ source }) => source === template)
    .sort((a, b) => a.from - b.from);
  const hidden: Span[] = [];
  let done = 0;
  for (const { from, to } of [...written, { from: template.text.length, to: 0 }]) {
    if (/\S.*\n/.test(withoutTags(template.text.slice(done, Math.max(done, from)))))
      hidden.push({ start: done, end: from });
    done = Math.max(done, to);
  }
  return hidden;
}

/** Where indentation is syntax: the first branch that is not written here, and that the edits would put under another parent. */
export function strandedBranch(template: Template, rendered: Rendered, edits: readonly Splice[]): Span | undefined {
  return hiddenIn(template, rendered).find(({ start, end }) => {
    const indent = indentOf(withoutTags(template.text.slice(start, end)));
    return edits.some((edit) => {
      const [before, after] = [indentOf(template.text.slice(edit.start, edit.end)), indentOf(edit.text)];
      if (after < 0 || (edit.end !== start && edit.start !== end)) return false;
      if (before >= 0) return before !== after;
      return edit.end === start && after < indent;
    });
  });
}
