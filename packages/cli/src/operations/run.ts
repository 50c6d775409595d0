import { causeOf } from '@overmodel/model';
import { error, warning, type Problem } from '@overmodel/render';
import { crossSpawn, tty } from '../libraries';
import { closingProblems } from '../project/closing';
import type { Project } from '../project/project';
import { openModel, type Workspace } from '../project/workspace';
import { conclude, type Report } from '../report';
import { environmentOf, textOf } from './assignments';
import { readModel } from './read-values';

export type Ending = { readonly code: number } | { readonly signal: NodeJS.Signals } | Problem;

const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === 'win32'
    ? ['SIGINT', 'SIGTERM']
    : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** The model as environment variables. They hold secrets, so they stay out of the report. */
export function environmentFor(workspace: Workspace): { report: Report; variables: Record<string, string> } {
  const { model, problems } = openModel(workspace);
  const data = model && readModel(model);
  if (data?.kind === 'failed') problems.push(...data.problems);
  const leaves = data && data.kind !== 'failed' ? [...environmentOf(data, problems)] : [];
  for (const [key, [name, leaf]] of leaves) {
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
  return {
    report: conclude([...problems, ...(model ? closingProblems(model) : [])], workspace.project.strict),
    variables: Object.fromEntries(leaves.map(([key, [, leaf]]) => [key, textOf(leaf)])),
  };
}

/** Runs a program to its end, and passes signals on to it meanwhile. */
export function runProgram(
  { cwd, env }: Project,
  [program = '', ...args]: readonly string[],
  variables: Record<string, string>,
): Promise<Ending> {
  const failure = (cause: unknown): Problem =>
    error('command-failed', `${program} cannot be started: ${causeOf(cause)}`);
  return new Promise<Ending>((resolve) => {
    const child = crossSpawn()(program, args, { cwd, env: { ...env, ...variables }, stdio: 'inherit' });
    // A terminal sends these to the program too, and many take a second one for "quit at once".
    const fromTerminal = (signal: string): boolean =>
      /SIGINT|SIGQUIT/.test(signal) && (process.platform === 'win32' || tty().isatty(0));
    const forward = (signal: NodeJS.Signals): void => void (fromTerminal(signal) || child.kill(signal));
    function end(ending: Ending): void {
      for (const signal of FORWARDED) process.off(signal, forward);
      resolve(ending);
    }
    for (const signal of FORWARDED) process.on(signal, forward);
    child.on('error', (cause) => end(failure(cause)));
    child.on('exit', (code, signal) => end(signal ? { signal } : { code: code ?? 0 }));
  }).catch(failure);
}
