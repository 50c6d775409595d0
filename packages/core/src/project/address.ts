// A target dir on another machine, as scp spells it.
import { posix } from 'node:path';
import { failure, success, type Result } from '@overmodel/text';

export interface Address {
  /** `host` or `user@host`. */
  readonly destination: string;
  /** One that is not absolute starts at a home folder. */
  readonly dir: string;
}

export const looksRemote = (dir: string): boolean => /^(?:[\w.-]+@[\w.[\]:-]+:|[\w.-]{2,}:[/~])/.test(dir);

export const LOCAL_HINT = 'For a local folder of that name, start with ./';

/** Only for what `looksRemote`. Neither part is checked. */
export function splitAddress(spelled: string): Address {
  const [, destination = '', dir = ''] = /^((?:[^@:]*@)?(?:\[[^\]]*\]|[^:]*)):(.*)$/s.exec(spelled) ?? [];
  return { destination, dir };
}

/** ssh hands a name to the shell of a ProxyCommand, so it has to be a plain one. */
const DESTINATION = /^(?:\w[\w.-]*@)?(?:\w[\w.-]*|\[[\da-f:.]+\])$/i;

/** With its dir in the shortest form. The error completes "The target dir …". */
export function checkAddress({ destination, dir }: Address): Result<Address, string> {
  if (!DESTINATION.test(destination)) return failure(`has ${destination} for a host, which is no plain name`);
  if (/^\d+:/.test(dir)) return failure('has a port, which belongs in your ssh configuration');
  const [, home = '', path = ''] = /^(~[^/]*\/?)?(.*)$/s.exec(dir) ?? [];
  const rest = posix.normalize(path).replace(/^\.\/?$/, '');
  const tidy = `${home}${!home && rest.startsWith('~') ? './' : ''}${rest}`.replace(/(?<=.)\/$/s, '');
  return success({ destination, dir: tidy || '~' });
}

export const spelledAddress = ({ destination, dir }: Address): string => `${destination}:${dir}`;
