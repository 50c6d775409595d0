import {
  ENV_KEY,
  FLAG_KEY,
  listKey,
  readDocuments,
  textKey,
  type Files,
  type KeyReader,
  type Node,
  type Pair,
  type RuleDeclaration,
} from '@overmodel/model';
import { error, suggest, type Problem } from '@overmodel/render';
import { pairsOf, readKeys } from './settings-keys';

export const PROJECT_FILES = ['overmodel.yaml', 'overmodel.yml'];

/** Paths are relative to the file. */
export interface ProjectFile {
  readonly modelDirs?: readonly string[];
  readonly configDir?: string;
  readonly strict?: boolean;
  readonly rules?: readonly RuleDeclaration[];
}

function readPairs(node: Node): readonly Pair[] | undefined {
  return node.kind === 'map' ? node.pairs : node.kind === 'blank' ? [] : undefined;
}

function readInherits(node: Node): unknown {
  const entries = readPairs(node)?.map(
    ({ key, node: parent }) => [key, parent.kind === 'scalar' ? parent.text : ''] as const,
  );
  return entries?.every(([, parent]) => parent) ? new Map(entries) : undefined;
}

export const PROJECT_KEYS: ReadonlyMap<string, KeyReader> = new Map([
  ['modelDirs', listKey('a list of folders', (text) => (text ? [text] : []))],
  ['configDir', textKey('a folder')],
  ['strict', FLAG_KEY],
  ['rules', { expected: 'rule names, each with its settings', read: readPairs }],
]);

export const RULE_KEYS: ReadonlyMap<string, KeyReader> = new Map([
  ['required', FLAG_KEY],
  ['env', ENV_KEY],
  ['default', textKey('a value of the rule')],
  ['values', listKey('a list of the allowed values')],
  [
    'inherits',
    { expected: 'values, each with the value that it inherits, such as {staging: production}', read: readInherits },
  ],
]);

export function readProjectFile(files: Files, file: string, problems: Problem[]): ProjectFile {
  const { documents, problems: unread } = readDocuments(files, file);
  problems.push(...unread);
  const pairs = documents.flatMap((document) => document.pairs);
  const { rules = [], ...rest } = readKeys<Omit<ProjectFile, 'rules'> & { rules: Pair[] }>(
    file,
    pairs,
    PROJECT_KEYS,
    problems,
  );
  return { ...rest, rules: rules.map((pair) => readRule(file, pair, problems)) };
}

function readRule(file: string, pair: Pair, problems: Problem[]): RuleDeclaration {
  const rule = {
    ...readKeys<RuleDeclaration>(file, pairsOf(file, pair, problems), RULE_KEYS, problems),
    name: pair.key,
  };
  const { name, values, inherits = new Map<string, string>() } = rule;
  const place = { file, line: pair.line };
  for (const value of [...(rule.default === undefined ? [] : [rule.default]), ...inherits.keys()]) {
    if (values && !values.includes(value)) {
      problems.push(
        error('bad-setting', `${value} is not among the values of ${name}`, { ...place, hint: suggest(value, values) }),
      );
    }
  }
  for (const start of inherits.keys()) {
    const chain = [start];
    while (
      inherits.has(chain.at(-1)!) &&
      chain.length <= inherits.size &&
      (chain.length === 1 || chain.at(-1) !== start)
    ) {
      chain.push(inherits.get(chain.at(-1)!)!);
    }
    if (chain.at(-1) !== start) continue;
    problems.push(error('bad-setting', `The values of ${name} inherit in a cycle: ${chain.join(' -> ')}`, place));
    break;
  }
  return rule;
}
