import { error, type Problem } from '@overmodel/text';
import { withExecuteBits, type Access } from '../machine/access';
import type { OnDisk } from '../observe/on-disk';
import type { TemplateFile } from '../templates/config-dir';
import type { Target } from '../wanted/target';
import type { Step } from './step';

/** The mode and owner that `files.yaml` asks for. */
export function accessOf(
  { file, settings }: Pick<TemplateFile, 'file' | 'settings'>,
  { accounts, host }: OnDisk,
  problems: Problem[],
): Access | undefined {
  if (!accounts || (settings.mode === undefined && !settings.owner && !settings.group)) return undefined;
  const [uid, gid] = (['owner', 'group'] as const).map((kind) => {
    const name = settings[kind];
    const id = name === undefined ? undefined : accounts[kind].get(name);
    if (name && id === undefined) {
      const message = `The ${kind} ${name}, which files.yaml asks for, does not exist ${host ? `on ${host}` : 'here'}`;
      problems.push(error('unknown-account', message, { file, hint: 'Create it, or give a numeric id.' }));
    }
    return id;
  });
  return { mode: settings.mode, uid, gid };
}

/** The mode and owner of a file that is made. With no mode, the umask decides. */
export function accessOfNew(
  { secret, template }: Target,
  asked: Access | undefined,
  { accounts, secretMode }: OnDisk,
): Access | undefined {
  const mode = (secret ? secretMode : undefined) ?? (template.isPrivate ? 0o600 : undefined);
  if (!accounts || mode === undefined || asked?.mode !== undefined) return asked;
  return { ...asked, mode: template.executable ? withExecuteBits(mode) : mode };
}

/** What the templates that own parts of one file ask for together. Each may leave a setting to the others. */
export function accessOfShared(parts: readonly Step[], problems: Problem[]): Access | undefined {
  function agreed(key: 'mode' | 'owner' | 'group', field: keyof Access): number | undefined {
    const asked = parts.flatMap(({ target, access, shown }) =>
      target?.template.settings[key] === undefined ? [] : { value: access?.[field], file: target.template.file, shown },
    );
    const [first] = asked;
    const other = asked.find(({ value }) => value !== first?.value);
    if (first && other) {
      const message = `This template and ${first.file} each ask for another ${key} of ${other.shown}`;
      const hint = `Give both the same \`${key}\` in files.yaml, or only one of them.`;
      problems.push(error('bad-part', message, { file: other.file, hint }));
    }
    return first?.value;
  }
  const all = parts.flatMap(({ access }) => access ?? []);
  if (!all.length) return undefined;
  // Without a `mode` in files.yaml, a new file may get one for its secret.
  const [modeOfNew] = all.flatMap(({ mode }) => mode ?? []);
  return { mode: agreed('mode', 'mode') ?? modeOfNew, uid: agreed('owner', 'uid'), gid: agreed('group', 'gid') };
}
