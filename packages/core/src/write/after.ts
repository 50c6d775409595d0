import { closeSync, openSync, readFileSync } from 'node:fs';
import { crossSpawn, joinPath } from '@overmodel/model';
import { causeOf, error, getOrAdd, type NonEmpty, type Problem } from '@overmodel/text';
import { withScratchFile } from '../machine/disk';
import type { Plan } from '../plan/plan';
import type { AfterReport } from '../plan/report';
import { isWritten } from '../plan/step';
import { DUE, parseDue } from '../record/journal';
import { filePathOf } from '../record/owned';
import { readRecord } from '../record/record';
import { settingsOfPaths } from '../wanted/config-dir';
import type { Rendering } from '../wanted/wanted';
import { stateFile } from './dir-changes';
import { Transaction } from './transaction';

/** A command of `after`, with the targets that ask for it. */
export interface AfterCommand {
  readonly argv: NonEmpty<string>;
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly paths: string[];
}

/** Those for the targets that change, and for those whose command did not succeed last time. Equal ones come once for each target dir. */
export function dueCommands(planned: readonly (readonly [Plan, Rendering])[]): AfterCommand[] {
  const commands = new Map<string, AfterCommand>();
  for (const [plan, rendering] of planned) {
    const { workspace, config } = rendering;
    const recorded = new Set(plan.record.dueBytes ? [...plan.record.known.keys()].map(filePathOf) : []);
    const pending = new Set(parseDue(plan.record.dueBytes));
    const gone = [
      ...plan.steps.flatMap((step) => (isWritten(step) && !step.target ? step.path : [])),
      ...[...pending].filter((path) => !recorded.has(path)),
    ];
    const ofGone = gone.length ? settingsOfPaths(workspace.files, config.app.configDir, gone) : undefined;
    const due = [
      ...plan.steps.flatMap((step) =>
        step.target && (isWritten(step) || pending.has(step.path))
          ? [[step.path, step.target.template.settings] as const]
          : [],
      ),
      ...gone.map((path) => [path, ofGone?.get(path)] as const),
    ];
    for (const [path, { after: argv } = {}] of due)
      if (argv)
        getOrAdd(commands, JSON.stringify([plan.root, argv]), () => ({ argv, plan, rendering, paths: [] })).paths.push(
          path,
        );
  }
  return [...commands.values()];
}

export const reportOf = ({ argv, plan }: AfterCommand): AfterReport => ({
  command: argv,
  targetDir: plan.output.app.targetDir,
});

export function notAllowed({ argv, plan }: AfterCommand): Problem {
  return error('command-not-allowed', `files.yaml asks for ${argv[0]} to be run after its targets are written`, {
    file: joinPath(plan.output.app.configDir, 'files.yaml'),
    hint: 'Add --allow-commands if you trust this config dir.',
  });
}

/** Its output goes to a file, since a service that it starts would hold a pipe open for ever. */
function run({ argv: [program, ...args], plan, rendering: { workspace, model } }: AfterCommand): Problem | undefined {
  return withScratchFile('output', new Uint8Array(), (log) => {
    const fd = openSync(log, 'a');
    const {
      error: cause,
      status,
      signal,
    } = crossSpawn().sync(program, args, {
      cwd: plan.root,
      env: workspace.project.env,
      stdio: ['ignore', fd, fd],
      windowsHide: true,
    });
    closeSync(fd);
    if (!cause && status === 0) return undefined;
    const ending = cause ? `cannot be started: ${causeOf(cause)}` : `failed with ${signal ?? `exit code ${status}`}`;
    return error('after-failed', `The files are written, but ${program} ${ending}`, {
      file: joinPath(plan.output.app.configDir, 'files.yaml'),
      detail: workspace.maskFor(model).foreign(readFileSync(log, 'utf8').trim(), undefined) || undefined,
      hint: 'The next apply runs it again.',
    });
  });
}

/** Runs them all, and leaves a note of the targets whose command failed. The caller holds the locks. */
export function runAfter(
  commands: readonly AfterCommand[],
  plans: readonly Plan[],
): { after: AfterReport[]; problems: Problem[] } {
  const failures = commands.map(run);
  const problems = failures.filter((problem) => problem !== undefined);
  for (const { root, output, record } of new Map(plans.map((plan) => [plan.root, plan])).values()) {
    const { app } = output;
    if (!record.dueBytes && !commands.some(({ plan }) => plan.root === root)) continue;
    const before = readRecord(app);
    const isOthers = (path: string): boolean =>
      [...before.known.keys()].some((known) => filePathOf(known) === path) &&
      plans.every((plan) => plan.root !== root || !plan.steps.some((step) => step.path === path && step.target));
    const left = [
      ...parseDue(before.dueBytes).filter(isOthers),
      ...commands.flatMap(({ plan, paths }, index) => (plan.root === root && failures[index] ? paths : [])),
    ];
    const change = stateFile({ root, app }, DUE, JSON.stringify(left), before.dueBytes);
    problems.push(
      ...Transaction.run((transaction) =>
        transaction.commit({ ...change, mode: 0o600, bytes: left.length ? change.bytes : undefined }),
      ),
    );
  }
  return { after: commands.map((command, index) => ({ ...reportOf(command), ok: !failures[index] })), problems };
}
