import type { Source } from '@overmodel/text';
import type { Tag } from '../syntax/scan';
import { lookUpOrMeasure, type Lookup } from '../values/value';
import { addIfDeclared, addText, addUnclosed, addValue, reportForeign, type Draft } from './draft';

/** Drafts a template that has no logic. */
export function substitute(draft: Draft, source: Source, tags: readonly Tag[], lookup: Lookup): void {
  let done = 0;
  for (const tag of tags) {
    addText(draft, source, done, tag.start);
    if (tag.kind === 'name') addValue(draft, source, tag, lookUpOrMeasure(tag.body, lookup), tag.raw);
    else if (tag.kind === 'if-declared') addIfDeclared(draft, source, tag, lookup(tag.body));
    else if (tag.kind === 'text') addText(draft, source, tag.start, tag.end, false, tag.body);
    else if (tag.kind === 'unclosed') addUnclosed(draft, source, tag, lookup(tag.body));
    else reportForeign(draft, source, tag);
    done = tag.end;
  }
  addText(draft, source, done, source.text.length);
}
