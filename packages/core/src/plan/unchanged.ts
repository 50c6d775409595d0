import { joinPath } from '@overmodel/model';
import { conclude } from '@overmodel/text';
import { isClaim } from '../machine/lock';
import { recallCleanRun } from '../observe/recall';
import { withPrefix } from '../project/app';
import type { Options } from '../project/options';
import type { Project } from '../project/project';
import type { Choices } from './plan';
import type { ApplyReport, TargetReport } from './report';

/** The report of an apply that has nothing to do, if nothing has changed since the last clean one. */
export function reportIfUnchanged(options: Options, project: Project, choices: Choices = {}): ApplyReport | undefined {
  // Whether `--accept` matches a target is not noted.
  if (choices.accept?.length) return undefined;
  const run = recallCleanRun(options, project);
  if (run?.given.join('\0') !== project.given.join('\0') || !run.isSameToGit()) return undefined;
  // A killed run may have left its claim on the lock, which only taking the lock clears away.
  if (run.outputs.some(({ state }) => state.names.some(isClaim))) return undefined;
  const targets = run.outputs.flatMap(({ app, name, targets: own }) =>
    own.map(({ path, template, isKept }): TargetReport => ({
      path: withPrefix(app, path),
      action: isKept ? 'keep' : 'unchanged',
      app: name,
      template: joinPath(app.configDir, `files/${template}`),
      edited: false,
      diff: undefined,
    })),
  );
  return { ...conclude([]), applied: true, ...run.report, targets };
}
