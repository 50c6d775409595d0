import { posix } from 'node:path';
import type { Model } from '@overmodel/model';
import { compile, mayHoldTags, render } from '@overmodel/render';
import { error, isError, manageable, type Notice, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import { pathFault } from '../machine/target-path';
import { maskedText } from '../masking/mask';
import type { ConfigDir, TemplateFile } from '../templates/config-dir';
import { instancesOf, scopeOf, type Instance } from './each';
import { syntaxOfName, type FileSettings } from '../templates/file-settings';
import { renderTarget, type Renderer, type Target, type TargetName } from './target';
import { isWanted } from './when';

/** A folder that a `.gitkeep` asks for, or that `files.yaml` gives a mode or an owner. */
interface Folder extends TargetName {
  readonly settings: FileSettings;
  /** A template in it. */
  readonly file: string;
}

export interface Targets {
  readonly targets: readonly Target[];
  readonly folders: readonly Folder[];
  /** The paths of templates that did not render. Their targets are not orphans. */
  readonly failed: readonly string[];
  readonly problems: readonly Problem[];
  /** Each target has its own beside these. */
  readonly notices: readonly Notice[];
}

export function renderTargets(renderer: Renderer, renderOne = renderTarget): Targets {
  const { config, model } = renderer;
  const targets: Target[] = [];
  const folders = new Map<string, Folder>();
  const failed: string[] = [];
  const problems: Problem[] = [];
  const notices: Notice[] = [];
  const owners = new Map<string, TemplateFile>();
  const { prefix = '' } = config.app;
  for (const instance of config.templates.flatMap((template) => instancesOf(template, model, problems))) {
    if (!isWanted(instance, model, { problems, notices })) continue;
    const { template } = instance;
    const name = renderName(instance, model, prefix, problems);
    const keepsFolder = template.path === '.gitkeep' || template.path.endsWith('/.gitkeep');
    if (name && (keepsFolder || config.folders?.size))
      for (const folder of foldersOf(config, template, name, keepsFolder)) folders.set(folder.path, folder);
    if (keepsFolder) continue;
    // A template whose name fails is rendered all the same, for its other problems.
    const { path, shown } = name ?? { path: template.path, shown: prefix + template.path };
    const target = renderOne(renderer, instance, { path, shown }, problems);
    if (!name || !target) failed.push(path);
    if (!name) continue;
    const rival = owners.get(pathKey(name.path));
    if (rival) problems.push(collision(template, rival, `both make ${name.shown}`));
    else if (target) targets.push(target);
    owners.set(pathKey(name.path), template);
  }
  problems.push(...folderCollisions(owners));
  return { targets, folders: [...folders.values()], failed, problems: manageable(problems), notices };
}

function folderCollisions(owners: ReadonlyMap<string, TemplateFile>): Problem[] {
  const problems: Problem[] = [];
  for (const [key, template] of owners) {
    for (let cut = key.indexOf('/'); cut > 0; cut = key.indexOf('/', cut + 1)) {
      const rival = owners.get(key.slice(0, cut));
      if (rival) problems.push(collision(template, rival, 'make a folder and a file of one name'));
    }
  }
  return problems;
}

/** Those above a target that matter, outermost first. A tag in a folder's name may stand for several, so they are counted from the target. */
function foldersOf(
  { folders }: ConfigDir,
  { path, file }: TemplateFile,
  name: TargetName,
  keepsFolder: boolean,
): Folder[] {
  const found: Folder[] = [];
  for (let [own, made, shown] = [path, name.path, name.shown]; made.includes('/');) {
    [own, made, shown] = [posix.dirname(own), posix.dirname(made), posix.dirname(shown)];
    const settings = folders?.get(own) ?? {};
    if ((keepsFolder && !found.length) || settings.mode !== undefined || settings.owner || settings.group)
      found.unshift({ path: made, shown, settings, file });
  }
  return found;
}

/** The file of the template for each path that a config dir makes. It renders only names. */
export function templatesByTarget({ config, model }: Renderer): Map<string, string> {
  const wanted = config.templates
    .flatMap((template) => instancesOf(template, model, []))
    .filter((instance) => isWanted(instance, model));
  return new Map(
    wanted.map((instance) => [
      renderName(instance, model, '', [])?.path ?? instance.template.path,
      instance.template.file,
    ]),
  );
}

export function collision(template: TemplateFile, rival: TemplateFile, clash: string): Problem {
  if (template === rival)
    return error('duplicate-target', `Two members of this template's \`each\` ${clash}`, {
      file: template.file,
      hint: 'Put {{@key}} in its name.',
    });
  const hint = 'Rename one, or give each a `when` in files.yaml.';
  return error('duplicate-target', `This template and ${rival.file} ${clash}`, { file: template.file, hint });
}

function renderName(instance: Instance, model: Model, prefix: string, problems: Problem[]): TargetName | undefined {
  const { path, file, settings } = instance.template;
  let name = { path, shown: prefix + path };
  if (mayHoldTags(path)) {
    const rendered = render(compile('', path, syntaxOfName(path, settings)), model.lookup, {
      scope: scopeOf(instance, model),
    });
    for (const problem of rendered.problems) {
      const { line: _line, column: _column, ...rest } = problem;
      problems.push(
        problem.file ? problem : { ...rest, file, message: `${problem.message}, in the name of this template` },
      );
    }
    if (rendered.problems.some(isError)) return undefined;
    name = { path: rendered.text, shown: prefix + maskedText(rendered) };
  }
  const fault = pathFault(name.path);
  if (!fault) return name;
  const hint =
    name.path === path ? 'Rename the template.' : "Check the values of the variables in the template's name.";
  problems.push(error('unsafe-path', `The target's path ${JSON.stringify(name.shown)} ${fault}`, { file, hint }));
  return undefined;
}
