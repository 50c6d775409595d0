import { choiceKey, COMMAND_KEY, FLAG_KEY, readDocuments, textKey, type Files } from '@overmodel/model';
import { FORMAT_NAMES, SYNTAXES } from '@overmodel/render';
import { nearest, warning, type Place, type Problem } from '@overmodel/text';
import { MODE_KEY, pairsOf, readKeys, type SettingsOf } from '../project/settings-keys';
import { globMatcher } from './glob';

const ACCOUNT_KEY = textKey('a name or a numeric id', (text) => /^\w[\w.@$ -]*$/.test(text));

const VARIABLE_KEY = textKey('the name of a variable', (text) => /^[^\s{}<>!]+$/.test(text));

export const FILE_KEYS = {
  syntax: choiceKey(SYNTAXES),
  format: choiceKey(FORMAT_NAMES),
  mode: MODE_KEY,
  owner: ACCOUNT_KEY,
  group: ACCOUNT_KEY,
  when: VARIABLE_KEY,
  overwrite: FLAG_KEY,
  verify: COMMAND_KEY,
  each: VARIABLE_KEY,
  after: COMMAND_KEY,
  write: choiceKey(['replace', 'in-place']),
  own: choiceKey(['file', 'keys', 'block']),
  comment: textKey('what starts a comment, and after a space what ends it, such as "//" or "/* */"', (text) =>
    /^\S+(?: \S+)?$/.test(text),
  ),
};

/** What `files.yaml` says of one template. */
export interface FileSettings extends Omit<SettingsOf<typeof FILE_KEYS>, 'when' | 'each'> {
  readonly when?: NamedVariable;
  readonly each?: NamedVariable;
}

interface NamedVariable {
  readonly name: string;
  readonly place: Place;
}

/** Reads `files.yaml`, and gives the settings of each path that it matches, and of each folder that it names, with a slash after it. Later entries win, key by key. */
export function readFileSettings(
  files: Files,
  file: string,
  paths: readonly string[],
  problems: Problem[],
): Map<string, FileSettings> {
  const { documents, problems: unread } = readDocuments(files, file);
  problems.push(...unread);
  const settings = new Map<string, FileSettings>();
  for (const pair of documents.flatMap((document) => document.pairs)) {
    const place = { file, line: pair.line };
    const { when, each, ...rest } = readKeys(file, pairsOf(file, pair, problems), FILE_KEYS, problems);
    const matched = paths.filter(globMatcher(pair.key));
    const given = {
      ...rest,
      ...(when && { when: { name: when, place } }),
      ...(each && { each: { name: each, place } }),
    };
    const folder = `${pair.key.replace(/^(?:\.\/)+|\/+$/g, '')}/`;
    for (const path of matched.some((one) => one.startsWith(folder)) ? [...matched, folder] : matched)
      settings.set(path, { ...settings.get(path), ...given });
    if (matched.length) continue;
    const near = nearest(pair.key, paths) ?? (paths.some(globMatcher(`**/${pair.key}`)) ? `**/${pair.key}` : undefined);
    const hint = near ? `Did you mean "${near}"?` : "Globs match the paths below the config dir's files/.";
    problems.push(warning('unused-glob', `"${pair.key}" matches no template`, { ...place, hint }));
  }
  return settings;
}
