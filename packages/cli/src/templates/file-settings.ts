import { choiceKey, COMMAND_KEY, FLAG_KEY, readDocuments, textKey, type Files, type KeyReader } from '@overmodel/model';
import {
  FORMAT_NAMES,
  nearest,
  SYNTAXES,
  warning,
  type FormatName,
  type Place,
  type Problem,
  type Syntax,
} from '@overmodel/render';
import { globMatcher } from '../glob';
import { pairsOf, readKeys } from '../project/settings-keys';

export interface FileSettings {
  readonly syntax?: Syntax;
  readonly format?: FormatName;
  readonly mode?: number;
  readonly owner?: string;
  readonly group?: string;
  readonly when?: { readonly name: string; readonly place: Place };
  readonly overwrite?: boolean;
  readonly verify?: readonly string[];
}

const ACCOUNT = textKey('a name or a numeric id', (text) => /^\w[\w.@$ -]*$/.test(text));

export const FILE_KEYS: ReadonlyMap<string, KeyReader> = new Map([
  ['syntax', choiceKey(SYNTAXES)],
  ['format', choiceKey(FORMAT_NAMES)],
  [
    'mode',
    {
      expected: 'an octal mode, such as "0600"',
      read: (node) =>
        node.kind === 'scalar' && /^(?:0o?)?[0-7]{3,4}$/.test(node.text)
          ? parseInt(node.text.replace('o', ''), 8)
          : undefined,
    },
  ],
  ['owner', ACCOUNT],
  ['group', ACCOUNT],
  ['when', textKey('the name of a variable', (text) => /^[^\s{}<>!]+$/.test(text))],
  ['overwrite', FLAG_KEY],
  ['verify', COMMAND_KEY],
]);

/** Reads `files.yaml`, and gives the settings of each path that it matches. Later entries win, key by key. */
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
    const { when, ...rest } = readKeys<Omit<FileSettings, 'when'> & { when: string }>(
      file,
      pairsOf(file, pair, problems),
      FILE_KEYS,
      problems,
    );
    const matched = paths.filter(globMatcher(pair.key));
    for (const path of matched)
      settings.set(path, { ...settings.get(path), ...rest, ...(when && { when: { name: when, place } }) });
    if (matched.length) continue;
    const near = nearest(pair.key, paths) ?? (paths.some(globMatcher(`**/${pair.key}`)) ? `**/${pair.key}` : undefined);
    const hint = near ? `Did you mean "${near}"?` : "Globs match the paths below the config dir's files/.";
    problems.push(warning('unused-glob', `"${pair.key}" matches no template`, { ...place, hint }));
  }
  return settings;
}
