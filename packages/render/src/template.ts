import { parse, type Program } from './logic/parse';
import type { Source } from './source';
import { dottedName } from './syntax/names';
import { scan, type Syntax, type Tag } from './syntax/scan';

/** A scanned template, ready to be rendered any number of times. */
export interface Template extends Source {
  readonly tags: readonly Tag[];
  readonly hasLogic: boolean;
  /** Loads Handlebars. */
  program(): Program;
}

export function compile(file: string, text: string, syntax: Syntax = 'both'): Template {
  const tags = scan(text, syntax);
  let program: Program | undefined;
  const template: Template = {
    file,
    text,
    tags,
    hasLogic: tags.some((tag) => tag.kind === 'logic'),
    program: () => (program ??= parse(template, tags)),
  };
  return template;
}

/** The names that the tags mention, in branches taken or not. Some may be fields of a block's subject. */
export function namesIn(template: Template): { readonly name: string; readonly offset: number }[] {
  return template.tags.flatMap(({ kind, body, start: offset }) => {
    if (kind === 'name') return [{ name: body, offset }];
    if (kind !== 'logic') return [];
    const words =
      body.replace(/"[^"]*"|'[^']*'|^~?\s*(?:[#/>]\s*[\w./-]+|\w+\s)|\(\s*\w+/g, ' ').match(/[^\s()=|~!]+/g) ?? [];
    return words.map((word) => ({ name: dottedName(word.replace(/^(?:\.\.\/)+|^@root\./, '')), offset }));
  });
}
