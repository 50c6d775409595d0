// A question as one request, and its reply as a disk that the survey can walk.
import { join, posix } from 'node:path';
import { errorCode, LIMITS, PAST } from '@overmodel/text';
import type { Access } from '../machine/access';
import type { AccountKind, Accounts, Question } from '../machine/machine';
import { KINDS, type Disk } from '../machine/survey';
import { systemError } from '../machine/system-error';
import { STATE_DIR } from '../machine/target-path';
import { HostFailure, nonsense, type Fields } from './connection';
import type { Mount } from './mount';
import { quoted } from './words';

const STATE_FOLDERS = [STATE_DIR, `${STATE_DIR}/backup`];
const ACCOUNT_KINDS: readonly AccountKind[] = ['owner', 'group'];

/** Each path to look at, with whether it is to be read. */
function pathsOf({ files = [], places = [], folders = [], state = [] }: Question): Map<string, boolean> {
  const paths = new Map([[STATE_DIR, false]]);
  function add(path: string, isRead: boolean): void {
    if (path.includes('/')) add(posix.dirname(path), false);
    if (path) paths.set(path, isRead || paths.get(path) === true);
  }
  for (const path of [...places, ...folders]) add(path, false);
  for (const path of [...files, ...state.map((name) => `${STATE_DIR}/${name}`)]) add(path, true);
  return paths;
}

const isId = (name: string): boolean => /^\d+$/.test(name);

const namesOf = ({ accounts }: Question, kind: AccountKind): string[] =>
  [...new Set(accounts?.[kind])].filter((name) => !isId(name));

/** A `dir` that is not absolute starts at a home folder. */
export function lookingAt(dir: string, sudo: boolean, question: Question): string[] {
  const [, home = '', rest = ''] = /^(~[^/]*)?(.*)$/s.exec(/^[/~]/.test(dir) ? dir : `~/${dir}`) ?? [];
  return [
    `enter ${quoted(home)} ${quoted(rest.replace(/\/$/, ''))} ${sudo ? 'sudo' : "''"} || return`,
    `real=$root; if follow "$root"; then describe ''; else tell '?'; tell; tell; fi`,
    ...Array.from(pathsOf(question), ([path, isRead]) => `look ${quoted(path)} ${isRead ? LIMITS.targetBytes : ''}`),
    ...(question.state?.length ? STATE_FOLDERS.map((path) => `list "$root"/${path}`) : []),
    ...ACCOUNT_KINDS.flatMap((kind) => namesOf(question, kind).map((name) => `${kind}_id ${quoted(name)}`)),
  ];
}

/** What the host has said of one location. An error is thrown at whoever asks for that. */
interface Told {
  readonly stats: Required<Access> | undefined | Error;
  readonly content: Uint8Array | Error;
  readonly leadsTo?: string | Error;
  /** It may have been replaced or removed between two looks. */
  readonly isUnsteady?: boolean;
}

const KIND_BY_LETTER: Readonly<Record<string, number>> = { '-': KINDS.file, d: KINDS.folder };

/** From a line of `ls`, such as `drwxr-sr-x`. */
function modeOf(letters: string): number {
  const bits = [...letters.slice(1, 10)].map((letter, at) => (/[-ST]/.test(letter) ? 0 : 0o400 >> at));
  const special = [3, 6, 9].map((at, index) => (/[st]/i.test(letters.charAt(at)) ? 0o4000 >> index : 0));
  return [...bits, ...special].reduce((all, bit) => all | bit, KIND_BY_LETTER[letters.charAt(0)] ?? 0);
}

