import { modelNotices, type Model } from '@overmodel/model';
import { isError, type Notice } from '@overmodel/text';
import type { Output } from '../project/app';
import { unmetAndUnused } from '../project/unmet-and-unused';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from './config-dir';
import { renderOnce } from './render-cache';
import { renderTarget, type Renderer } from './target';
import { renderTargets, type Targets } from './targets';

/** What should be on disk for one output. */
export interface Wanted extends Targets {
  readonly output: Output;
  /** Those of the model. Each target has its own. */
  readonly notices: readonly Notice[];
}

/** What is wanted, with all that it was made from. */
export interface Rendering extends Renderer {
  readonly workspace: Workspace;
  readonly wanted: Wanted;
}

/** Renders one app under one model, with all the problems of doing so. */
export function renderOutput(
  workspace: Workspace,
  config: ConfigDir,
  given: Model,
  siblings?: Output['siblings'],
): Rendering {
  const model = workspace.modelOfApp(config.app, given);
  const rendered = renderTargets({ config, model }, workspace.cachesRenders ? renderOnce : renderTarget);
  // With `files.yaml` unread, templates are scanned in the wrong syntax, and what that finds is noise.
  const misread = config.problems.some((problem) => isError(problem) && problem.code === 'syntax');
  const problems = [...config.problems, ...(misread ? [] : rendered.problems), ...unmetAndUnused(model)];
  return {
    workspace,
    config,
    model,
    wanted: {
      ...rendered,
      output: { app: config.app, rules: model.rules, siblings },
      problems,
      notices: modelNotices(model, true),
    },
  };
}

export function noticesOf(wanted: Wanted): Notice[] {
  return [...wanted.notices, ...wanted.targets.flatMap(({ notices }) => notices)];
}
