import { resolve } from 'node:path';
import { hasAllRules, joinPath, type RuleSet } from '@overmodel/model';
import type { Place } from '@overmodel/text';
import type { Machine, Question, Survey } from '../machine/machine';
import { realLocation, relativePath } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { thisMachine } from '../machine/this-machine';
import type { Matrix } from './matrix';

/** A config dir with its target dir. Both are as messages show them: from `cwd`, with slashes. */
export interface App {
  readonly cwd: string;
  readonly configDir: string;
  readonly targetDir: string;
  /** For one of a project's `apps`: the way from the project's folder to the target dir, with a slash after it. Reports put it before each path. */
  readonly prefix?: string;
  readonly declared?: DeclaredApp;
  /** Its project file has `requires`. */
  readonly hasRequires?: boolean;
}

/** What `apps` in `overmodel.yaml` says of one. */
export interface DeclaredApp {
  readonly name: string;
  /** The folder that the target dir has to lie in, from `cwd`. */
  readonly base: string;
  /** The target dir from there, with tags for rules. */
  readonly pattern: string;
  readonly matrix: Matrix | undefined;
  readonly place: Place;
}

/** A path from the target dir, as reports show it. */
export const withPrefix = ({ prefix = '' }: App, path: string): string => prefix + path;

/** A path as reports give it, from the target dir again. */
export const withoutPrefix = ({ prefix = '' }: App, shown: string): string => shown.slice(prefix.length);

/** The file of a path as reports give it, from `cwd`. */
export const fileOf = (app: App, shown: string): string => joinPath(app.targetDir, withoutPrefix(app, shown));

/** The folder that the paths in reports start from. */
export const baseOf = ({ declared, targetDir }: App): string => declared?.base ?? targetDir;

/** An app under one set of rules. */
export interface Output {
  readonly app: App;
  readonly rules: RuleSet;
  /** The values of a matrix for each other output that has this config dir and target dir, whether or not the run covers it. */
  readonly siblings?: readonly RuleSet[];
}

/** The real path of the target dir. */
export const targetRoot = ({ cwd, targetDir }: App): string => realLocation(resolve(cwd, targetDir));

/** The config dir as the record spells it: from the target dir. */
export function recordedConfigDir(app: App, root = targetRoot(app)): string {
  return relativePath(root, realLocation(resolve(app.cwd, app.configDir)));
}

/** Whether a recorded target is this output's to prune, and no other config dir's or sibling's. */
export function isOwnEntry(
  { siblings = [] }: Output,
  configDir: string,
  entry: { readonly configDir: string; readonly rules: RuleSet } | undefined,
): boolean {
  return entry?.configDir === configDir && !siblings.some((values) => hasAllRules(entry.rules, values));
}

export function statePath({ targetDir }: App, name: string): string {
  return joinPath(joinPath(targetDir, STATE_DIR), name);
}

/** Where an app's target dir lies. */
export const machineOf = (_app: App): Machine => thisMachine;

/** Asks about what lies in one target dir. */
export type Surveyor = (question: Question) => Survey;

export function surveyorOf(app: App): Surveyor {
  return (question) => machineOf(app).read(resolve(app.cwd, app.targetDir), question);
}
