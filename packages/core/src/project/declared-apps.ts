import { resolve } from 'node:path';
import { textKey, valueOfRule, type RuleSet } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  error,
  failure,
  success,
  type Pair,
  type Place,
  type Problem,
  type ProblemCode,
  type Result,
} from '@overmodel/text';
import { realLocation, relativePath } from '../machine/paths';
import { pathFault } from '../machine/target-path';
import type { App } from './app';
import { MATRIX_KEY } from './matrix';
import { pairsOf, readKeys, type SettingsOf } from './settings-keys';

export const APP_KEYS = {
  configDir: textKey('a folder'),
  targetDir: textKey('a folder, perhaps with tags for rules'),
  matrix: MATRIX_KEY,
};

export interface AppSettings extends SettingsOf<typeof APP_KEYS> {
  readonly name: string;
  readonly place: Place;
}

export function readApp(file: string, pair: Pair, problems: Problem[]): AppSettings {
  const place = { file, line: pair.line };
  const settings = readKeys(file, pairsOf(file, pair, problems), APP_KEYS, problems);
  if (!settings.configDir) problems.push(error('bad-setting', `The app ${pair.key} needs a configDir`, place));
  return { ...settings, name: pair.key, place };
}

export const looksRemote = (dir: string): boolean => /^(?:[\w.-]+@[\w.[\]:-]+:|[\w.-]{2,}:[/~])/.test(dir);

export const REMOTE_HINT =
  'Run overmodel on that machine, or apply into a local folder and copy it. For a local folder of that name, start with ./';

const RULE_TAG = /\{\{\s*@rules\.([^\s{}]+)\s*\}\}|<<\s*@rules\.([^\s<>]+)\s*>>/g;

/** The app with its target dir under these rules. No file and no rule can lead that out of the project's folder. */
export function placeApp(app: App, rules: RuleSet): Result<App> {
  const { cwd, declared } = app;
  if (!declared) return success(app);
  const { name, base, pattern, place } = declared;
  const refuse = (why: string, hint: string, code: ProblemCode = 'unsafe-path'): Result<never> =>
    failure(error(code, `The targetDir of ${name} ${why}`, { ...place, hint }));
  const valueOf = (rule = ''): string | undefined => valueOfRule(rules, rule);
  for (const [, curly, angle] of pattern.matchAll(RULE_TAG)) {
    const [rule, value] = [curly ?? angle, valueOf(curly ?? angle)];
    if (value === undefined)
      return refuse(`needs the rule ${rule}`, `Give --rule ${rule}=VALUE, or give the rule a default.`, 'missing-rule');
    if (/[\\/]|^\.+$/.test(value))
      return refuse(`cannot take ${rule}=${value}`, 'A value has to be a plain name there.');
  }
  if (mayHoldTags(pattern.replace(RULE_TAG, '')))
    return refuse(
      'has a tag that names no rule',
      'Only tags such as {{@rules.environment}} can stand there.',
      'bad-setting',
    );
  const filled = pattern
    .replaceAll('\\', '/')
    .replace(RULE_TAG, (_tag, curly: string | undefined, angle: string | undefined) => valueOf(curly ?? angle) ?? '');
  if (looksRemote(filled)) return refuse('is on another machine', REMOTE_HINT);
  const [home, dir] = [resolve(cwd, base), resolve(cwd, base, filled)];
  const [path, real] = [relativePath(home, dir), relativePath(realLocation(home), realLocation(dir))];
  const leaves = [path, real].some((one) => one !== '.' && pathFault(one));
  if (leaves)
    return refuse(
      "does not lie inside the project's folder, or lies in .git",
      'To write elsewhere, give --target-dir: each targetDir then starts there.',
    );
  return success({ ...app, targetDir: relativePath(cwd, dir), prefix: path === '.' ? '' : `${path}/` });
}
