import {
  choiceKey,
  COMMAND_KEY,
  type Files,
  FLAG_KEY,
  globMatcher,
  listKey,
  METADATA_KEYS,
  placeInFile,
  readCondition,
  readDocuments,
  splitList,
  textKey,
} from '@overmodel/model';
import { FORMAT_NAMES, SYNTAXES, type Syntax } from '@overmodel/render';
import {
  error,
  nearest,
  warning,
  type Pair,
  type Place,
  type Problem,
  type ScalarNode,
  type Source,
  type Span,
} from '@overmodel/text';
import { MODE_KEY, pairsOf, readKeys, type SettingsOf } from '../project/settings-keys';

const ACCOUNT_KEY = textKey('a name or a numeric id', (text) => /^\w[\w.@$ -]*$/.test(text));

const VARIABLE_KEY = textKey('the name of a variable', (text) => /^[^\s{}<>!]+$/.test(text));

export const FILE_KEYS = {
  syntax: choiceKey(SYNTAXES),
  format: choiceKey(FORMAT_NAMES),
  mode: MODE_KEY,
  owner: ACCOUNT_KEY,
  group: ACCOUNT_KEY,
  when: METADATA_KEYS.when,
  overwrite: FLAG_KEY,
  verify: COMMAND_KEY,
  each: VARIABLE_KEY,
  test: COMMAND_KEY,
  after: COMMAND_KEY,
  write: choiceKey(['replace', 'in-place']),
  own: choiceKey(['file', 'keys', 'block']),
  mergeBy: listKey('the key that names an item, or a list of such keys', splitList),
  block: textKey('a name without spaces, such as db-hosts', (text) => /^(?!.*--)[\w./@-]+$/.test(text)),
  place: choiceKey(['start', 'end']),
  comment: textKey('what starts a comment, and after a space what ends it, such as "//" or "/* */"', (text) =>
    /^\S+(?: \S+)?$/.test(text),
  ),
};

/** What `files.yaml` says of one template. */
export interface FileSettings extends Omit<SettingsOf<typeof FILE_KEYS>, 'when' | 'each'> {
  readonly when?: When;
  readonly each?: NamedVariable;
}

interface NamedVariable {
  readonly name: string;
  readonly place: Place;
  /** Of the value in `files.yaml`. */
  readonly span: Span;
}

/** A name, or an expression. */
export interface When {
  readonly node: ScalarNode;
  readonly place: Place;
  readonly source: Source;
}

/** One key of `files.yaml`. */
export interface SettingsEntry {
  readonly glob: Pair;
  readonly settings: FileSettings;
  readonly matched: readonly string[];
}

export interface SettingsFile extends Source {
  readonly entries: readonly SettingsEntry[];
  /** For each path that an entry matches, and each folder that one names, with a slash after it. Later entries win, key by key. */
  readonly byPath: ReadonlyMap<string, FileSettings>;
}

function readWhen(source: Source, node: ScalarNode, place: Place, problems: Problem[]): When {
  const read = readCondition(node, () => true);
  if (!read.ok) {
    const { message, offset, hint } = read.error;
    const at = placeInFile(source.file, source.text, node, offset);
    problems.push(error('bad-setting', `This \`when\` ${message}`, { ...at, hint }));
  }
  return { node, place, source };
}

function readEntry(source: Source, glob: Pair, paths: readonly string[], problems: Problem[]): SettingsEntry {
  const { file } = source;
  const place = { file, line: glob.line };
  const pairs = pairsOf(file, glob, problems);
  const { when, each, ...rest } = readKeys(file, pairs, FILE_KEYS, problems);
  const [ofWhen, ofEach] = ['when', 'each'].map((key) => pairs.findLast((pair) => pair.key === key)?.node);
  const matched = paths.filter(globMatcher(glob.key));
  if (!matched.length) problems.push(unusedGlob(glob.key, paths, place));
  return {
    glob,
    matched,
    settings: {
      ...rest,
      ...(when && ofWhen?.kind === 'scalar' && { when: readWhen(source, ofWhen, place, problems) }),
      ...(each && { each: { name: each, place, span: ofEach ?? glob } }),
    },
  };
}

function unusedGlob(glob: string, paths: readonly string[], place: Place): Problem {
  const near = nearest(glob, paths) ?? (paths.some(globMatcher(`**/${glob}`)) ? `**/${glob}` : undefined);
  const hint = near ? `Did you mean "${near}"?` : "Globs match the paths below the config dir's files/.";
  return warning('unused-glob', `"${glob}" matches no template`, { ...place, hint });
}

/** Reads `files.yaml` for the templates at these paths. */
export function readFileSettings(
  files: Files,
  file: string,
  paths: readonly string[],
  problems: Problem[],
): SettingsFile {
  const { documents, text = '', problems: unread } = readDocuments(files, file);
  problems.push(...unread);
  const entries = documents
    .flatMap(({ pairs }) => pairs)
    .map((glob) => readEntry({ file, text }, glob, paths, problems));
  const byPath = new Map<string, FileSettings>();
  for (const { glob, matched, settings } of entries) {
    const folder = `${glob.key.replace(/^(?:\.\/)+|\/+$/g, '')}/`;
    const inside = matched.find((one) => one.normalize().startsWith(folder.normalize()));
    const stored = inside && `${inside.split('/', folder.split('/').length - 1).join('/')}/`;
    for (const path of stored ? [...matched, stored] : matched) byPath.set(path, { ...byPath.get(path), ...settings });
  }
  return { file, text, entries, byPath };
}

/** Windows allows no `<` in a name. So a name with a tag for a rule may have braces, whatever the file's syntax is. */
export function syntaxOfName(path: string, { syntax }: FileSettings): Syntax | undefined {
  return syntax === 'angle' && /\{\{[\w ]*@rules\./.test(path) ? 'both' : syntax;
}
