import { decode } from '@overmodel/text';
import { locationToWrite } from '../git/text-links';
import { existingFile } from '../machine/survey';
import type { Piece } from '../masking/between';
import type { Side } from '../masking/masked-diff';
import { MASK } from '../masking/search';
import type { Workspace } from '../project/workspace';
import { secretSettingsIn } from '../secrets/stored';
import type { FileChange } from '../write/file-change';
import type { Draft } from './draft';

export interface FileEdit {
  /** From the current folder. */
  readonly file: string;
  readonly action: 'create' | 'update' | 'remove';
  /** With secrets masked. */
  readonly diff: string;
}

/** A model file's text, in pieces that tell where its secrets are. `others` may know of more. */
function sideOfFile(
  workspace: Workspace,
  others: Workspace,
  file: string,
  bytes: Uint8Array | undefined,
): Side | undefined {
  const text = bytes && decode(bytes)?.text;
  const layers = workspace.catalog.layers.filter((layer) => layer.file === file);
  if (text === undefined || !layers.length) return bytes && { text };
  const spans = layers
    .flatMap((layer) => secretSettingsIn(workspace, layer, others))
    .map(({ node }) => node)
    .filter((node) => node.kind === 'scalar');
  const segments: Piece[] = [];
  let done = 0;
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    if (start < done || start === end) continue;
    segments.push({ text: text.slice(done, start), secret: false }, { text: text.slice(start, end), secret: true });
    done = end;
  }
  return { text, segments: [...segments, { text: text.slice(done), secret: false }] };
}

/** An encrypted value has many lines, and one mask says as much. */
const withOneMask = (diff: string): string => diff.replace(/^([-+ ])\*{8}\n(?:\1\*{8}\n)+/gm, `$1${MASK}\n`);

interface DescribedChange {
  readonly edit: FileEdit;
  readonly change: FileChange;
}

/** A file that moves keeps its mode, and a new layer of secrets is private. */
function modeOf(draft: Draft, after: Workspace, file: string, movedFrom: string | undefined): number | undefined {
  if (movedFrom) return existingFile(draft.disk.absolute(movedFrom))?.access?.mode;
  return after.catalog.layers.some((layer) => layer.file === file && layer.sensitive) ? 0o600 : undefined;
}

/** `before` is the project without the draft, and `after` with it. */
export function describeChanges(draft: Draft, before: Workspace, after: Workspace): DescribedChange[] {
  // A model dir that is yet to be made has no secrets, and its absence must not hide the diff.
  const mask = after.maskFor(after.union(), ...(before.catalog.layers.length ? [before.union()] : []));
  return [...draft.changes].map(([file, { bytes, movedFrom }]) => {
    const location = bytes ? locationToWrite(draft.disk, file) : draft.disk.absolute(file);
    const existing = existingFile(location);
    const diff = mask.diff(
      file,
      sideOfFile(before, after, file, existing?.bytes),
      sideOfFile(after, before, file, bytes),
    );
    const mode = existing && !movedFrom ? undefined : modeOf(draft, after, file, movedFrom);
    const written = existing ? 'update' : 'create';
    return {
      edit: { file, action: bytes ? written : 'remove', diff: withOneMask(diff) },
      change: { location, file, bytes, existing, mode, sync: true },
    };
  });
}
