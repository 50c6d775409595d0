import { dirname, isAbsolute } from 'node:path';
import {
  editProject,
  encryptFor,
  noRecipients,
  recipientsOf,
  rulesOfFlags,
  type Editing,
  type EditOptions,
  type EditReport,
} from '@overmodel/core';
import { hasAllRules, isEncrypted, joinPath, placeOfSetting, type Layer, type Setting } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  error,
  failure,
  getOrAdd,
  isError,
  membersOfNode,
  notice,
  shellWord,
  success,
  warning,
  withSplices,
  type Result,
  type ScalarNode,
  type Span,
  type Splice,
} from '@overmodel/text';

const ARMOR = /-----BEGIN AGE ENCRYPTED FILE-----((?:\\[nr]|\\|\s)*)[^-]*-----END AGE ENCRYPTED FILE-----/;

function scalarsBelow(node: Setting['node']): ScalarNode[] {
  if (node.kind === 'scalar') return [node];
  if (node.kind !== 'list' && node.kind !== 'map') return [];
  return membersOfNode(node).flatMap((pair) => scalarsBelow(pair.node));
}

/** A new message in the place of the one in a span, with the same thing between its lines. */
function inPlaceOf(text: string, { start, end }: Span, armored: string): Splice[] {
  const found = ARMOR.exec(text.slice(start, end));
  if (!found) return [];
  const [old, gap = ''] = found;
  const at = start + found.index;
  return [{ start: at, end: at + old.length, text: armored.trim().split('\n').join(gap) }];
}

/** Where an age message lies: in the layer's file, or in one that it names. */
interface Message extends Span {
  readonly file: string;
  readonly armored: string;
  readonly setting: Setting;
}

function messagesOf({ workspace, problems }: Editing, layer: Layer): Message[] {
  const { documents, sops } = workspace.catalog.read(layer);
  if (sops) return [];
  const settings = documents.flatMap((document) => document.settings);
  return settings.flatMap((setting): Message[] => {
    const { node } = setting;
    if (node.kind !== 'file') {
      const encrypted = scalarsBelow(node).filter(({ text }) => isEncrypted(text));
      return encrypted.map(({ text, start, end }) => ({ file: layer.file, armored: text, start, end, setting }));
    }
    if (mayHoldTags(node.path)) {
      const message = `The file of ${setting.name} depends on rules, and was not looked at`;
      problems.push(warning('not-editable', message, placeOfSetting(setting)));
      return [];
    }
    const read = workspace.sources.file(node.path, layer.file);
    const armored = (read.ok && read.value.text) || '';
    if (!isEncrypted(armored)) return [];
    const file = isAbsolute(node.path) ? node.path : joinPath(dirname(layer.file), node.path);
    return [{ file, armored, start: 0, end: Infinity, setting }];
  });
}

async function encryptAnew({ workspace }: Editing, { armored, setting }: Message): Promise<Result<string>> {
  const keys = recipientsOf(workspace.project, setting.layer.rules);
  if (!keys) return failure(noRecipients(setting.layer));
  const plain = workspace.sources.decryptBytes(armored);
  if (plain.ok) return encryptFor(keys, plain.value);
  const { code, message, hint } = plain.error;
  return failure(
    error(code, `${setting.name} ${message}`, { ...placeOfSetting(setting), hint, variable: setting.name }),
  );
}

/** Encrypts every age value anew, to today's recipients. With rules, only those in layers that have them. */
export function rekeyValues(options: EditOptions): Promise<EditReport> {
  return editProject(options, async (editing) => {
    const { workspace, draft, problems, notices } = editing;
    const rules = rulesOfFlags(workspace, workspace.project.given, problems);
    const layers = workspace.catalog.layers.filter((layer) => rules && hasAllRules(layer.rules, rules));
    if (rules) problems.push(...workspace.leftOutWithin(rules));
    const byFile = new Map<string, Map<number, Message>>();
    for (const message of layers.flatMap((layer) => messagesOf(editing, layer)))
      getOrAdd(byFile, message.file, () => new Map()).set(message.start, message);
    for (const [file, messages] of byFile) {
      const anew: (readonly [Message, string])[] = [];
      for (const message of messages.values()) {
        const encrypted = await encryptAnew(editing, message);
        if (encrypted.ok) anew.push([message, encrypted.value]);
        else problems.push(encrypted.error);
      }
      problems.push(
        ...draft.edit(file, (text) => {
          const splices = anew.flatMap(([message, armored]) => inPlaceOf(text, message, armored));
          if (splices.length === anew.length) return success(withSplices(text, splices));
          return failure({ offset: 0, cause: 'an encrypted value is spelled with escapes' });
        }),
      );
    }
    if (!problems.some(isError)) {
      const after = editing.reopen().union();
      problems.push(...after.problems.filter(({ code }) => code === 'syntax'));
    }
    for (const { file } of layers.filter((layer) => workspace.catalog.read(layer).sops))
      notices.push(
        notice('old-keys', 'This SOPS file keeps its recipients', {
          file,
          hint: `Run: sops updatekeys ${shellWord(file)}`,
        }),
      );
    if (byFile.size)
      notices.push(
        notice('old-keys', "The old values in git's history still open with the keys that they were encrypted for", {
          hint: 'If you removed a key, change each secret that its holder could read.',
        }),
      );
  });
}
