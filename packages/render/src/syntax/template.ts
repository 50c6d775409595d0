import { getOrAdd, type Source } from '@overmodel/text';
import { dottedName } from './names';
import { parseProgram } from './parse';
import { namesVariable, scan, type Syntax, type Tag } from './scan';
import type { Program } from './statements';

/** A scanned template, ready to be rendered any number of times. */
export interface Template extends Source {
  readonly tags: readonly Tag[];
  readonly hasLogic: boolean;
}

export function compile(file: string, text: string, syntax: Syntax = 'both'): Template {
  const tags = scan(text, syntax);
  return { file, text, tags, hasLogic: tags.some((tag) => tag.kind === 'logic') };
}

const programs = new WeakMap<Template, Program>();

/** The template's statements. This is what loads Handlebars. */
export function programOf(template: Template): Program {
  return getOrAdd(programs, template, () => parseProgram(template, template.tags));
}

/** The names that the tags mention, in branches taken or not. Some may be fields of a block's subject. */
export function namesIn(template: Template): { readonly name: string; readonly offset: number }[] {
  return template.tags.flatMap((tag) => {
    const { kind, body, start: offset } = tag;
    if (namesVariable(tag)) return [{ name: body, offset }];
    if (kind !== 'logic') return [];
    const words =
      body
        .replace(/"[^"]*"|'[^']*'|^~?\s*(?:#\s*[*>]\s*[\w./-]+|[#/>]\s*[\w./@-]+|\w+\s)|\(\s*\w+/g, ' ')
        .match(/[^\s()=|~!]+/g) ?? [];
    return words.map((word) => ({ name: dottedName(word.replace(/^(?:\.\.\/)+|^@root\./, '')), offset }));
  });
}
