import { join, resolve } from 'node:path';
import type { Environment } from '@overmodel/model';
import { isRaised, notice, shellWord, type Notice, type NoticeCode, type Policy, type Result } from '@overmodel/text';
import { findRepository } from '../git/git';
import { askGit, type Standing } from '../git/standing';
import { locationOrAsGiven } from '../machine/paths';
import { fileOf, surveyorOf, targetRoot, type App } from '../project/app';
import type { Target } from '../wanted/target';
import type { Wanted } from '../wanted/wanted';

/** What git makes of an output's targets and templates. Nothing outside a repository. */
export type GitView = Result<Standing, string> | undefined;

const GIT_NOTICES: readonly NoticeCode[] = ['git-refused', 'ignored-template', 'secret-in-git'];

/** A target, with the real path of its file. */
export interface Placed {
  readonly target: Target;
  readonly location: string;
}

export const templatesRootOf = ({ cwd, configDir }: App): string => locationOrAsGiven(resolve(cwd, configDir, 'files'));

/** The real path of a target, and the path of its template below `files/`. */
interface TargetSpot {
  readonly location: string;
  readonly template: string;
}

export interface GitViews {
  readonly targets: GitView;
  readonly templates: GitView;
}

export function viewOf(app: App, placed: readonly Placed[], env: Environment): GitViews {
  return viewOfSpots(
    app,
    placed.map(({ location, target }) => ({ location, template: target.template.path })),
    env,
  );
}

/** It starts git once, unless the templates lie in another repository. */
export function viewOfSpots(app: App, spots: readonly TargetSpot[], env: Environment): GitViews {
  const templatesRoot = templatesRootOf(app);
  const locations = spots.map(({ location }) => location);
  const templates = [templatesRoot, ...spots.map(({ template }) => join(templatesRoot, template))];
  if (app.hosts) return { targets: undefined, templates: askGit([templatesRoot], templates, env) };
  const root = targetRoot(app);
  if (findRepository(root, env)?.root !== findRepository(templatesRoot, env)?.root)
    return { targets: askGit([root], locations, env), templates: askGit([templatesRoot], templates, env) };
  const both = askGit([root, templatesRoot], [...locations, ...templates], env);
  return { targets: both, templates: both };
}

/** What is doubtful in how git treats these targets and their templates. */
export function gitNotices(app: App, placed: readonly Placed[], { targets, templates }: GitViews): Notice[] {
  const templatesRoot = templatesRootOf(app);
  const notices: Notice[] = [];
  if (targets?.ok === false && placed.length)
    notices.push(
      notice('git-refused', 'git cannot say which targets it ignores, so new ones may enter the committed record', {
        detail: targets.error,
        hint: 'Do what git asks for.',
      }),
    );
  for (const { target, location } of placed) {
    const { shown, secret, hasOnlyBlanks } = target;
    if (!secret || hasOnlyBlanks || !targets?.ok || targets.value.isIgnored(location)) continue;
    const tracked = targets.value.isTracked(location);
    const hint = `${tracked ? 'Take it out with git rm --cached, and add' : 'Add'} it to .gitignore. If the value is no secret, give it the metadata \`secret: false\`.`;
    notices.push(
      notice('secret-in-git', `${shown} holds a secret, and git ${tracked ? 'tracks it' : 'does not ignore it'}`, {
        file: fileOf(app, shown),
        hint,
      }),
    );
  }
  // A config dir that is ignored as a whole is installed or generated.
  if (!templates?.ok || templates.value.isIgnored(templatesRoot)) return notices;
  for (const { path, file } of placed.map(({ target }) => target.template)) {
    if (!templates.value.isIgnored(join(templatesRoot, path))) continue;
    const hint = `Start the pattern with / so that it matches only the target, or add the template with: git add -f ${shellWord(file)}`;
    notices.push(notice('ignored-template', 'git ignores this template, so no clone will have it', { file, hint }));
  }
  return notices;
}

export const raisesGitNotices = (policy: Policy): boolean => GIT_NOTICES.some((code) => isRaised(policy, code));

/** For a command that makes no plan. */
export function gitNoticesOf({ output: { app }, targets }: Wanted, env: Environment): Notice[] {
  const spots = app.hosts ? undefined : surveyorOf(app)({ places: targets.map(({ path }) => path) }).spots;
  const placed = targets.flatMap((target) => {
    if (!spots) return { target, location: '' };
    const found = spots.get(target.path);
    return found?.ok ? { target, location: found.value.location } : [];
  });
  return gitNotices(app, placed, viewOf(app, placed, env));
}
