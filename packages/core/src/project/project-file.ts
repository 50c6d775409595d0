import {
  choiceKey,
  ENV_KEY,
  FLAG_KEY,
  listKey,
  readDocuments,
  textKey,
  type Files,
  type KeyTable,
  type RuleDeclaration,
} from '@overmodel/model';
import { error, NOTICE_CODES, NOTICE_LEVELS, type Node, type Pair, type Policy, type Problem } from '@overmodel/text';
import { readApp, type AppSettings } from './declared-apps';
import { readSecretSettings, type WrittenSecrets } from './secret-settings';
import { mappingKey, pairsOf, readKeys, ruleValuesKey, valuesNotAllowed } from './settings-keys';

export const PROJECT_FILES = ['overmodel.yaml', 'overmodel.yml'];

/** Paths are relative to the file. */
export interface ProjectFile {
  /** The oldest release that reads all of the project. */
  readonly requires?: string;
  readonly extends?: string;
  readonly apps?: readonly AppSettings[];
  readonly modelDirs?: readonly string[];
  readonly configDir?: string;
  readonly strict?: boolean;
  readonly rules?: readonly RuleDeclaration[];
  readonly secrets?: WrittenSecrets;
  readonly notices?: Policy['noticeLevels'];
}

const INHERITS = mappingKey('values, each with the value that it inherits, such as {staging: production}');

function readInherits(node: Node): ReadonlyMap<string, string> | undefined {
  const entries = INHERITS.read(node)?.map(
    ({ key, node: parent }) => [key, parent.kind === 'scalar' ? parent.text : ''] as const,
  );
  return entries?.every(([, parent]) => parent) ? new Map(entries) : undefined;
}

function readEnvNames(node: Node): string[] | undefined {
  const names = (node.kind === 'list' ? node.items : [node]).map((item) => ENV_KEY.read(item));
  return names.length && names.every((name) => name !== undefined) ? names : undefined;
}

export const PROJECT_KEYS = {
  requires: textKey("a release in quotes, such as '2.2'", (text) => /^\d+(?:\.\d+){0,2}$/.test(text)),
  modelDirs: listKey('a list of folders', (text) => (text ? [text] : [])),
  configDir: textKey('a folder'),
  strict: FLAG_KEY,
  rules: mappingKey('rule names, each with its settings'),
  notices: mappingKey("codes of notices, each with its level, such as {'*': error}"),
  secrets: mappingKey('`mode`, `keys` and `recipients`'),
  extends: textKey('the path of another overmodel.yaml'),
  apps: mappingKey('names of apps, each with its settings'),
};

export const RULE_KEYS: KeyTable<Omit<RuleDeclaration, 'name'>> = {
  required: FLAG_KEY,
  env: { expected: `${ENV_KEY.expected}, or a list of such names`, read: readEnvNames },
  default: textKey('a value of the rule'),
  values: listKey('a list of the allowed values'),
  inherits: { ...INHERITS, read: readInherits },
  when: ruleValuesKey('{environment: [dev, test]}'),
};

const NOTICE_KEYS = Object.fromEntries(['*', ...NOTICE_CODES].map((code) => [code, choiceKey(NOTICE_LEVELS)]));

export const VERSION = '2.2.0';

const isNewerThanThis = (release: string): boolean => release.localeCompare(VERSION, 'en', { numeric: true }) > 0;

export function readProjectFile(files: Files, file: string, problems: Problem[]): ProjectFile {
  const { documents, problems: unread } = readDocuments(files, file);
  problems.push(...unread);
  const pairs = documents.flatMap((document) => document.pairs);
  const { rules = [], notices = [], secrets = [], apps = [], ...rest } = readKeys(file, pairs, PROJECT_KEYS, problems);
  if (rest.requires && isNewerThanThis(rest.requires)) {
    const place = { file, line: pairs.find(({ key }) => key === 'requires')?.line };
    const message = `This project needs overmodel ${rest.requires}, and this is ${VERSION}`;
    problems.unshift(error('bad-setting', message, { ...place, hint: 'Upgrade overmodel.' }));
  }
  if (apps[0] && rest.configDir)
    problems.push(
      error('bad-setting', 'A project has either a configDir or apps', {
        file,
        line: apps[0].line,
        hint: 'List that config dir as an app too.',
      }),
    );
  return {
    ...rest,
    rules: rules.map((pair) => readRule(file, pair, problems)),
    apps: apps.map((pair) => readApp(file, pair, problems)),
    secrets: readSecretSettings(file, secrets, problems),
    notices: readKeys(file, notices, NOTICE_KEYS, problems),
  };
}

function readRule(file: string, pair: Pair, problems: Problem[]): RuleDeclaration {
  const rule = { ...readKeys(file, pairsOf(file, pair, problems), RULE_KEYS, problems), name: pair.key };
  const { name, values, inherits = new Map<string, string>() } = rule;
  const place = { file, line: pair.line };
  const named = [rule.default, ...inherits.keys()].filter((value) => value !== undefined);
  problems.push(...valuesNotAllowed(name, named, values, place));
  const cycle = [...inherits.keys()].map((start) => cycleFrom(start, inherits)).find(Boolean);
  if (cycle)
    problems.push(error('bad-setting', `The values of ${name} inherit in a cycle: ${cycle.join(' -> ')}`, place));
  return rule;
}

function cycleFrom(start: string, inherits: ReadonlyMap<string, string>): string[] | undefined {
  const chain = [start];
  for (let next = inherits.get(start); next !== undefined && chain.length <= inherits.size; next = inherits.get(next)) {
    chain.push(next);
    if (next === start) return chain;
  }
  return undefined;
}
