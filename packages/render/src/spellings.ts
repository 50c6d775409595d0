import { FORMATS, type FormatName } from './formats/table';
import { render } from './render';
import { compile } from './syntax/template';
import type { Scalar } from './values/value';

const ASSIGNMENTS = ['k={{v}}', 'k="{{v}}"', "k='{{v}}'"];

/** How a value reads in a file of this format: bare, and inside each kind of quotes. */
export function spellingsIn(format: FormatName, value: Scalar): string[] {
  if (/^[\w./-]+$/.test(value.text)) return [value.text];
  return (FORMATS[format].samples ?? ASSIGNMENTS).flatMap((sample) => {
    const [before = '', after = ''] = sample.split('{{v}}');
    const { text, problems } = render(compile('', sample), () => value, { format });
    const intact = !problems.length && text.startsWith(before) && text.endsWith(after);
    return intact ? text.slice(before.length, text.length - after.length) : [];
  });
}

/** A text in the escapes of every format. */
export function escapedForms(text: string): string[] {
  return Object.values(FORMATS).flatMap((format) => format.escapedForms?.(text) ?? []);
}
