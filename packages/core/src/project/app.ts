import { resolve } from 'node:path';
import { hasAllRules, joinPath, type RuleSet } from '@overmodel/model';
import type { Place } from '@overmodel/text';
import type { Host } from '../hosts/host';
import type { Machine, Question, Survey } from '../machine/machine';
import { locationOrAsGiven, relativePath } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { thisMachine } from '../machine/this-machine';
import type { Address } from './address';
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
  /** Only if its target dir lies on another machine. */
  readonly hosts?: Hosts;
  /** Where that is, once its tags are filled. */
  readonly address?: Address;
}

/** The hosts of one run. */
export interface Hosts {
  /** The project's folder, from `cwd`. A host's record names each config dir from there, which is the same in every clone. */
  readonly home: string;
  at(destination: string, sudo: boolean): Host;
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
  readonly sudo?: boolean;
  /** The pattern itself names a host. */
  readonly needsRemote?: boolean;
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
export const targetRoot = (app: App): string =>
  app.address ? surveyorOf(app)({}).root : locationOrAsGiven(dirOf(app));

/** The real path of the folder that the record's config dirs start from. On this machine it is the target dir, `root`. */
export function originOfRecord(app: App, root?: string): string {
  return app.hosts ? locationOrAsGiven(resolve(app.cwd, app.hosts.home)) : (root ?? targetRoot(app));
}

/** The config dir as the record spells it. */
export function recordedConfigDir(app: App, root?: string): string {
  return relativePath(originOfRecord(app, root), locationOrAsGiven(resolve(app.cwd, app.configDir)));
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

export const hostOf = ({ hosts, address, declared }: App): Host | undefined =>
  address && hosts?.at(address.destination, declared?.sudo === true);

/** What a command in a hint needs to reach the app. */
export const remoteFlagOf = ({ declared }: App): string => (declared?.needsRemote ? ' --remote' : '');

/** Where an app's target dir lies. */
export const machineOf = (app: App): Machine => hostOf(app) ?? thisMachine;

/** The target dir, as its machine spells it. */
export const dirOf = ({ cwd, targetDir, address }: App): string => address?.dir ?? resolve(cwd, targetDir);

/** Asks about what lies in one target dir. */
export type Surveyor = (question: Question) => Survey;

export function surveyorOf(app: App): Surveyor {
  return (question) => machineOf(app).read(dirOf(app), question);
}