function readDescription(fields: Fields): Told {
  const [line, bytes, status] = [fields.text(), fields.bytes(), fields.text()];
  if (!line) return { stats: undefined, content: systemError('ENOENT') };
  if (line.startsWith('?')) return { stats: systemError('EACCES'), content: systemError('EACCES'), isUnsteady: true };
  const [, letters = '', uid, gid, size] = /^(\S[-rwxsStT]{9})\S? (\d{1,10}) (\d{1,10}) (\d+)/.exec(line) ?? [];
  if (!letters) throw nonsense();
  const stats = { mode: modeOf(letters), uid: Number(uid), gid: Number(gid) };
  if (Number(size) > LIMITS.targetBytes)
    return { stats, content: new Error(`it is ${PAST.targetBytes} for a file on a host`) };
  if (status === 'EIO') return { stats, content: systemError(status), isUnsteady: true };
  if (status !== 'read') return { stats, content: systemError(status ? 'EACCES' : 'EISDIR') };
  if (bytes.length === Number(size)) return { stats, content: bytes };
  return { stats, content: new Error('it changed while it was read'), isUnsteady: true };
}

function unlessError<T>(told: T | Error): T {
  if (told instanceof Error) throw told;
  return told;
}

/** The host's word is taken for what its files hold. The survey judges where its symlinks lead, as it does here. */
export class HostDisk implements Disk {
  readonly root: string;
  readonly ids: Pick<Accounts, AccountKind>;
  private readonly told = new Map<string, Told>();
  /** State files are asked for as they are spelled. */
  private readonly spelled = new Map<string, Told['content']>();
  private readonly listings = new Map<string, string>();

  constructor(
    private readonly mount: Mount,
    question: Question,
    fields: Fields,
  ) {
    const root = fields.text();
    if (!root) throw new HostFailure('the home folder of its target dir is not known there');
    this.root = mount.locationOf(root);
    this.told.set(this.root, readDescription(fields));
    for (const path of pathsOf(question).keys()) this.readLook(path, fields);
    for (const path of question.state?.length ? STATE_FOLDERS : [])
      this.listings.set(join(this.root, path), fields.text());
    const idsOf = (kind: AccountKind): Accounts[AccountKind] => {
      const found = new Map(namesOf(question, kind).map((name) => [name, fields.text().trim()]));
      const idOf = (id: string): number | undefined => (isId(id) ? Number(id) : undefined);
      return new Map(question.accounts?.[kind].map((name) => [name, idOf(found.get(name) ?? name)]));
    };
    this.ids = { owner: idsOf('owner'), group: idsOf('group') };
    if (fields.left) throw nonsense();
  }

  get isUnsteady(): boolean {
    return [...this.told.values()].some(({ isUnsteady }) => isUnsteady);
  }

  /** The host says nothing of what lies in a folder that it cannot enter. */
  statsOf(location: string): Required<Access> | undefined {
    return unlessError((this.told.get(location) ?? { stats: systemError('EACCES') }).stats);
  }

  realLocation(link: string): string {
    return unlessError(this.told.get(link)?.leadsTo ?? link);
  }

  read(location: string): Uint8Array {
    return unlessError(this.spelled.get(location) ?? this.told.get(location)?.content ?? systemError('EACCES'));
  }

  list(folder: string): string[] {
    const listing = this.listings.get(folder) ?? '?';
    if (listing.startsWith('?') || this.told.get(this.root)?.stats instanceof Error) throw systemError('EACCES');
    return listing.split('/').filter((name) => !/^\.{0,2}$/.test(name));
  }

  private readLook(path: string, fields: Fields): void {
    const [entry, leadsTo, described] = [fields.text(), fields.text(), readDescription(fields)];
    if (!entry) return;
    const location = this.mount.locationOf(entry);
    const isFollowed = leadsTo.startsWith('/');
    const real = isFollowed ? this.mount.locationOf(leadsTo) : location;
    // Another path may have led to the same file, and had it read.
    if (errorCode(described.content) !== 'EISDIR' || !this.told.has(real)) this.told.set(real, described);
    if (path.startsWith(`${STATE_DIR}/`)) this.spelled.set(join(this.root, path), described.content);
    if (!leadsTo) return;
    const end = isFollowed ? real : systemError(leadsTo === '2' ? 'ELOOP' : 'EACCES');
    this.told.set(location, { stats: { mode: KINDS.link, uid: 0, gid: 0 }, content: described.content, leadsTo: end });
  }
}
