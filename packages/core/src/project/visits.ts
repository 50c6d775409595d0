// The only way to a host. Each visit is one run of ssh.
import { error, failure, getOrAdd, groupsOf, success, type Problem, type Result } from '@overmodel/text';
import { HostFailure, TIMEOUT_VARIABLE } from '../hosts/connection';
import { Host } from '../hosts/host';
import type { Question } from '../machine/machine';
import { dirOf, hostOf, type App, type Hosts } from './app';
import type { Options } from './options';

/** By default, sshd turns away logins past ten at once, and a jump host sees them all. */
const AT_ONCE = 8;

const consoles = new WeakMap<Host, Options['console']>();

export function hostsOf(cwd: string, home: string, { env = process.env, console }: Options): Hosts {
  const known = new Map<string, Host>();
  return {
    home,
    at: (destination, sudo) =>
      getOrAdd(known, `${destination} ${sudo}`, () => {
        const host = new Host({ destination, sudo, cwd, env });
        consoles.set(host, console);
        return host;
      }),
  };
}

function adviceFor({ login: { destination, sudo } }: Host, { message, said = '' }: HostFailure): string {
  if (sudo && /^sudo:|sudo: (?:command )?not found/m.test(said))
    return 'With `sudo: true`, this user has to be able to run `sudo -n sh` there, with no password.';
  if (message.includes('not answered')) return `If it is only slow, set ${TIMEOUT_VARIABLE} to more seconds.`;
  if (message.includes('connection was lost')) return 'Each of its files is whole. Run the command again.';
  return `See that this works with no question asked: ssh ${destination} true`;
}

function problemOf(host: Host, cause: unknown): Problem {
  if (!(cause instanceof HostFailure)) throw cause;
  return error('host-failed', `This host cannot be used: ${cause.message}`, {
    file: host.login.destination,
    detail: cause.said?.split(/\r?\n/).slice(-20).join('\n') || undefined,
    hint: adviceFor(host, cause),
  });
}

interface Visiting<Item, T> {
  appOf(item: Item): App;
  /** What `visit` is going to ask first. */
  question?(item: Item): Question;
  visit(item: Item): T;
}

/** Visits each item in turn, while the hosts of the next ones already connect and look. The results are in the items' order. */
export function sideBySide<Item, T>(
  items: readonly Item[],
  { appOf, question, visit }: Visiting<Item, T>,
): Result<T>[] {
  const results = new Map<Item, Result<T>>();
  const hosts = groupsOf(items, (item) => hostOf(appOf(item))).flatMap((own) => {
    const host = hostOf(appOf(own[0]));
    if (host && !host.isOpen) return { host, own };
    for (const item of own) results.set(item, success(visit(item)));
    return [];
  });
  try {
    for (const [done, { host, own }] of hosts.entries()) {
      for (const next of hosts.slice(done, done + AT_ONCE).filter((one) => !one.host.isOpen)) {
        // The questions of several at once could not be told apart.
        next.host.open(hosts.length === 1 && consoles.get(host) !== undefined);
        for (const item of question ? next.own : []) next.host.askAhead(dirOf(appOf(item)), question?.(item) ?? {});
      }
      consoles.get(host)?.progress?.(done, hosts.length, 'hosts read');
      try {
        for (const item of own) results.set(item, success(visit(item)));
      } catch (cause) {
        const failed = failure(problemOf(host, cause));
        for (const item of own) results.set(item, failed);
      }
      host.close();
    }
  } finally {
    for (const { host } of hosts) host.close();
  }
  return items.flatMap((item) => results.get(item) ?? []);
}

/** Runs `action` while the app's host, if it has one, is connected. */
export async function connectedTo<T>(app: App, action: () => Promise<Result<T>>): Promise<Result<T>> {
  const host = hostOf(app);
  if (!host || host.isOpen) return action();
  try {
    host.open(consoles.get(host) !== undefined);
    return await action();
  } catch (cause) {
    return failure(problemOf(host, cause));
  } finally {
    host.close();
  }
}
