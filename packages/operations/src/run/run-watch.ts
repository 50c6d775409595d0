import { InputWatcher, openWorkspace } from '@overmodel/core';
import { conclude, someOf, type Report } from '@overmodel/text';
import { environmentFor, startProgram, type Running, type RunOptions } from './run';
import { stopProgram } from './stop';

export interface RunWatch {
  /** Resolves to false if the command line is wrong, which no change to a file can mend. */
  readonly ready: Promise<boolean>;
  /** Stops the program with this signal, and watches no more. */
  close(signal: NodeJS.Signals): Promise<void>;
}

export interface RunEvents {
  onReport(report: Report): void;
  onRemark(text: string): void;
}

/** Runs a program, and again whenever a variable changes. While the model is broken, the program runs on as it is. */
export function watchAndRun(options: RunOptions, argv: readonly string[], { onReport, onRemark }: RunEvents): RunWatch {
  let running: Running | undefined;
  let last: Readonly<Record<string, string>> | undefined;
  let usable = true;

  async function stop(signal: NodeJS.Signals): Promise<void> {
    const stopping = running;
    running = undefined;
    if (stopping) await stopProgram(stopping, signal);
  }

  async function round(watcher: InputWatcher): Promise<void> {
    const workspace = openWorkspace(options);
    const launch = environmentFor(workspace);
    const { report, variables } = launch;
    await watcher.watch(workspace.project.inputs);
    const before = last;
    const changed = Object.keys({ ...before, ...variables }).filter((name) => before?.[name] !== variables[name]);
    usable = !report.problems.some(({ code }) => code === 'usage' || code === 'no-model');
    if (!report.ok || !before || changed.length) onReport(report);
    if (!report.ok || (before && !changed.length)) return;
    if (before) onRemark(`Restarting ${argv[0]}, since ${someOf(changed, 5)} changed`);
    await stop('SIGTERM');
    last = variables;
    const started = (running = startProgram(options, argv, launch));
    void started.ended.then((ending) => {
      if (running !== started) return;
      running = undefined;
      if (ending.ok) onRemark(`${argv[0]} ended with ${ending.value}. Waiting for a change.`);
      else onReport(conclude([ending.error]));
    });
  }

  const watcher = new InputWatcher(round, (problem) => onReport(conclude([problem])));
  return { ready: watcher.start().then(() => usable), close: (signal) => watcher.close().then(() => stop(signal)) };
}
