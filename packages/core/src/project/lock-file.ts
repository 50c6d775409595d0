// `overmodel.lock`: the commit of each git source.
import { dirname } from 'node:path';
import { joinPath, type Files } from '@overmodel/model';
import {
  byCodePoint,
  causeOf,
  decode,
  error,
  errorCode,
  LIMITS,
  parseDocuments,
  toPlain,
  yamlParser,
  type Problem,
} from '@overmodel/text';
import { isCommitId } from '../git/fetch';

export interface Pin {
  /** The address, without a credential. */
  readonly git: string;
  readonly ref: string;
  readonly commit: string;
}

export interface Lock {
  /** Of one with a merge conflict, those of our side. */
  readonly pins: readonly Pin[];
  /** Those of `pins` for which it also has another commit. */
  readonly disputed?: readonly Pin[];
  readonly problem?: Problem;
}

const VERSION = 1;

export const UPDATE_HINT = 'Run: overmodel update';

export const lockFileOf = (projectFile: string): string => joinPath(dirname(projectFile), 'overmodel.lock');

/** Unchanged lines lie between any two commits, so git merges the moves of different sources. */
export function lockText(pins: readonly Pin[]): string {
  const sorted = pins.toSorted((a, b) => byCodePoint(a.git, b.git) || byCodePoint(a.ref, b.ref));
  const entries = sorted.map(
    ({ git, ref, commit }) =>
      `  - git: ${JSON.stringify(git)}\n    ref: ${JSON.stringify(ref)}\n    commit: "${commit}"\n`,
  );
  return `# Written by \`overmodel update\`. Commit it with the project.\nversion: ${VERSION}\nsources:\n${entries.join('\n')}`;
}

function isPin(value: unknown): value is Pin {
  const { git, ref, commit } = Object(value) as Record<string, unknown>;
  return typeof git === 'string' && typeof ref === 'string' && typeof commit === 'string' && isCommitId(commit);
}

const CONFLICT = /^<{7}.*\n([^]*?)^(?:\|{7}[^]*?^)?={7}.*\n([^]*?)^>{7}.*\n?/gm;

function contentOf(text: string): { version: number; entries: unknown[] } {
  const parsed = parseDocuments(yamlParser, text);
  const [document] = parsed.ok ? parsed.value : [];
  const { version, sources } = Object(document && toPlain(document)) as Record<string, unknown>;
  return { version: Number(version), entries: Array.isArray(sources) ? sources : [undefined] };
}

function parseLock(file: string, text: string): Lock {
  const { version, entries } = contentOf(text.replace(CONFLICT, '$1'));
  if (version > VERSION) {
    const message = `This lock has format ${version}, and this overmodel reads only ${VERSION}`;
    return { pins: [], problem: error('newer-lock', message, { file, hint: 'Upgrade overmodel.' }) };
  }
  const pins = entries.filter(isPin);
  const marker = text.split('\n').findIndex((line) => /^(?:<{7}|={7}|>{7})/.test(line));
  const all = marker < 0 ? pins : [...pins, ...contentOf(text.replace(CONFLICT, '$2')).entries.filter(isPin)];
  const disputed = pins.filter((pin) =>
    all.some(({ git, ref, commit }) => git === pin.git && ref === pin.ref && commit !== pin.commit),
  );
  const damaged = (message: string, line?: number): Lock => ({
    pins,
    disputed,
    problem: error('damaged-lock', message, { file, line, hint: UPDATE_HINT }),
  });
  if (marker >= 0) return damaged('This lock has a merge conflict', marker + 1);
  if (version !== VERSION || pins.length < entries.length) return damaged('This lock is damaged');
  return disputed.length ? damaged('This lock has two commits for one source') : { pins };
}

export function readLock(files: Files, file: string): Lock {
  try {
    const text = decode(files.read(file, LIMITS.modelFileBytes).bytes)?.text ?? '';
    return parseLock(file, text.replace(/\r\n?/g, '\n'));
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return { pins: [] };
    return { pins: [], problem: error('unreadable', `This file cannot be read: ${causeOf(cause)}`, { file }) };
  }
}
