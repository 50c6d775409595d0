import { getOrAdd, type Source } from '@overmodel/text';
import { parseProgram } from './parse';
import { scan, type Syntax, type Tag } from './scan';
import type { Program } from './statements';

/** A scanned template, ready to be rendered any number of times. */
export interface Template extends Source {
  readonly tags: readonly Tag[];
  readonly hasLogic: boolean;
}

/** To releases before 2.2, `<<optional x>>` is text. So it is a tag only in a project that `requires` a later one. */
export function compile(file: string, text: string, syntax: Syntax = 'both', hasRequires = false): Template {
  const scanned = scan(text, syntax);
  const tags = hasRequires ? scanned : scanned.filter((tag) => !tag.needsRequires);
  return { file, text, tags, hasLogic: tags.some((tag) => tag.kind === 'logic') };
}

const programs = new WeakMap<Template, Program>();

/** The template's statements. This is what loads Handlebars. */
export function programOf(template: Template): Program {
  return getOrAdd(programs, template, () => parseProgram(template, template.tags));
}
