import {
  ALLOW_COMMANDS,
  environmentOf,
  isOpenPipe,
  openModel,
  readModel,
  textOf,
  unmetAndUnused,
  type Options,
  type Workspace,
} from '@overmodel/core';
import { knownSecrets, modelNotices, spawnProgram } from '@overmodel/model';
import {
  causeOf,
  conclude,
  error,
  failure,
  once,
  success,
  warning,
  type Notice,
  type Report,
  type Result,
} from '@overmodel/text';
import { openRelay, type Outlets } from './relay';

const tty = once((): typeof import('node:tty') => require('node:tty'));

/** A program's exit code, or the signal that ended it. */
export type Ending = Result<number | NodeJS.Signals>;

const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === 'win32'
    ? ['SIGINT', 'SIGTERM']
    : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** The program inherits these, and each holds a private key. */
const KEY_VARIABLES = ['OVERMODEL_AGE_KEY', 'SOPS_AGE_KEY'];

/** What a program is started with. It holds secrets, so it stays out of the report. */
export interface Launch {
  readonly variables: Record<string, string>;
  secrets(): Iterable<string>;
}

/** The model as environment variables. */
export function environmentFor(workspace: Workspace, notices: readonly Notice[] = []): Launch & { report: Report } {
  const { model, problems } = openModel(workspace);
  const data = model && readModel(model);
  if (data?.kind === 'failed') problems.push(...data.problems);
  const leaves = data && data.kind !== 'failed' ? [...environmentOf(data, problems)] : [];
  for (const [key, [name, leaf]] of leaves) {
    if (key === ALLOW_COMMANDS) {
      problems.push(
        error('name-clash', `${name} would set ${key}, which no file may do`, { hint: 'Rename it.', variable: name }),
      );
    }
    if (key === 'PATH')
      problems.push(
        warning('name-clash', `${name} replaces PATH, where programs are looked for`, {
          hint: 'Rename it, unless that is meant.',
          variable: name,
        }),
      );
    if (textOf(leaf).includes('\0'))
      problems.push(
        error('unwritable-value', `${name} holds a NUL character, which an environment cannot`, { variable: name }),
      );
  }
  const unmet = model && unmetAndUnused(workspace, model);
  if (unmet) problems.push(...unmet.problems);
  const shown = unmet ? [...notices, ...modelNotices(model, true), ...unmet.notices] : notices;
  return {
    report: conclude(problems, workspace.project, { shown }),
    variables: Object.fromEntries(leaves.map(([key, [, leaf]]) => [key, textOf(leaf)])),
    secrets: () => [
      ...(model ? knownSecrets(model) : []),
      ...KEY_VARIABLES.flatMap((name) => workspace.project.env[name] ?? []),
    ],
  };
}

export interface Running {
  readonly pid: number | undefined;
  readonly ended: Promise<Ending>;
  signal(signal: NodeJS.Signals): void;
}

export interface RunOptions extends Options {
  /** The program's output goes here, with known secrets masked. Otherwise it has our own. */
  readonly redactTo?: Outlets;
}

/** From the fourth on. A shell gives `<(command)` as such a path, and the program would not inherit its descriptor. */
function descriptorsNamedIn(args: readonly string[]): (number | 'ignore')[] {
  const named = args
    .map((word) => Number(/(?:^|[=@])\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? 0))
    .filter((fd) => fd > 2 && isOpenPipe(fd));
  return Array.from({ length: Math.max(2, ...named) - 2 }, (_, at) => (named.includes(at + 3) ? at + 3 : 'ignore'));
}

export function startProgram(
  { cwd, env = process.env, redactTo }: RunOptions,
  [program = '', ...args]: readonly string[],
  { variables, secrets }: Launch,
): Running {
  const notStarted = (cause: unknown): Ending =>
    failure(error('command-failed', `${program} cannot be started: ${causeOf(cause)}`));
  const relay = redactTo && openRelay(secrets(), redactTo);
  let child: ReturnType<typeof spawnProgram> | undefined;
  const exited = new Promise<Ending>((resolve) => {
    child = spawnProgram([program, ...args], {
      cwd,
      env,
      more: variables,
      stdio: ['inherit', ...(relay?.stdio ?? (['inherit', 'inherit'] as const)), ...descriptorsNamedIn(args)],
    })
      .on('error', (cause) => resolve(notStarted(cause)))
      .on('exit', (code, signal) => resolve(success(signal ?? code ?? 0)));
  }).catch(notStarted);
  const ended = exited.finally(relay?.attach(child));
  // A terminal sends these to the program too, and many take a second one for "quit at once".
  const fromTerminal = (signal: string): boolean =>
    /SIGINT|SIGQUIT/.test(signal) && (process.platform === 'win32' || tty().isatty(0));
  return { pid: child?.pid, ended, signal: (signal) => void (fromTerminal(signal) || child?.kill(signal)) };
}

/** Runs a program to its end, and passes signals on to it meanwhile. */
export async function runProgram(options: RunOptions, argv: readonly string[], launch: Launch): Promise<Ending> {
  const { ended, signal } = startProgram(options, argv, launch);
  for (const name of FORWARDED) process.on(name, signal);
  const ending = await ended;
  for (const name of FORWARDED) process.off(name, signal);
  return ending;
}
