import { asBuffer } from '../source/encoding';
import { error, type Problem } from './problem';

const PLACEHOLDERS: readonly (readonly [start: RegExp, what: string, hint: string])[] = [
  [/^\0GITCRYPT\0/, 'still encrypted by git-crypt', 'Run `git-crypt unlock`.'],
  [
    /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:[\da-f]{64}\r?\nsize \d+\s*$/,
    'a Git LFS pointer, and not the file itself',
    'Install Git LFS, and run `git lfs pull`.',
  ],
];

/** What git leaves in a file's place when a filter has not run. `what` completes "This file is". */
export function placeholderIn(data: Uint8Array): { readonly what: string; readonly hint: string } | undefined {
  const mayBeOne = data[0] === 0 || data[0] === 0x76;
  if (!mayBeOne) return undefined;
  const start = asBuffer(data).toString('latin1', 0, 1024);
  const [, what, hint] = PLACEHOLDERS.find(([pattern]) => pattern.test(start)) ?? [];
  return what && hint ? { what, hint } : undefined;
}

export function placeholderProblem(file: string, data: Uint8Array): Problem | undefined {
  const found = placeholderIn(data);
  return found && error('not-checked-out', `This file is ${found.what}`, { file, hint: found.hint });
}
