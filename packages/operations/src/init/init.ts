import { resolve } from 'node:path';
import {
  bareProject,
  changeTogether,
  PROJECT_FILES,
  takeBackUnfinished,
  thisMachine,
  withTargetLocks,
  type App,
} from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import { conclude, error, type Report } from '@overmodel/text';

export interface InitReport extends Report {
  readonly created: readonly string[];
}

export const STARTER_TARGET = 'config/example.json';

const STARTER: Readonly<Record<string, string>> = {
  'overmodel.yaml': `requires: '2.2'
modelDirs: [model]
configDir: _overmodel
rules:
  environment:
    values: [development, production]
    default: development
secrets:
  mode: '0600' # of new files that hold one
notices:
  secret-in-git: error
  plain-secret: error
`,
  'model/base.yaml': `app:
  name: example
  url: 'http://{{app.host}}:{{app.port}}/'
  host: localhost
  port:
    value: 8080
    _metadata: { type: port, description: Where the application listens }
`,
  'model/environment/production.yaml': `app:
  host: app.example.com
  port: 80
`,
  [`_overmodel/files/${STARTER_TARGET}`]: `{
  "name": "{{app.name}}",
  "url": "{{app.url}}",
  "port": {{app.port}}
}
`,
};

function createStarter(app: App): InitReport {
  const dir = app.targetDir;
  const locationOf = (path: string): string => resolve(app.cwd, dir, path);
  const isFree = (path: string): boolean =>
    !thisMachine.write([{ kind: 'expect', location: locationOf(path), bytes: undefined }]).failure;
  const taken = [...new Set([...Object.keys(STARTER), ...PROJECT_FILES, STARTER_TARGET])].filter(
    (path) => !isFree(path),
  );
  const files = Object.entries(STARTER).map(([path, text]) => ({
    location: locationOf(path),
    file: joinPath(dir, path),
    bytes: Buffer.from(text),
    existing: undefined,
  }));
  const hint = 'init never overwrites. Run it in an empty folder, and copy over what you need.';
  const problems = taken.length
    ? taken.map((path) => error('exists', 'This file exists already', { file: joinPath(dir, path), hint }))
    : changeTogether(app, files);
  return { ...conclude(problems), created: problems.length ? [] : files.map(({ file }) => file) };
}

/** Writes a starter project, or nothing if any of its files, or the one that it would apply, is there already. */
export async function init(dir: string): Promise<InitReport> {
  const project = bareProject();
  const app = { ...project.apps[0], targetDir: dir };
  const unfinished = await takeBackUnfinished(project, [app]);
  if (unfinished.length) return { ...conclude(unfinished), created: [] };
  const locked = await withTargetLocks([app], () => createStarter(app));
  return locked.ok ? locked.value : { ...conclude([locked.error]), created: [] };
}
