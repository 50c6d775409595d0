import { readFileSync } from 'node:fs';
import { childProcess, ownProgram } from '@overmodel/model';
import type { AccountKind, Accounts, Question } from './machine';

/** The ids of some users and groups. */
export function findAccounts(names: Required<Question>['accounts']): Accounts | undefined {
  if (process.platform === 'win32') return undefined;
  const idsOf = (kind: AccountKind): Accounts[AccountKind] =>
    new Map(names[kind].map((name) => [name, accountId(kind, name)]));
  return { owner: idsOf('owner'), group: idsOf('group'), isReadableByDefault: (process.umask() & 0o004) === 0 };
}

const ids = new Map<string, number | undefined>();

/** The id of a user or group. Node has no call for this, so the system's own tools are asked. */
function accountId(kind: AccountKind, name: string): number | undefined {
  if (/^\d+$/.test(name)) return Number(name);
  const key = `${kind} ${name}`;
  if (!ids.has(key)) {
    const database = kind === 'owner' ? 'passwd' : 'group';
    const ask = (program: string, ...args: string[]): string =>
      childProcess().spawnSync(ownProgram(program), args, { encoding: 'utf8' }).stdout ?? '';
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
