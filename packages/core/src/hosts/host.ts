// A machine at the other end of ssh.
import { join } from 'node:path';
import { once } from '@overmodel/text';
import type { Access } from '../machine/access';
import { checkStateDir, withLock } from '../machine/lock';
import { ownerFrom, type Owner } from '../machine/lock-owner';
import type { Instruction, Machine, Program, Question, Ran, Survey, Written } from '../machine/machine';
import { isInside } from '../machine/paths';
import { sharingFor, type User } from '../machine/state-owner';
import { surveyIn } from '../machine/survey';
import { STATE_DIR } from '../machine/target-path';
import { Connection, HostFailure, type Fields, type Login } from './connection';
import { carryingOut, writtenIn, type Writing } from './instructions';
import { locksmithOf } from './locksmith';
import { HostDisk, lookingAt } from './look';
import { Mount } from './mount';
import { ranIn, running } from './programs';

const MOST_LOOKS = 3;

interface Greeting {
  readonly umask: number;
  readonly user: User;
  readonly owner: Owner;
}

function greetingIn(fields: Fields): Greeting {
  const lacking = fields.text().slice(0, 200);
  if (lacking) throw new HostFailure(`it lacks${lacking}`);
  const umask = parseInt(fields.text(), 8);
  const user = { uid: fields.count(), groups: fields.text().trim().split(' ').map(Number) };
  const [pid, stat, hostname, namespace] = [fields.count(), fields.text(), fields.text(), fields.text()];
  return { umask, user, owner: ownerFrom(hostname.trim(), namespace.trim(), pid, stat) };
}

interface Visit {
  readonly connection: Connection;
  readonly greeting: () => Greeting;
  /** Replies to questions that were sent ahead, by their request. */
  readonly ahead: Map<string, () => Fields>;
}

/** It can be used only between `open` and `close`, so no command reaches a host by accident. Each call may throw a `HostFailure`. */
export class Host implements Machine {
  readonly hasOwners = true;
  private readonly mount: Mount;
  private visit: Visit | undefined;
  /** By the real path of each target dir that was looked at: the access to its state dir and to itself. */
  private readonly dirs = new Map<string, Required<Access>[]>();

  constructor(readonly login: Login) {
    this.mount = new Mount(login.destination);
  }

  get isOpen(): boolean {
    return this.visit !== undefined;
  }

  /** Starts ssh, and does not wait for it. */
  open(mayPrompt: boolean): void {
    const connection = new Connection(this.login, mayPrompt);
    const reply = connection.post(['greet'], 'greeting');
    this.visit = { connection, greeting: once(() => greetingIn(reply())), ahead: new Map() };
  }

  close(): void {
    this.visit?.connection.close();
    this.visit = undefined;
  }

  /** Lets the host work on a question that `read` is about to ask. */
  askAhead(dir: string, question: Question): void {
    const commands = lookingAt(dir, this.login.sudo, question);
    this.visit?.ahead.set(commands.join('\n'), this.visit.connection.post(commands));
  }

  read(dir: string, question: Question): Survey {
    const disk = this.look(dir, question);
    const isReadableByDefault = (this.opened().greeting().umask & 0o004) === 0;
    return {
      ...surveyIn(disk, disk.root, question),
      accounts: question.accounts && { ...disk.ids, isReadableByDefault },
    };
  }

  write(instructions: readonly Instruction[]): Written {
    const { user } = this.opened().greeting();
    const roots = [...this.dirs.keys()];
    const writing: Writing = {
      mount: this.mount,
      user,
      roots,
      sharingOf: (location, mode, original) => {
        const root = roots.find((one) => isInside(join(one, STATE_DIR), location));
        return root ? sharingFor(user, this.dirs.get(root) ?? [], mode, original) : undefined;
      },
    };
    return writtenIn(writing, instructions, this.opened().connection.post(carryingOut(writing, instructions))());
  }

  run(programs: readonly Program[]): Ran[] {
    return ranIn(programs, this.opened().connection.post(running(this.mount, programs), 'programs')());
  }

  async lock<T>(dir: string, action: () => T | Promise<T>, onWait?: () => void): Promise<T> {
    const disk = this.look(dir, {});
    const stateDir = join(disk.root, STATE_DIR);
    checkStateDir(disk.root, disk.realLocation(stateDir));
    const { connection, greeting } = this.opened();
    const smith = locksmithOf(this, this.mount, greeting().owner, (command) => connection.post([command])());
    return withLock(stateDir, action, onWait, smith);
  }

  private opened(): Visit {
    if (!this.visit) throw new Error(`${this.login.destination} is not connected`);
    this.visit.greeting();
    return this.visit;
  }

  private look(dir: string, question: Question): HostDisk {
    const { connection, ahead } = this.opened();
    const commands = lookingAt(dir, this.login.sudo, question);
    const reply = ahead.get(commands.join('\n')) ?? connection.post(commands);
    ahead.delete(commands.join('\n'));
    let disk = new HostDisk(this.mount, question, reply());
    // Another rollout may be at work.
    for (let looks = 1; disk.isUnsteady && looks < MOST_LOOKS; looks++)
      disk = new HostDisk(this.mount, question, connection.post(commands)());
    const { spots } = surveyIn(disk, disk.root, { folders: [STATE_DIR, ''] });
    this.dirs.set(
      disk.root,
      [...spots.values()].flatMap((spot) => (spot.ok && spot.value.access) || []),
    );
    return disk;
  }
}
