import { posix } from 'node:path';
import { error, type Problem } from '@overmodel/text';
import type { Instruction, Written } from '../machine/machine';
import type { FileChange } from './file-change';

/** The instruction at which a batch stopped. */
interface Stopped {
  readonly instruction: Instruction;
  readonly file: string;
  readonly stages?: FileChange;
  readonly places?: FileChange;
}

/** Failures of replacing a file that writing into it does not have: its folder, its owner, and a mount point. */
const OF_REPLACING = ['EACCES', 'EPERM', 'EBUSY'];

export function writeProblem(
  { instruction, file, stages, places }: Stopped,
  failed: NonNullable<Written['failure']>,
): Problem {
  if (failed.kind === 'unexpected') {
    const hint = 'It was left as it is. Run the command again to see the edit.';
    return error('changed-meanwhile', 'This file was changed by someone else while overmodel was running', {
      file,
      hint,
    });
  }
  const change = stages ?? places;
  const isOfFolder = failed.code === 'EACCES' && change && !change.keptIn;
  const mayHelp = change?.mayBeInPlace && !change.keptIn && OF_REPLACING.includes(failed.code ?? '');
  const does = instruction.kind === 'remove' ? 'removed from' : 'made in';
  const hints = [
    isOfFolder
      ? `A file has to be ${does} its folder, ${posix.dirname(file)}/, so make that writable.`
      : 'Fix the cause and run the command again.',
    mayHelp && 'If only the file itself can be written, give it `write: in-place` in files.yaml.',
  ];
  return error('write-failed', `This file cannot be written: ${failed.cause}`, {
    file,
    hint: hints.filter(Boolean).join('\n'),
  });
}
