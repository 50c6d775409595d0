// The copies of one file, lined up by their keys.
import type { TemplateFile } from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import { FORMATS, type FormatName } from '@overmodel/render';
import {
  allOf,
  error,
  failure,
  isNonEmpty,
  success,
  type Layout,
  type NonEmpty,
  type Problem,
  type Result,
} from '@overmodel/text';
import { mergeKeys, type Key } from './keys';
import { Marks } from './marks';
import { byFullness, layOut, readied, relaid, type Copy, type TextCopy } from './read-copies';
import { frameOf, type TemplateFrame } from './template-frame';
import { completedToml } from './toml-frame';

/** A set of rules that the template serves. */
export interface Served {
  readonly rules: RuleSet;
  /** Which of the layouts has its data. */
  readonly at: number;
  /** None where the template served these rules before, and so stands for their copy. */
  readonly copy: Copy | undefined;
}

export interface Sheet {
  /** The template follows the first: the fullest copy, or the template that exists. */
  readonly layouts: NonEmpty<Layout>;
  readonly served: readonly Served[];
  readonly documents: readonly Key[];
  readonly marks: Marks;
  readonly earlier: TemplateFrame | undefined;
}

/** A template that exists, with the rules that it serves. */
export interface Earlier {
  readonly template: TemplateFile;
  readonly ruleSets: readonly RuleSet[];
}

const unfollowed = ({ file }: TemplateFile): Problem =>
  error('not-importable', 'This template has logic that import cannot follow', {
    file,
    hint: 'Add the new rules to overmodel.yaml by hand, and give their values with `overmodel set`.',
  });

/** A template of XML keeps its root element under all rules. */
function rootlessAmong(copies: readonly Copy[]): Problem[] {
  const empty = copies.filter(({ layout }) => layout.kind === 'xml' && !layout.documents[0]?.key);
  if (empty.length === copies.length) return [];
  const hint = 'Nothing was written. Give it the root element of the others, or leave it out with --exclude.';
  return empty.map(({ file }) => error('not-importable', 'This copy is empty', { file, hint }));
}

/** The template that exists, as a file of its format with a mark for each tag. */
function laidTemplate(
  format: FormatName,
  template: TemplateFile,
  marks: Marks,
): { frame: TemplateFrame; layout: Layout } | undefined {
  const frame = template.content && frameOf(template.content.template, FORMATS[format].layout ?? 'text', marks);
  const layout = frame && layOut(format, '', frame.text);
  return frame && layout?.ok ? { frame, layout: layout.value } : undefined;
}

/** TOML is completed by its editor, since a table cannot be put in just anywhere. That makes one more layout, at the front. */
function linedUp(given: NonEmpty<Layout>, marks: Marks | undefined): Pick<Sheet, 'layouts' | 'documents'> {
  const keysOf = (layouts: NonEmpty<Layout>): Key[] =>
    mergeKeys(layouts, ({ value }) => marks?.areIn(layouts[0].text.slice(value.start, value.end)) ?? false);
  const documents = keysOf(given);
  const completed = given[0].kind === 'toml' ? completedToml(given, documents) : undefined;
  if (!completed) return { layouts: given, documents };
  const layouts = [relaid(given[0], completed), ...given] as const;
  return { layouts, documents: keysOf(layouts) };
}

export function sheetOf(
  format: FormatName,
  given: NonEmpty<TextCopy>,
  earlier: Earlier | undefined,
): Result<Sheet, Problem[]> {
  const copies = allOf(
    given.map((copy): Result<Copy> => {
      const layout = layOut(format, copy.file, copy.text);
      return layout.ok ? success({ ...copy, layout: layout.value }) : layout;
    }),
  );
  if (!copies.ok) return copies;
  const rootless = rootlessAmong(copies.value);
  if (rootless.length) return failure(rootless);
  const marks = new Marks([...given.map(({ text }) => text), earlier?.template.content?.template.text ?? '']);
  const template = earlier && laidTemplate(format, earlier.template, marks);
  if (earlier && !template) return failure([unfollowed(earlier.template)]);

  const ready = readied(
    copies.value.map(({ layout }) => layout),
    template?.layout,
  );
  const sorted = [...(template ? [template.layout] : []), ...byFullness(ready)];
  if (!isNonEmpty(sorted)) return failure([]);
  const { layouts, documents } = linedUp(sorted, template && marks);
  const served = [
    ...(earlier?.ruleSets ?? []).map((rules) => ({ rules, at: layouts.lastIndexOf(sorted[0]), copy: undefined })),
    ...copies.value.map((copy, index) => ({
      rules: copy.rules,
      at: layouts.findLastIndex((layout) => layout === ready[index]),
      copy,
    })),
  ];
  return success({ layouts, served, documents, marks, earlier: template?.frame });
}
