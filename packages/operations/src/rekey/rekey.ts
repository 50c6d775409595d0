import {
  editProject,
  encryptedIn,
  encryptFor,
  keysFor,
  recipientsOf,
  rulesOfFlags,
  staleNotices,
  staleReaders,
  type Editing,
  type EditOptions,
  type EditReport,
  type Project,
  type StoredSecret,
} from '@overmodel/core';
import { nearestHolding, placeOfSetting, withImplied, type Layer } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  error,
  failure,
  groupsOf,
  isError,
  notice,
  shellWord,
  success,
  warning,
  withSplices,
  type Span,
  type Splice,
} from '@overmodel/text';

const ARMOR = /-----BEGIN AGE ENCRYPTED FILE-----((?:\\[nr]|\\|\s)*)[^-]*-----END AGE ENCRYPTED FILE-----/;

/** A new message in the place of the one in a span, with the same thing between its lines. */
function inPlaceOf(text: string, { start, end }: Span, armored: string): Splice[] {
  const found = ARMOR.exec(text.slice(start, end));
  if (!found) return [];
  const [old, gap = ''] = found;
  const at = start + found.index;
  return [{ start: at, end: at + old.length, text: armored.trim().split('\n').join(gap) }];
}

function messagesOf({ workspace, problems, notices }: Editing, layer: Layer): StoredSecret[] {
  const found = encryptedIn(workspace, layer);
  for (const { setting, storage, text } of found) {
    if (storage === 'age' && !text)
      notices.push(
        notice('binary-age', `The file of ${setting.name} has no armor, and keeps its keys`, {
          ...placeOfSetting(setting),
          hint: 'Encrypt it again with `overmodel encrypt`.',
        }),
      );
    const message = `The file of ${setting.name} depends on rules, and was not looked at`;
    if (setting.node.kind === 'file' && mayHoldTags(setting.node.path))
      problems.push(warning('not-editable', message, placeOfSetting(setting)));
  }
  return found;
}

const spotOf = ({ file, start }: StoredSecret): string => `${start} ${file}`;

/** `sharers` are all the layers that have this very message. */
function encryptAnew(
  editing: Editing,
  { text, setting, file }: StoredSecret,
  sharers: readonly Layer[],
): string | undefined {
  const { workspace, problems } = editing;
  const { name, layer } = setting;
  const keys = keysFor(workspace, layer, sharers);
  if (!keys.ok) return void problems.push(...keys.error);
  const plain = workspace.sources.keyring.open([{ armored: text }], 'age', 'full');
  if (plain.ok) return encryptFor(editing, { variable: name, layer, file }, plain.value);
  const { code, message, hint } = plain.error;
  return void problems.push(error(code, `${name} ${message}`, { ...placeOfSetting(setting), hint, variable: name }));
}

function rekeyMessages(editing: Editing, messages: readonly StoredSecret[]): void {
  const { workspace, draft, problems } = editing;
  const everywhere = workspace.catalog.layers.flatMap((layer) => encryptedIn(workspace, layer));
  const sharers = new Map(
    groupsOf(everywhere, spotOf).map((same) => [spotOf(same[0]), same.map(({ setting }) => setting.layer)]),
  );
  for (const inFile of groupsOf(messages, ({ file }) => file)) {
    const anew = groupsOf(inFile, spotOf).flatMap(([message]) => {
      const armored = encryptAnew(editing, message, sharers.get(spotOf(message)) ?? []);
      return armored === undefined ? [] : { message, armored };
    });
    problems.push(
      ...draft.edit(inFile[0].file, (text) => {
        const splices = anew.flatMap(({ message, armored }) => inPlaceOf(text, message, armored));
        if (splices.length === anew.length) return success(withSplices(text, splices));
        return failure({ offset: 0, cause: 'an encrypted value is spelled with escapes' });
      }),
    );
  }
}

/** Whoever can open the old message will open the new one too. */
function keepsItsReaders(project: Project, { readers, setting }: StoredSecret): boolean {
  const keys = recipientsOf(project, setting.layer)?.keys ?? [];
  return readers?.every(({ fingerprint }) => keys.some((key) => key.fingerprint === fingerprint)) ?? false;
}

/** Those that the keys at hand open. The others are left to another holder, unless that would leave all. */
function staleAtHand({ workspace, notices }: Editing, messages: readonly StoredSecret[]): readonly StoredSecret[] {
  const stale = messages.filter((one) => staleReaders(workspace.project, one) !== undefined);
  const isForOthers = ({ text }: StoredSecret): boolean => {
    const opened = workspace.sources.decrypt({ text }, 'full');
    return !opened.ok && opened.error.code === 'wrong-key';
  };
  const left = new Set(stale.filter(isForOthers));
  if (left.size === stale.length) return stale;
  notices.push(...staleNotices(workspace.project, [...left]));
  return stale.filter((one) => !left.has(one));
}

export interface RekeyOptions extends EditOptions {
  /** Only the values that are known to be for other keys than their layer has, so that no other key is needed. */
  readonly stale?: boolean;
}

/** Encrypts every age value anew, to today's recipients. With rules, only those in layers that have or imply them, or stale ones in their heirs. */
export function rekeyValues(options: RekeyOptions): Promise<EditReport> {
  return editProject(options, (editing) => {
    const { workspace, problems, notices } = editing;
    const rules = rulesOfFlags(workspace, workspace.project.given, problems);
    const { project, catalog } = workspace;
    const declared = project.declared.map((rule) => (options.stale ? rule : { ...rule, inherits: undefined }));
    const layers = catalog.layers.filter(
      (layer) =>
        rules &&
        !layer.entry?.isReadOnly &&
        nearestHolding([{ rules }], withImplied(layer.rules, project.declared).rules, declared).length,
    );
    if (rules) problems.push(...workspace.leftOutWithin(rules));
    const found = layers.flatMap((layer) => messagesOf(editing, layer));
    const all = found.filter(({ storage, text }) => storage === 'age' && text);
    const messages = options.stale ? staleAtHand(editing, all) : all;
    rekeyMessages(editing, messages);
    if (!problems.some(isError)) {
      const after = editing.reopen().union();
      problems.push(...after.problems.filter(({ code }) => code === 'syntax'));
    }
    const ofSops = [
      ...layers.filter((layer) => workspace.catalog.read(layer).sops),
      ...found.filter(({ storage }) => storage === 'sops'),
    ];
    for (const file of new Set(options.stale ? [] : ofSops.map((one) => one.file)))
      notices.push(
        notice('old-keys', 'This SOPS file keeps its recipients', {
          file,
          hint: `Run: sops updatekeys ${shellWord(file)}`,
        }),
      );
    if (messages.some((one) => !keepsItsReaders(workspace.project, one)))
      notices.push(
        notice('old-keys', "The old values in git's history still open with the keys that they were encrypted for", {
          hint: 'If you removed a key, change each secret that its holder could read.',
        }),
      );
  });
}
