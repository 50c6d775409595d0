// Programs as one request. They have the environment of the login, and none of this machine's.
import { randomBytes } from 'node:crypto';
import { causeOf } from '@overmodel/text';
import type { Program, Ran } from '../machine/machine';
import type { Fields } from './connection';
import type { Mount } from './mount';
import { errorIn, piped, quoted } from './words';

function starting(mount: Mount, { argv, folders, file }: Program): string {
  const folder = quoted(mount.has(folders[0]) ? `${mount.pathOf(folders[0])}/` : '.');
  // Some shells would take it for an option of `exec`.
  const words = [argv[0].replace(/^-/, './-'), ...argv.slice(1)];
  if (!file) return `run ${folder} ${words.map(quoted).join(' ')}`;
  const filled = words.map((word) => word.split('{file}').map(quoted).join('"$copy"'));
  return [
    `copy=$scratch/copy/${quoted(file.name)}`,
    `if said=$({ mkdir "$scratch/copy" && ${piped(file.bytes)} store "$copy" && chmod +x "$copy"; } 2>&1)`,
    `then run ${folder} ${filled.join(' ')}; else tell; tell "$said"; fi`,
    'rm -rf "$scratch/copy"',
  ].join('\n');
}

export function running(mount: Mount, programs: readonly Program[]): string[] {
  return [
    `scratch=\${TMPDIR:-/tmp}/overmodel-${randomBytes(8).toString('hex')}`,
    'tell "$scratch"; tell; mkdir -m 700 "$scratch" || return',
    ...programs.map((program) => starting(mount, program)),
    'rm -rf "$scratch" 2>/dev/null',
  ];
}

function notStarted(said: string): Ran {
  const cause = `no temporary file can be made there: ${causeOf(errorIn(said))}`;
  return { output: '', failure: { kind: 'not-started', cause } };
}

export function ranIn(programs: readonly Program[], fields: Fields): Ran[] {
  const [scratch, refusal] = [fields.text(), fields.text()];
  if (!fields.left) return programs.map(() => notStarted(refusal));
  return programs.map(({ argv, file }): Ran => {
    const [status, printed] = [fields.text(), fields.text().trim()];
    if (!status) return notStarted(printed);
    // The shell says so in one line.
    if (status === '127' && /^.*(?:not found|No such file.*)$/.test(printed) && printed.includes(`${argv[0]}: `))
      return { output: '', failure: { kind: 'not-started', cause: "it is not on the host's PATH" } };
    const output = file ? printed.replaceAll(`${scratch}/copy/${file.name}`, () => file.shown) : printed;
    return status === '0'
      ? { output }
      : { output, failure: { kind: 'failed', cause: `exit code ${parseInt(status)}` } };
  });
}
