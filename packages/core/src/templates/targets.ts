import type { Model } from '@overmodel/model';
import { compile, dottedName, isTrue, mayHoldTags, problemsOf, render } from '@overmodel/render';
import { error, isError, manageable, warning, type Problem } from '@overmodel/text';
import { posix } from 'node:path';
import { pathKey } from '../paths/paths';
import { pathFault } from '../paths/target-path';
import { maskedText } from '../secrets/mask';
import type { TemplateFile } from './config-dir';
import { renderTarget, type Renderer, type Target, type TargetName } from './target';

export interface Targets {
  readonly targets: readonly Target[];
  /** Folders that a `.gitkeep` asks for. */
  readonly folders: readonly TargetName[];
  /** The paths of templates that did not render. Their targets are not orphans. */
  readonly failed: readonly string[];
  readonly problems: readonly Problem[];
}

export function renderTargets(renderer: Renderer): Targets {
  const { config, model } = renderer;
  const targets: Target[] = [];
  const folders: TargetName[] = [];
  const failed: string[] = [];
  const problems: Problem[] = [];
  const owners = new Map<string, TemplateFile>();
  for (const template of config.templates) {
    if (!isWanted(template, model, problems)) continue;
    const name = renderName(template, model, problems);
    if (template.path === '.gitkeep' || template.path.endsWith('/.gitkeep')) {
      if (name?.path.includes('/')) folders.push({ path: posix.dirname(name.path), shown: posix.dirname(name.shown) });
      continue;
    }
    const target = renderTarget(renderer, template, name ?? { path: template.path, shown: template.path }, problems);
    if (!name || !target) failed.push(name?.path ?? template.path);
    if (!name) continue;
    const rival = owners.get(pathKey(name.path));
    if (rival) problems.push(collision(template, rival, `both make ${name.shown}`));
    else if (target) targets.push(target);
    owners.set(pathKey(name.path), template);
  }
  for (const [key, template] of owners) {
    for (let cut = key.indexOf('/'); cut > 0; cut = key.indexOf('/', cut + 1)) {
      const rival = owners.get(key.slice(0, cut));
      if (rival) problems.push(collision(template, rival, 'make a folder and a file of one name'));
    }
  }
  return { targets, folders, failed, problems: manageable(problems) };
}

/** The file of the template for each path that a config dir makes. It renders only names. */
export function templatesByTarget({ config, model }: Renderer): Map<string, string> {
  const wanted = config.templates.filter((template) => isWanted(template, model, []));
  return new Map(wanted.map((template) => [renderName(template, model, [])?.path ?? template.path, template.file]));
}

export function collision(template: TemplateFile, rival: TemplateFile, clash: string): Problem {
  const hint = 'Rename one, or give each a `when` in files.yaml.';
  return error('duplicate-target', `This template and ${rival.file} ${clash}`, { file: template.file, hint });
}

function isWanted({ settings: { when } }: TemplateFile, model: Model, problems: Problem[]): boolean {
  if (!when) return true;
  const found = model.lookup(dottedName(when.name));
  if (found.kind === 'failed') problems.push(...problemsOf(found));
  if (found.kind === 'missing') {
    const { message, hint } = found.describe();
    problems.push(
      warning('undefined-variable', `${message}, so it counts as false`, { ...when.place, hint, variable: found.name }),
    );
  }
  return isTrue(found);
}

function renderName({ path, file, settings }: TemplateFile, model: Model, problems: Problem[]): TargetName | undefined {
  let name = { path, shown: path };
  if (mayHoldTags(path)) {
    const rendered = render(compile('', path, settings.syntax), model.lookup);
    for (const problem of rendered.problems) {
      const { line: _line, column: _column, ...rest } = problem;
      problems.push(
        problem.file ? problem : { ...rest, file, message: `${problem.message}, in the name of this template` },
      );
    }
    if (rendered.problems.some(isError)) return undefined;
    name = { path: rendered.text, shown: maskedText(rendered) };
  }
  const fault = pathFault(name.path);
  if (!fault) return name;
  const hint =
    name.path === path ? 'Rename the template.' : "Check the values of the variables in the template's name.";
  problems.push(error('unsafe-path', `The target's path ${JSON.stringify(name.shown)} ${fault}`, { file, hint }));
  return undefined;
}
