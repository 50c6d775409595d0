import { error, type Problem } from '@overmodel/text';
import type { TemplateFile } from '../templates/config-dir';
import type { Target } from '../templates/target';
import type { Access, Existing, OnDisk } from './on-disk';

/** The mode and owner that `files.yaml` asks for. */
export function accessOf(
  { file, settings }: Pick<TemplateFile, 'file' | 'settings'>,
  { accounts }: OnDisk,
  problems: Problem[],
): Access | undefined {
  if (!accounts || (settings.mode === undefined && !settings.owner && !settings.group)) return undefined;
  const [uid, gid] = (['owner', 'group'] as const).map((kind) => {
    const name = settings[kind];
    const id = name === undefined ? undefined : accounts[kind].get(name);
    if (name && id === undefined) {
      const message = `The ${kind} ${name}, which files.yaml asks for, does not exist here`;
      problems.push(error('unknown-account', message, { file, hint: 'Create it, or give a numeric id.' }));
    }
    return id;
  });
  return { mode: settings.mode, uid, gid };
}

export function hasAccess({ access: actual }: Pick<Existing, 'access'>, wanted: Access | undefined): boolean {
  if (!actual || !wanted) return true;
  const { mode = actual.mode, uid = actual.uid, gid = actual.gid } = wanted;
  return (mode & 0o7777) === (actual.mode & 0o7777) && uid === actual.uid && gid === actual.gid;
}

/** Whoever may read it may run it, or enter it. */
export const withExecuteBits = (mode: number): number => mode | ((mode & 0o444) >> 2);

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
