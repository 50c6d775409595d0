import type { ProblemCode, Result } from '@overmodel/text';
import type { Existing } from '../machine/access';
import type { Baseline } from '../record/drift';

export interface Located {
  /** Absolute, with symlinks followed. */
  readonly location: string;
  /** The symlink that stands at the path itself, if one does. */
  readonly link?: string;
  readonly existing: Existing | undefined;
  /** For a part: its whole file, if that exists. `existing` is then the part's content. */
  readonly around?: Existing;
}

/** Why a path cannot be written. `fault` completes "The target …". */
export interface Obstacle {
  readonly code: ProblemCode;
  readonly fault: string;
  /** The file that stands where a folder is needed, from the target dir. */
  readonly file?: string;
  /** The line of the target at which its parts cannot be read. */
  readonly line?: number;
}

/** All that planning needs to know of the machine, as it was at one moment. */
export interface OnDisk {
  /** The real path of the target dir. */
  readonly root: string;
  /** From the target dir, as the record spells it. */
  readonly configDir: string;
  /** The real path of the config dir's `files/`. */
  readonly templatesRoot: string;
  /** Every path that is wanted or recorded. */
  readonly files: ReadonlyMap<string, Result<Located, Obstacle>>;
  readonly folders: ReadonlyMap<
    string,
    Result<{ readonly location: string; readonly access: Existing['access'] }, Obstacle>
  >;
  /** For the targets whose content the record alone does not explain. */
  readonly baselines: ReadonlyMap<string, Baseline>;
  /** For each target that another config dir wrote last and still makes, the file of its template there. */
  readonly rivals?: ReadonlyMap<string, string>;
  /** What `overmodel.yaml` asks for new targets that hold a secret. */
  readonly secretMode?: number;
  /** The ids of the users and groups that `files.yaml` names. None on Windows, which has neither those nor modes. */
  readonly accounts: Readonly<Record<'owner' | 'group', ReadonlyMap<string, number | undefined>>> | undefined;
}
