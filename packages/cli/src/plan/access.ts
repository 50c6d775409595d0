import { childProcess } from '@overmodel/model';
import { error, type Problem } from '@overmodel/render';
import { readFileSync } from 'node:fs';
import type { Target } from '../templates/targets';
import type { Existing } from './on-disk';

/** The mode and owner that `files.yaml` asks for. */
export interface Access {
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
}

export function accessOf({ template: { file, settings } }: Target, problems: Problem[]): Access | undefined {
  if (process.platform === 'win32' || (settings.mode === undefined && !settings.owner && !settings.group))
    return undefined;
  const [uid, gid] = (['owner', 'group'] as const).map((kind) => {
    const name = settings[kind];
    const id = name === undefined ? undefined : accountId(kind, name);
    if (name && id === undefined) {
      problems.push(
        error('unknown-account', `The ${kind} ${name}, which files.yaml asks for, does not exist here`, {
          file,
          hint: 'Create it, or give a numeric id.',
        }),
      );
    }
    return id;
  });
  return { mode: settings.mode, uid, gid };
}

export function hasAccess({ stats }: Existing, access: Access | undefined): boolean {
  if (!stats || !access) return true;
  const { mode = stats.mode, uid = stats.uid, gid = stats.gid } = access;
  return (mode & 0o7777) === (stats.mode & 0o7777) && uid === stats.uid && gid === stats.gid;
}

const ids = new Map<string, number | undefined>();

/** The id of a user or group. Node has no call for this, so the system's own tools are asked. */
function accountId(kind: 'owner' | 'group', name: string): number | undefined {
  if (/^\d+$/.test(name)) return Number(name);
  const key = `${kind} ${name}`;
  if (!ids.has(key)) {
    const database = kind === 'owner' ? 'passwd' : 'group';
    const ask = (program: string, ...args: string[]): string =>
      childProcess().spawnSync(program, args, { encoding: 'utf8' }).stdout ?? '';
    const id =
      process.platform === 'darwin'
        ? /^[ug]id: (\d+)/m.exec(ask('dscacheutil', '-q', kind === 'owner' ? 'user' : 'group', '-a', 'name', name))?.[1]
        : (ask('getent', database, name) || lineOf(`/etc/${database}`, name)).split(':')[2];
    ids.set(key, id ? Number(id) : undefined);
  }
  return ids.get(key);
}

function lineOf(file: string, name: string): string {
  try {
    return (
      readFileSync(file, 'utf8')
        .split('\n')
        .find((line) => line.startsWith(`${name}:`)) ?? ''
    );
  } catch {
    return '';
  }
}
