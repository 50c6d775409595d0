// What both forms of import ask of a project, and how they start one.
import {
  pathFault,
  placeApp,
  recipientsOf,
  withoutPrefix,
  type App,
  type Editing,
  type Project,
  type Workspace,
} from '@overmodel/core';
import { joinPath, keyOfReaders, type Layer, type RuleSet } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { error, failure, groupsOf, success, yamlText, type Problem, type Result } from '@overmodel/text';

/** A name or a value in the project file. Scalars are read as typed there, so only YAML's signs need quotes. */
export const settingText = (text: string): string =>
  /^[a-z][\w.-]*$/i.test(text) && text !== 'null' ? text : yamlText(text);

/** The project file for a folder that has none. With `mayRequire`, a rule that every copy has is required. */
export function starterSettings(ruleSets: readonly RuleSet[], mayRequire: boolean, modelDirs = ['model']): string {
  const lines = groupsOf(ruleSets.flat(), ({ name }) => name).map((rules) => {
    const values = new Set(rules.map(({ value }) => settingText(value)));
    const required = mayRequire && rules.length === ruleSets.length ? ', required: true' : '';
    return `  ${settingText(rules[0].name)}: { values: [${[...values].join(', ')}]${required} }\n`;
  });
  if (lines.length) lines.unshift('rules:\n');
  const dirs = modelDirs.map(settingText).join(', ');
  return `requires: '2.2'\nmodelDirs: [${dirs}]\n${lines.join('')}secrets:\n  mode: '0600' # of new files that hold one\n`;
}

/** The app whose target dir a target lies in, with the target's path from there. */
export function appOfTarget(
  { apps: all }: Project,
  target: string,
  rules: RuleSet,
): Result<{ app: App; path: string }> {
  const apps = all.map((app) => placeApp(app, rules)).flatMap((app) => (app.ok ? app.value : []));
  const wanted = target.replaceAll('\\', '/').replace(/^\.\//, '');
  const fitting = apps.filter(({ prefix = '' }) => apps.length === 1 || wanted.startsWith(prefix));
  const [app, rival] = fitting.sort((a, b) => (b.prefix?.length ?? 0) - (a.prefix?.length ?? 0));
  if (!app || (rival && app.prefix === rival.prefix))
    return failure(error('usage', `It is not clear which app ${target} belongs to`, { hint: 'Give --app NAME.' }));
  return success({ app, path: wanted.startsWith(app.prefix ?? '') ? withoutPrefix(app, wanted) : wanted });
}

/** Why no template can make a target with this path. */
export const faultOfPath = (path: string, fromTargetDir = path): string | undefined =>
  pathFault(fromTargetDir) ?? (mayHoldTags(path) ? 'would be read as a tag' : undefined);

export function targetPathProblem(path: string): Problem | undefined {
  const [fault, hint] = [faultOfPath(path), 'Give its path from the target dir.'];
  return fault ? error('not-importable', `The target's path ${fault}`, { file: path, hint }) : undefined;
}

/** Who can read the secrets of some rules, whose layer `layerOf` gives. Empty if they are not encrypted. */
export function circleOfRules(project: Project, rules: RuleSet, layerOf: () => Result<Layer>): string {
  const layer = project.secrets.recipients && layerOf();
  return keyOfReaders((layer && recipientsOf(project, layer.ok ? layer.value : { rules })?.keys) ?? []);
}

/** A model dir has to exist, even if the copies are all the same. */
export function startModelDir({ draft }: Editing, { problems }: Workspace): void {
  const dir = problems.find(({ code, file }) => code === 'missing-model-dir' && file)?.file;
  if (dir) draft.write(joinPath(dir, 'base.yaml'), Buffer.from('# Values for all rules.\n'));
}
