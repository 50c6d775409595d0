// All that is done to a target goes through `Machine`. Each call takes a whole batch as plain data, so that a machine
// at the other end of a connection can answer it in one round trip.
import type { Environment } from '@overmodel/model';
import type { NonEmpty, ProblemCode, Result } from '@overmodel/text';
import type { Access, Existing } from './access';

export interface Machine {
  /** Windows has neither owners nor modes. */
  readonly hasOwners: boolean;
  /** Looks into a target dir, and follows no symlink out of it. */
  read(dir: string, question: Question): Survey;
  /** Carries out the instructions in turn, up to the first that fails. */
  write(instructions: readonly Instruction[]): Written;
  /** Runs each program to its end, whatever became of those before it. */
  run(programs: readonly Program[]): Ran[];
  /** Runs `action` while no other process does so for this target dir. Rejects if the lock cannot be taken. */
  lock<T>(dir: string, action: () => T | Promise<T>, onWait?: () => void): Promise<T>;
}

/** Paths start at the target dir. */
export interface Question {
  readonly files?: readonly string[];
  /** These are only found, and not read. */
  readonly places?: readonly string[];
  readonly folders?: readonly string[];
  /** Files in `.overmodel/`. */
  readonly state?: readonly string[];
  readonly accounts?: Readonly<Record<AccountKind, readonly string[]>>;
}

export type AccountKind = 'owner' | 'group';

export interface Survey {
  /** The real path of the target dir. */
  readonly root: string;
  readonly files: ReadonlyMap<string, Result<Located, Obstacle>>;
  /** Of the places and the folders. */
  readonly spots: ReadonlyMap<string, Result<Spot, Obstacle>>;
  /** Those that exist, each with its content or with why it cannot be read. */
  readonly state: ReadonlyMap<string, Result<Uint8Array, string>>;
  /** What lies in `.overmodel/` and in its `backup/`, if any state was asked for. */
  readonly stateNames: readonly string[];
  /** None on Windows, which has neither owners nor modes. */
  readonly accounts: Accounts | undefined;
}

export interface Accounts extends Readonly<Record<AccountKind, ReadonlyMap<string, number | undefined>>> {
  /** Whether every user can read a file that is made with no mode. */
  readonly isReadableByDefault: boolean;
}

export interface Spot {
  /** Absolute, with symlinks followed. */
  readonly location: string;
  /** None if nothing is there. */
  readonly access: Required<Access> | undefined;
}

export interface Located {
  /** Absolute, with symlinks followed. */
  readonly location: string;
  /** The symlink that stands at the path itself, if one does. */
  readonly link?: string;
  readonly existing: Existing | undefined;
}

/** Why a path cannot be written. `fault` completes "The target …". */
export interface Obstacle {
  readonly code: ProblemCode;
  readonly fault: string;
  /** The file that stands where a folder is needed, from the target dir. */
  readonly file?: string;
  /** The line of the target at which its parts cannot be read. */
  readonly line?: number;
  /** What to do, if not the usual for its code. */
  readonly hint?: string;
}

export interface NewFile extends Access {
  readonly executable?: boolean;
  /** Waits until the content is on the disk itself. */
  readonly sync?: boolean;
  /** For a backup, the access to the file that it is a copy of. */
  readonly copyOf?: Required<Access>;
  /** If the folder is this user's own, the file may become theirs, in spite of `uid` and `gid`. */
  readonly ownerMayPass?: boolean;
}

interface InstructionBase {
  /** Absolute. */
  readonly location: string;
  /** A real path. The instruction fails if a symlink on the way leads out of it. */
  readonly within?: string;
  /** Its failure does not stop the batch. */
  readonly mayFail?: boolean;
}

/** One change to a machine. */
export type Instruction = InstructionBase &
  (
    | { readonly kind: 'make-folder'; readonly mode?: number }
    /** Never follows a symlink or replaces a file. */
    | { readonly kind: 'create'; readonly bytes: Uint8Array; readonly attributes: NewFile }
    /** Fails unless the file holds these bytes, or with none is absent. */
    | { readonly kind: 'expect'; readonly bytes: Uint8Array | undefined }
    /** With `replaces`, a machine may look at the file that it has replaced, and put it back if it was saved just before. */
    | { readonly kind: 'move'; readonly from: string; readonly replaces?: Uint8Array }
    /** Keeps the inode, and waits for the disk. */
    | { readonly kind: 'overwrite'; readonly bytes: Uint8Array; readonly access: Access }
    | { readonly kind: 'set-access'; readonly access: Access }
    | { readonly kind: 'remove' }
    /** The folder, and those above it up to `outermost`, for as long as they are empty. */
    | { readonly kind: 'remove-empty'; readonly outermost: string }
    /** Makes the renames in a folder last through a power cut. */
    | { readonly kind: 'sync-folder' }
  );

export interface Written {
  /** How many instructions were carried out. */
  readonly done: number;
  /** Why the next one failed. */
  readonly failure?:
    { readonly kind: 'unexpected' } | { readonly kind: 'refused'; readonly cause: string; readonly code?: string };
  /** For each folder that was missing, the outermost one that had to be made. */
  readonly madeFolders: ReadonlyMap<string, string>;
}

export interface Program {
  readonly argv: NonEmpty<string>;
  /** It runs in the first of these that exists. */
  readonly folders: NonEmpty<string>;
  readonly env: Environment;
  /** A private copy of this lies at `{file}` in the arguments. In the output it is called `shown`. */
  readonly file?: { readonly name: string; readonly bytes: Uint8Array; readonly shown: string };
}

export interface Ran {
  readonly failure?: { readonly kind: 'not-started' | 'failed'; readonly cause: string };
  /** Both streams. */
  readonly output: string;
}
