import { childProcess } from '@overmodel/model';
import { once } from '@overmodel/text';
import { readFileSync } from 'node:fs';
import type { OnDisk } from '../plan/on-disk';
import type { FileSettings } from '../templates/file-settings';

/** The ids of the users and groups that the targets' settings name. */
export function accountsFor(settings: readonly FileSettings[]): OnDisk['accounts'] {
  if (process.platform === 'win32') return undefined;
  const idsOf = (kind: 'owner' | 'group'): Map<string, number | undefined> =>
    new Map(settings.flatMap((one) => one[kind] ?? []).map((name) => [name, accountId(kind, name)]));
  return { owner: idsOf('owner'), group: idsOf('group') };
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

/** Whether every user can read a file that is made with no mode. */
export const isReadableByDefault = once((): boolean => process.platform !== 'win32' && (process.umask() & 0o004) === 0);
