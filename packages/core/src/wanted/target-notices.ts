// What is doubtful in a target that renders without a problem.
import type { Model } from '@overmodel/model';
import { NEWEST_HELPERS, scan, type Rendered, type Segment } from '@overmodel/render';
import { notice, placeOf, type Notice } from '@overmodel/text';
import type { App } from '../project/app';
import type { TemplateFile } from '../templates/config-dir';

/** Without `requires`, `<<optional x>>` stays text, though `x` is a variable. */
export function callAsText({ hasRequires }: App, model: Model, { content, settings }: TemplateFile): Notice[] {
  if (hasRequires || !content || !NEWEST_HELPERS.some((name) => content.template.text.includes(`${name} `))) return [];
  const meant = scan(content.template.text, settings.syntax).find(
    ({ needsRequires, body }) => needsRequires && model.variables.has(body.replace(/^\w+\s+/, '')),
  );
  if (!meant) return [];
  const [helper] = meant.body.split(/\s/);
  const hint = `To make it a tag, put \`requires: '2.2'\` in overmodel.yaml, or write it as {{${helper} NAME}}.`;
  const place = placeOf(content.template, meant.start);
  return [notice('unresolved-tag', `This looks like a call of ${helper}, and is left as text`, { ...place, hint })];
}

export const isWideValue = ({ value, text }: Segment): boolean => value !== undefined && /[^\0-\x7f]/.test(text);

/** Windows PowerShell reads a script without a byte-order mark in the system's code page. PowerShell 7 does not. */
export function missingBom({ content, settings }: TemplateFile, path: string, rendered: Rendered): Notice[] {
  if (content?.encoding.name !== 'UTF-8' || content.encoding.bom || settings.own || !/\.ps[md]?1$/i.test(path))
    return [];
  const wide = rendered.segments().find(isWideValue);
  if (!wide || /^#!|^#requires\b.*(?:-PSEdition\s+Core|-Version\s+[6-9])/im.test(rendered.text)) return [];
  const message = `${wide.value?.name || 'This value'} is not ASCII, and Windows PowerShell misreads that without a byte-order mark`;
  const hint =
    'Save the template as UTF-8 with a BOM. If only PowerShell 7 runs it, start it with: #Requires -Version 7';
  return [notice('missing-bom', message, { ...placeOf(wide.source, wide.from), hint, variable: wide.value?.name })];
}
