// What an import writes into files.yaml.
import { SETTINGS_FILES, type Editing } from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import {
  editDocument,
  pairAt,
  parseDocuments,
  success,
  yamlEditor,
  yamlParser,
  type Flaw,
  type KeyEdit,
  type Result,
} from '@overmodel/text';

/** `text` is YAML, as it stands after the key's colon. */
export function setting(keys: readonly string[], text: string): KeyEdit[] {
  const parsed = parseDocuments(yamlParser, `k: ${text}\n`);
  const node = parsed.ok ? pairAt(parsed.value[0], ['k'])?.node : undefined;
  return node ? [{ keys, value: { text, node } }] : [];
}

export function writeFileSettings(
  { draft, problems }: Editing,
  { configDir, path }: { readonly configDir: string; readonly path: string },
  own: Readonly<Record<string, string | undefined>>,
): void {
  const edits = Object.entries(own).flatMap(([key, text]) => (text ? setting([path, key], text) : []));
  const file =
    SETTINGS_FILES.map((name) => joinPath(configDir, name)).find((one) => draft.read(one)) ??
    joinPath(configDir, 'files.yaml');
  const edit = (text: string): Result<string, Flaw> =>
    edits.length ? editDocument(yamlEditor, text, edits) : success(text);
  problems.push(...draft.edit(file, edit));
}
