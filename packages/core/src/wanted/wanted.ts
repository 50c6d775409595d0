import { modelNotices, type Model } from '@overmodel/model';
import { isError, type Notice } from '@overmodel/text';
import type { Output } from '../project/app';
import { unmetAndUnused } from '../project/unmet-and-unused';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';
import { deprecatedUses } from '../uses/deprecated';
import { renderOnce } from './render-cache';
import { renderTarget, type Renderer } from './target';
import { renderTargets, type Targets } from './targets';

/** What should be on disk for one output. */
export interface Wanted extends Targets {
  readonly output: Output;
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
  renderOne = workspace.cachesRenders ? renderOnce : renderTarget,
): Rendering {
  const model = workspace.modelOfApp(config.app, given);
  const rendered = renderTargets({ config, model }, renderOne);
  // With `files.yaml` unread, templates are scanned in the wrong syntax, and what that finds is noise.
  const misread = config.problems.some((problem) => isError(problem) && problem.code === 'syntax');
  const unmet = unmetAndUnused(workspace, model);
  const problems = [...config.problems, ...(misread ? [] : rendered.problems), ...unmet.problems];
  return {
    workspace,
    config,
    model,
    wanted: {
      ...rendered,
      output: { app: config.app, rules: model.rules, siblings },
      problems,
      notices: [
        ...modelNotices(model, true),
        ...rendered.notices,
        ...unmet.notices,
        ...deprecatedUses(workspace, model, config),
      ],
    },
  };
}

export function noticesOf(wanted: Wanted): Notice[] {
  return [...wanted.notices, ...wanted.targets.flatMap(({ notices }) => notices)];
}
