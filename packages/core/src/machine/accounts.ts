import { readFileSync } from 'node:fs';
import { childProcess } from '@overmodel/model';
import { once } from '@overmodel/text';

const ids = new Map<string, number | undefined>();

/** The id of a user or group. Node has no call for this, so the system's own tools are asked. */
export function accountId(kind: 'owner' | 'group', name: string): number | undefined {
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
