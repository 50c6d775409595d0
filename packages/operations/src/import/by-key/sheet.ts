// The copies of one file, lined up by their keys.
import type { TemplateFile } from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import { FORMATS, type FormatName } from '@overmodel/render';
import {
  error,
  failure,
  success,
  type Entry,
  type Layout,
  type NonEmpty,
  type Problem,
  type Result,
  allOf,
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

export function sheetOf(
  format: FormatName,
  given: NonEmpty<TextCopy>,
  earlier: Earlier | undefined,
): Result<Sheet, Problem[]> {
  const laid = allOf(given.map(({ file, text }) => layOut(format, file, text)));
  if (!laid.ok) return laid;
  const originals = laid.value;
  const source = earlier?.template.content?.template;
  const marks = new Marks([...given.map(({ text }) => text), source?.text ?? '']);
  const frame = source && frameOf(source, FORMATS[format].layout ?? 'text', marks);
  const framed = frame && layOut(format, '', frame.text);
  if (earlier && !framed?.ok) return failure([unfollowed(earlier.template)]);
  const template = framed?.ok ? framed.value : undefined;

  const ready = readied(originals, template);
  const holdsTags = ({ value }: Entry): boolean =>
    template !== undefined && marks.areIn(layouts[0]?.text.slice(value.start, value.end) ?? '');
  let layouts = [...(template ? [template] : []), ...byFullness(ready)];
  let documents = mergeKeys(layouts, holdsTags);
  const completed = layouts[0]?.kind === 'toml' ? completedToml(layouts, documents) : undefined;
  if (completed && layouts[0]) {
    layouts = [relaid(layouts[0], completed), ...layouts];
    documents = mergeKeys(layouts, holdsTags);
  }
  const served = [
    ...(earlier?.ruleSets ?? []).map((rules) => ({ rules, at: completed ? 1 : 0, copy: undefined })),
    ...given.map((copy, index) => ({
      rules: copy.rules,
      at: layouts.indexOf(ready[index] as Layout),
      copy: { ...copy, layout: originals[index] as Layout },
    })),
  ];
  return success({ layouts: layouts as unknown as NonEmpty<Layout>, served, documents, marks, earlier: frame });
}
