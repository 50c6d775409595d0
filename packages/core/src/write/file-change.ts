import { join } from 'node:path';
import type { Existing } from '../machine/access';
import type { Instruction, NewFile } from '../machine/machine';
import { STATE_DIR } from '../machine/target-path';
import { statePath } from '../project/app';
import { COMMITTED } from '../record/format';
import type { StateDir } from '../record/state-dir';

/** One file to write, or with no `bytes` to remove. */
export interface FileChange extends NewFile {
  readonly location: string;
  /** What messages call it. */
  readonly file: string;
  readonly bytes: Uint8Array | undefined;
  /** What was there when the change was planned. Anything else found there now is left alone. */
  readonly existing: Existing | undefined;
  /** The file is written in place, so that it keeps its inode. Its old bytes lie in this folder meanwhile. */
  readonly keptIn?: string;
  /** It is a target, which `files.yaml` could have written in place. */
  readonly mayBeInPlace?: boolean;
  /** Its folder takes the place of a file that an earlier change removes. */
  readonly followsRemoval?: boolean;
  /** They take a folder out of its way, and may fail. */
  readonly clearing?: readonly Instruction[];
  /** No later change is made before this one would outlast a power cut. */
  readonly syncsFolder?: boolean;
}

/** A file in `.overmodel/`. */
export function stateFile(
  { root, app, files, isSparse }: StateDir,
  name: string,
  content: string | Uint8Array | undefined,
): FileChange {
  const before = isSparse && name === COMMITTED ? undefined : files.get(name);
  return {
    location: join(root, STATE_DIR, name),
    file: statePath(app, name),
    bytes: typeof content === 'string' ? Buffer.from(content) : content,
    existing: before && { bytes: before },
  };
}

/** One that no other user may read. */
export function privateStateFile(state: StateDir, name: string, content: string | Uint8Array | undefined): FileChange {
  return { ...stateFile(state, name, content), mode: 0o600 };
}
