import {
  choiceKey,
  type Files,
  FLAG_KEY,
  type KeyReader,
  type ModelDir,
  readDocuments,
  type RuleDeclaration,
  textKey,
} from '@overmodel/model';
import { error, NOTICE_CODES, NOTICE_LEVELS, type Policy, type Problem } from '@overmodel/text';
import { APP_KEYS, type AppSettings, readApp } from './declared-apps';
import { ENTRY_KEYS, MODEL_DIRS_KEY, type Precedence, PRECEDENCES, readModelDir } from './model-dirs';
import { readRule, RULE_KEYS } from './rule-settings';
import { readSecretSettings, RECIPIENT_KEYS, SECRET_KEYS, type WrittenSecrets } from './secret-settings';
import { mappingKey, readKeys } from './settings-keys';
import { EXTENDS_KEY, EXTENDS_KEYS, type Located, readExtends } from './source-settings';

export const PROJECT_FILES = ['overmodel.yaml', 'overmodel.yml'];

/** Paths are relative to the file. */
export interface ProjectFile {
  /** The oldest release that reads all of the project. */
  readonly requires?: string;
  readonly extends?: Located;
  readonly apps?: readonly AppSettings[];
  readonly modelDirs?: readonly (ModelDir & Located)[];
  readonly precedence?: Precedence;
  /** Where `precedence` is written. */
  readonly precedenceLine?: number;
  readonly envPrefix?: string;
  readonly configDir?: string;
  readonly strict?: boolean;
  readonly rules?: readonly RuleDeclaration[];
  readonly secrets?: WrittenSecrets;
  readonly notices?: Policy['noticeLevels'];
}

export const PROJECT_KEYS = {
  requires: textKey("a release in quotes, such as '2.2'", (text) => /^\d+(?:\.\d+){0,2}$/.test(text)),
  modelDirs: MODEL_DIRS_KEY,
  precedence: choiceKey(PRECEDENCES),
  envPrefix: textKey('the start of the names of environment variables, such as SHOP_', (text) =>
    /^[A-Za-z_]\w*$/.test(text),
  ),
  configDir: textKey('a folder'),
  strict: FLAG_KEY,
  rules: mappingKey('rule names, each with its settings'),
  notices: mappingKey("codes of notices, each with its level, such as {'*': error}"),
  secrets: mappingKey('`mode`, `keys` and `recipients`'),
  extends: EXTENDS_KEY,
  apps: mappingKey('names of apps, each with its settings'),
};

const NOTICE_KEYS = Object.fromEntries(['*', ...NOTICE_CODES].map((code) => [code, choiceKey(NOTICE_LEVELS)]));

type Keys = Readonly<Record<string, KeyReader>>;

/** By the path to a mapping, with `*` for a name or an index. */
const TABLES = new Map<string, Keys>([
  ['', PROJECT_KEYS],
  ['extends', EXTENDS_KEYS],
  ['notices', NOTICE_KEYS],
  ['secrets', SECRET_KEYS],
  ['secrets recipients *', RECIPIENT_KEYS],
  ['apps *', APP_KEYS],
  ['rules *', RULE_KEYS],
  ['modelDirs *', ENTRY_KEYS],
]);

/** The keys that the mapping at a path of the project file may have. */
export const projectKeysAt = (path: readonly string[]): Keys | undefined =>
  TABLES.get(path.join(' ')) ?? TABLES.get([...path.slice(0, -1), '*'].join(' '));

const VERSION = '2.2.0';

const isNewerThanThis = (release: string): boolean => release.localeCompare(VERSION, 'en', { numeric: true }) > 0;

export function readProjectFile(files: Files, file: string, problems: Problem[]): ProjectFile {
  const { documents, problems: unread } = readDocuments(files, file);
  problems.push(...unread);
  const pairs = documents.flatMap((document) => document.pairs);
  const {
    rules = [],
    notices = [],
    secrets = [],
    apps = [],
    modelDirs,
    extends: base,
    ...rest
  } = readKeys(file, pairs, PROJECT_KEYS, problems);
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
    extends: base === undefined ? undefined : readExtends(file, base, problems),
    modelDirs: modelDirs?.flatMap((item) => readModelDir(file, item, problems)),
    precedenceLine: pairs.findLast(({ key }) => key === 'precedence')?.line,
    rules: rules.map((pair) => readRule(file, pair, problems)),
    apps: apps.map((pair) => readApp(file, pair, problems)),
    secrets: readSecretSettings(file, secrets, problems),
    notices: readKeys(file, notices, NOTICE_KEYS, problems),
  };
}
