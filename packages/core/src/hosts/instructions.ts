// Instructions as one request. Each has a field for what it prints, and the last field tells how the batch ended.
import { dirname } from 'node:path';
import { causeOf, errorCode, LIMITS, PAST } from '@overmodel/text';
import type { Access } from '../machine/access';
import type { Instruction, NewFile, Written } from '../machine/machine';
import { isInside } from '../machine/paths';
import type { Sharing, User } from '../machine/state-owner';
import { nonsense, type Fields } from './connection';
import type { Mount } from './mount';
import { errorIn, piped, quoted } from './words';

export interface Writing {
  readonly mount: Mount;
  readonly user: User;
  /** The target dirs. Nothing outside them is touched, whatever a record or a journal says. */
  readonly roots: readonly string[];
  sharingOf(location: string, mode: number, original?: Required<Access>): Sharing | undefined;
}

/** What the functions `holds` and `own` return. */
const [UNEXPECTED, NOT_OWNED] = [9, 8];

const refusal = (why: string): string => `{ echo ${quoted(`: ${why}`)}; false; }`;

/** With five digits, chmod also clears a folder's setgid bit. */
const octal = (mode: number): string => (mode & 0o7777).toString(8).padStart(5, '0');

function owning(path: string, { uid, gid }: Access): string[] {
  return uid === undefined && gid === undefined ? [] : [`own ${path} '${uid ?? ''}' '${gid ?? ''}'`];
}

const moding = (path: string, mode: number | undefined): string[] =>
  mode === undefined ? [] : [`chmod ${octal(mode)} ${path}`];

/** It may fail, since some file systems have one owner for everything. */
function sharing(path: string, { uid, gid, granted }: Sharing): string {
  const letters = (bits: number): string => [...'rwx'].filter((_, at) => bits & (4 >> at)).join('');
  return [
    ...(gid === undefined ? [] : [`chown -Rh ${uid ?? ''}:${gid} ${path}`]),
    ...(granted ? [`chmod -R g+${letters(granted >> 3)},o+${letters(granted)} ${path}`] : []),
    ':',
  ].join('; ');
}

function creating(writing: Writing, location: string, bytes: Uint8Array, attributes: NewFile): string {
  const { mode, executable, sync, copyOf, ownerMayPass } = attributes;
  const wordOf = (one: string): string => quoted(writing.mount.pathOf(one) || '/');
  const path = wordOf(location);
  const mayPass = ownerMayPass && writing.user.uid !== 0;
  const shared = writing.sharingOf(location, mode ?? 0o666, copyOf);
  const steps = [
    `${piped(bytes)} store ${path} ${mode === undefined ? '' : '077'}`,
    ...owning(path, attributes).map((own) => (mayPass ? `{ [ -O ${wordOf(dirname(location))} ] || ${own}; }` : own)),
    ...(mode === undefined && executable ? [`chmod +x ${path}`] : []),
    ...((mode ?? 0o600) % 0o10000 === 0o600 ? [] : moding(path, mode)),
    ...(shared ? [`{ ${sharing(path, shared)}; } 2>/dev/null`] : []),
    ...(sync ? [`flush ${path}`] : []),
  ];
  return `if absent ${path}; then ${steps.join(' && ')} || discard ${path}; else ${refusal('File exists')}; fi`;
}

function makingFolder(writing: Writing, location: string, mode: number | undefined): string {
  const umask = mode === undefined ? '' : (~mode & 0o777).toString(8).padStart(3, '0');
  const make = `make_folder ${quoted(writing.mount.pathOf(location) || '/')} ${umask}`;
  const shared = writing.sharingOf(location, 0o700);
  return shared ? `${make} && if [ -n "$made" ]; then ${sharing('"$made"', shared)}; fi 2>/dev/null` : make;
}

function commandOf(writing: Writing, instruction: Instruction): string {
  const wordOf = (location: string): string => quoted(writing.mount.pathOf(location));
  const path = wordOf(instruction.location);
  const setting = (access: Access): string[] => [...owning(path, access), ...moding(path, access.mode)];
  switch (instruction.kind) {
    case 'make-folder':
      return makingFolder(writing, instruction.location, instruction.mode);
    case 'create':
      return creating(writing, instruction.location, instruction.bytes, instruction.attributes);
    case 'expect':
      return instruction.bytes ? `${piped(instruction.bytes)} holds ${path}` : `absent ${path} || (exit ${UNEXPECTED})`;
    case 'move':
      return `mv -f ${wordOf(instruction.from)} ${path}`;
    case 'overwrite':
      // As on this machine, the new content goes over the old, which is then cut off.
      return [
        ...setting(instruction.access),
        `${piped(instruction.bytes)} cat 1<>${path}`,
        `dd if=/dev/null of=${path} bs=1 seek=${instruction.bytes.length}`,
        `flush ${path}`,
      ].join(' && ');
    case 'set-access':
      return setting(instruction.access).join(' && ') || ':';
    case 'remove':
      return `rm -f ${path}`;
    case 'remove-empty':
      return `remove_empty ${path} ${wordOf(instruction.outermost)}`;
    case 'sync-folder':
      return `flush ${path}`;
  }
}

function guarded(writing: Writing, instruction: Instruction): string {
  const { kind, location, within } = instruction;
  const touched = kind === 'move' ? [location, instruction.from] : [location];
  if (!touched.every((one) => writing.roots.some((root) => isInside(root, one))))
    return refusal('it lies outside the target dir');
  if ((kind === 'create' || kind === 'overwrite') && instruction.bytes.length > LIMITS.targetBytes)
    return refusal(`it is ${PAST.targetBytes} for a file on a host`);
  const command = commandOf(writing, instruction);
  if (!within) return command;
  return `within ${[within, location].map((one) => quoted(writing.mount.pathOf(one))).join(' ')} && { ${command}; }`;
}

export function carryingOut(writing: Writing, instructions: readonly Instruction[]): string[] {
  const stop = ' || { tell $?; return; }';
  return [...instructions.map((one) => `tell; { ${guarded(writing, one)}; }${one.mayFail ? '' : stop}`), 'tell 0'];
}

function failureOf(instruction: Instruction | undefined, status: number, printed: string): Written['failure'] {
  if (status === UNEXPECTED && instruction?.kind === 'expect') return { kind: 'unexpected' };
  if (status === NOT_OWNED)
    return {
      kind: 'refused',
      code: 'EPERM',
      cause: 'this user cannot give it the owner and the group that it has to have (EPERM)',
    };
  const cause = errorIn(printed);
  return { kind: 'refused', cause: causeOf(cause), code: errorCode(cause) };
}

export function writtenIn({ mount }: Writing, instructions: readonly Instruction[], fields: Fields): Written {
  const printed = Array.from({ length: Math.max(fields.left - 1, 0) }, () => fields.text());
  const status = fields.count();
  const done = status ? printed.length - 1 : printed.length;
  if (status ? !instructions[done] : done !== instructions.length) throw nonsense();
  const madeFolders = new Map<string, string>();
  for (const [at, { kind, location }] of instructions.slice(0, done).entries()) {
    const outermost = printed[at];
    if (kind === 'make-folder' && outermost && `${mount.pathOf(location)}/`.startsWith(`${outermost}/`))
      madeFolders.set(location, mount.locationOf(outermost));
  }
  return {
    done,
    madeFolders,
    failure: status ? failureOf(instructions[done], status, printed[done] ?? '') : undefined,
  };
}
