import { posix, resolve } from 'node:path';
import { FLAG_KEY, joinPath, type RuleSet, textKey, valueOfRule } from '@overmodel/model';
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
import { locationOrAsGiven, relativePath } from '../machine/paths';
import { pathFault } from '../machine/target-path';
import { checkAddress, LOCAL_HINT, looksRemote, spelledAddress, splitAddress, type Address } from './address';
import type { App, DeclaredApp } from './app';
import { MATRIX_KEY } from './matrix';
import { pairsOf, readKeys, type SettingsOf } from './settings-keys';

export const APP_KEYS = {
  configDir: textKey('a folder'),
  targetDir: textKey('a folder, perhaps with tags for rules'),
  matrix: MATRIX_KEY,
  sudo: FLAG_KEY,
};

export interface AppSettings extends SettingsOf<typeof APP_KEYS> {
  readonly name: string;
  readonly place: Place;
}

export function readApp(file: string, pair: Pair, problems: Problem[]): AppSettings {
  const place = { file, line: pair.line };
  const settings = readKeys(file, pairsOf(file, pair, problems), APP_KEYS, problems);
  if (!settings.configDir) problems.push(error('bad-setting', `The app ${pair.key} needs a configDir`, place));
  if (settings.sudo && !namesHost(settings.targetDir ?? '')) {
    const hint = 'To write here as root, run overmodel itself with sudo.';
    problems.push(
      error('bad-setting', `sudo is for a targetDir on another machine, and that of ${pair.key} is not`, {
        ...place,
        hint,
      }),
    );
  }
  return { ...settings, name: pair.key, place };
}

const RULE_TAG = /\{\{\s*@rules\.([^\s{}]+)\s*\}\}|<<\s*@rules\.([^\s<>]+)\s*>>/g;

/** It is judged before its tags are filled, so that no rule can send a target to another machine. */
export const namesHost = (pattern: string): boolean => looksRemote(pattern.replace(RULE_TAG, 'ab'));

const filled = (pattern: string, rules: RuleSet): string =>
  pattern.replace(RULE_TAG, (_tag, curly?: string, angle?: string) => valueOfRule(rules, curly ?? angle ?? '') ?? '');

function refusal(
  { name, place }: DeclaredApp,
  why: string,
  hint: string,
  code: ProblemCode = 'unsafe-path',
): Result<never> {
  return failure(error(code, `The targetDir of ${name} ${why}`, { ...place, hint }));
}

function tagRefusal(declared: DeclaredApp, rules: RuleSet): Result<never> | undefined {
  for (const [, curly, angle] of declared.pattern.matchAll(RULE_TAG)) {
    const rule = curly ?? angle ?? '';
    const value = valueOfRule(rules, rule);
    if (value === undefined)
      return refusal(
        declared,
        `needs the rule ${rule}`,
        `Give --rule ${rule}=VALUE, or give the rule a default.`,
        'missing-rule',
      );
    if (/[\\/]|^\.+$/.test(value))
      return refusal(declared, `cannot take ${rule}=${value}`, 'A value has to be a plain name there.');
  }
  if (!mayHoldTags(declared.pattern.replace(RULE_TAG, ''))) return undefined;
  const hint = 'Only tags such as {{@rules.environment}} can stand there.';
  return refusal(declared, 'has a tag that names no rule', hint, 'bad-setting');
}

const leaving = (declared: DeclaredApp): Result<never> =>
  refusal(
    declared,
    "does not lie inside the project's folder, or lies in .git",
    'To write elsewhere, give --target-dir: each targetDir then starts there.',
  );

const prefixOf = (path: string): string => (path === '.' ? '' : `${path}/`);

function onHost(app: App, declared: DeclaredApp, given: Address, prefix?: string): Result<App> {
  const address = checkAddress(given);
  if (!address.ok) return refusal(declared, address.error, 'Spell it as user@host:/folder.');
  const targetDir = spelledAddress(address.value);
  return success({ ...app, targetDir, address: address.value, prefix: prefix ?? joinPath(targetDir, '') });
}

function onOwnHost(app: App, declared: DeclaredApp, rules: RuleSet): Result<App> {
  const { destination, dir } = splitAddress(declared.pattern);
  // A value that starts with ~ names no home folder.
  const start = /^(?:\{\{|<<)/.test(dir) ? './' : '';
  return onHost(app, declared, { destination: filled(destination, rules), dir: start + filled(dir, rules) });
}

/** Below a `--target-dir` on another machine. */
function onTypedHost(app: App, declared: DeclaredApp, own: string): Result<App> {
  const path = posix.normalize(own).replace(/(?<=.)\/$/, '');
  if (path !== '.' && pathFault(path)) return leaving(declared);
  const { destination, dir } = splitAddress(declared.base);
  return onHost(app, declared, { destination, dir: joinPath(dir, path) }, prefixOf(path));
}

/** The app with its target dir under these rules. No file and no rule can lead a local one out of the project's folder. */
export function placeApp(app: App, rules: RuleSet): Result<App> {
  const { cwd, declared } = app;
  if (!declared) return success(app);
  const refused = tagRefusal(declared, rules);
  if (refused) return refused;
  if (declared.needsRemote) return onOwnHost(app, declared, rules);
  const own = filled(declared.pattern.replaceAll('\\', '/'), rules);
  if (looksRemote(own))
    return refusal(declared, 'is on another machine', `Spell the host in the targetDir itself. ${LOCAL_HINT}`);
  if (app.hosts) return onTypedHost(app, declared, own);
  const [home, dir] = [resolve(cwd, declared.base), resolve(cwd, declared.base, own)];
  const [path, real] = [relativePath(home, dir), relativePath(locationOrAsGiven(home), locationOrAsGiven(dir))];
  if ([path, real].some((one) => one !== '.' && pathFault(one))) return leaving(declared);
  return success({ ...app, targetDir: relativePath(cwd, dir), prefix: prefixOf(path) });
}
