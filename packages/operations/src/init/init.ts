import { lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { PROJECT_FILES, Transaction } from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import { conclude, error, type Report } from '@overmodel/text';

export interface InitReport extends Report {
  readonly created: readonly string[];
}

export const STARTER_TARGET = 'config/example.json';

const STARTER: Readonly<Record<string, string>> = {
  'overmodel.yaml': `modelDirs: [model]
configDir: _overmodel
rules:
  environment:
    values: [development, production]
    default: development
secrets:
  mode: '0600' # of new files that hold one
notices:
  secret-in-git: error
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

/** Writes a starter project, or nothing if any of its files, or the one that it would apply, is there already. */
export function init(dir: string): InitReport {
  const exists = (path: string): boolean => {
    try {
      return lstatSync(resolve(dir, path), { throwIfNoEntry: false }) !== undefined;
    } catch {
      return true;
    }
  };
  const hint = 'init never overwrites. Run it in an empty folder, and copy over what you need.';
  const taken = [...new Set([...Object.keys(STARTER), ...PROJECT_FILES, STARTER_TARGET])].filter(exists);
  const files = Object.entries(STARTER).map(([path, text]) => ({
    location: resolve(dir, path),
    file: joinPath(dir, path),
    bytes: Buffer.from(text),
    existing: undefined,
  }));
  const problems = taken.length
    ? taken.map((path) => error('exists', 'This file exists already', { file: joinPath(dir, path), hint }))
    : Transaction.run((transaction) => files.forEach((file) => transaction.commit(file)));
  return { ...conclude(problems), created: problems.length ? [] : files.map(({ file }) => file) };
}
