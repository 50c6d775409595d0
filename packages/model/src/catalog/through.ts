// A layer that is what a program prints for its file.
import { error, failure, jsonParser, notice, parseStrictJson, yamlParser, type Problem } from '@overmodel/text';
import { parseMappings, type Documents } from '../documents/read-documents';
import type { Layer } from '../layers/layer';
import type { Sources } from '../sources/sources';
import { ownRulesOf } from './document-rules';

/** Masks what a program said of a file. */
export type Conceal = (output: string, layer: Layer) => string;

const MOST_LINES = 10;
const LONGEST_LINE = 300;

/** It is masked first, since a cut could leave half of a secret. */
function endOf(masked: string): string {
  const lines = masked.split(/\r?\n/).slice(-MOST_LINES);
  return lines.map((line) => (line.length > LONGEST_LINE ? `…${line.slice(-LONGEST_LINE)}` : line)).join('\n');
}

const lockedBy = (locked: Problem): Documents => ({ documents: [], problems: [], notices: [], locked });

export function readThrough(layer: Layer, sources: Sources, conceal?: Conceal): Documents {
  const { file, entry, group } = layer;
  const { through: argv = [''], home = '.' } = entry ?? {};
  const fetched = sources.through(argv, file, home);
  if (!fetched.ok) {
    const { code, message, hint, detail } = fetched.error;
    const shown = detail && conceal && endOf(conceal(detail, layer));
    return lockedBy(error(code, `This layer ${message}`, { file, hint, detail: shown }));
  }
  const { text } = fetched.value;
  const whole = `${text}${fetched.value.endedLine ? '\n' : ''}`;
  const parser = text && parseStrictJson(text) !== undefined ? jsonParser : yamlParser;
  const parsed =
    text === undefined ? failure(undefined) : parseMappings({ file, text: whole }, parser, () => undefined, !!group);
  const hint = 'It has to print JSON or YAML that holds names with values. Run it yourself to see what it gives.';
  if (!parsed.ok)
    return lockedBy(
      error('syntax', `What ${argv[0]} printed for this file is no layer`, {
        file,
        hint,
        detail: parsed.error?.message,
      }),
    );
  const hasOwnRules = parsed.value.some((document) => {
    const own = ownRulesOf(layer, document);
    return !own.ok || own.value.conditions.some(({ rules, unless }) => rules.length || unless?.length);
  });
  if (hasOwnRules)
    return lockedBy(
      error('bad-metadata', `What ${argv[0]} printed for this file has rules of its own`, {
        file,
        hint: "Give them by the file's path, since its program runs only when those rules hold.",
      }),
    );
  const notices = text?.trim()
    ? []
    : [notice('empty-secret', `${argv[0]} printed nothing for this file`, { file, hint })];
  return { documents: parsed.value, problems: [], notices };
}
