import type { Problem, Result } from '@overmodel/text';
import type { Obstacle, Survey } from '../machine/machine';
import type { Baseline } from '../record/drift';
import type { ReadonlyOwnedMap } from '../record/owned';
import type { TargetRecord } from '../record/record';
import type { Wanted } from '../wanted/wanted';
import type { FormerApp } from './former-apps';
import type { LocatedOwned } from './locate';

/** All that planning needs to know of the machine, as it was at one moment. */
export interface OnDisk {
  /** As `user@host`, if it is not this machine. */
  readonly host?: string;
  /** The real path of the target dir. */
  readonly root: string;
  /** From the target dir, as the record spells it. */
  readonly configDir: string;
  /** The real path of the config dir's `files/`. */
  readonly templatesRoot: string;
  /** All that is wanted or recorded. */
  readonly files: ReadonlyOwnedMap<Result<LocatedOwned, Obstacle>>;
  readonly folders: Survey['spots'];
  /** The paths of the targets that are as wanted, but for line ends that git chose. */
  readonly converted?: ReadonlySet<string>;
  /** For the targets whose content the record alone does not explain. */
  readonly baselines: ReadonlyOwnedMap<Baseline>;
  /** For each target that another config dir wrote last and still makes, the file of its template there. */
  readonly rivals?: ReadonlyOwnedMap<string>;
  readonly formerApps: ReadonlyMap<string, FormerApp>;
  /** Errors for templates that are only not checked out, so that their targets are no orphans. */
  leftOutTemplates(): readonly Problem[];
  /** What `overmodel.yaml` asks for new targets that hold a secret. */
  readonly secretMode?: number;
  /** With those that `files.yaml` names. */
  readonly accounts: Survey['accounts'];
}

/** One output, with what was written for it and what is there. */
export interface Situation {
  readonly wanted: Wanted;
  readonly record: TargetRecord;
  readonly disk: OnDisk;
}
