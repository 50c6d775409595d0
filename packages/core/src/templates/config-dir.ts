import { isFolder, joinPath, walk, type Content, type Files } from '@overmodel/model';
import { compile, scan, type Partials, type Syntax, type Template } from '@overmodel/render';
import {
  causeOf,
  decode,
  error,
  failure,
  getOrAdd,
  LIMITS,
  literally,
  PAST,
  placeholderProblem,
  success,
  type Encoding,
  type Problem,
  type ProblemCode,
  type Result,
} from '@overmodel/text';
import { isNoTemplate } from '../inputs/editor-files';
import type { App } from '../project/app';
import { readFileSettings, type FileSettings, type SettingsFile } from './file-settings';

export interface TemplateFile {
  /** Below `files/`, tags and all. */
  readonly path: string;
  readonly file: string;
  readonly settings: FileSettings;
  readonly bytes: Uint8Array;
  readonly executable: boolean;
  /** Only its owner can read it. */
  readonly isPrivate?: boolean;
  /** None for a binary file. */
  readonly content: { readonly template: Template; readonly encoding: Encoding } | undefined;
}

/** What an app's config dir holds. */
export interface ConfigDir {
  readonly app: App;
  readonly templates: readonly TemplateFile[];
  readonly settingsFile?: SettingsFile;
  /** The settings of the folders that `files.yaml` names, by their paths below `files/`. */
  readonly folders?: ReadonlyMap<string, FileSettings>;
  /** A partial is scanned in the syntax of the template that uses it. */
  partials(syntax: Syntax | undefined): Partials;
  readonly problems: readonly Problem[];
}

export const SETTINGS_FILES = ['files.yaml', 'files.yml'];

const LARGEST_BINARY = 2 ** 31 - 1;

/** What lies beside `files/`. */
function namesInConfigDir(files: Files, dir: string): Result<string[]> {
  const root = joinPath(dir, 'files');
  if (!isFolder(files, root)) {
    const hint =
      'Templates go in a files/ folder inside the config dir. Give --config-dir DIR, or configDir in overmodel.yaml.';
    return failure(error('missing-config-dir', 'This folder of templates does not exist', { file: root, hint }));
  }
  try {
    return success(files.list(dir).map(({ name }) => name));
  } catch (cause) {
    return failure(error('unreadable', `This folder cannot be read: ${causeOf(cause)}`, { file: dir }));
  }
}

export function openConfigDir(files: Files, app: App): ConfigDir {
  const problems: Problem[] = [];
  const dir = app.configDir;
  const root = joinPath(dir, 'files');
  const listed = namesInConfigDir(files, dir);
  if (!listed.ok)
    return { app, templates: [], partials: () => openPartials(app, new Map(), undefined), problems: [listed.error] };
  const beside = listed.value;
  const paths = walk(files, root, isNoTemplate, problems);
  const settingsName = SETTINGS_FILES.find((name) => beside.includes(name));
  const settingsFile = settingsName ? readFileSettings(files, joinPath(dir, settingsName), paths, problems) : undefined;
  const settings = settingsFile?.byPath;
  const partialsDir = joinPath(dir, 'partials');
  const partialPaths = beside.includes('partials') ? walk(files, partialsDir, isNoTemplate, problems) : [];
  const partialFiles = new Map(
    partialPaths.map((path) => [path, readTemplate(files, app, partialsDir, path, { syntax: 'none' })]),
  );

  const templates: TemplateFile[] = [];
  for (const path of paths) {
    const template = readTemplate(files, app, root, path, settings?.get(path) ?? {});
    if (template.ok) templates.push(template.value);
    else problems.push(template.error);
  }
  const bySyntax = new Map<Syntax | undefined, Partials>();
  const partials = (syntax: Syntax | undefined): Partials =>
    getOrAdd(bySyntax, syntax, () => openPartials(app, partialFiles, syntax));
  const folders = new Map(
    [...(settings ?? [])].flatMap(([path, own]) => (path.endsWith('/') ? [[path.slice(0, -1), own] as const] : [])),
  );
  return { app, templates, settingsFile, folders, partials, problems };
}

/** One that cannot be read is a problem only where it is included. */
function openPartials(app: App, read: ReadonlyMap<string, Result<TemplateFile>>, syntax: Syntax | undefined): Partials {
  const paths = [...read.keys()];
  const loaded = new Map<string, Result<Template> | undefined>();
  function load(name: string): Result<Template> | undefined {
    const isIt = (one: string): boolean => one.normalize() === name.normalize();
    const path = paths.find(isIt) ?? paths.find((one) => isIt(one.replace(/\.[^./]+$/, '')));
    const found = path === undefined ? undefined : read.get(path);
    if (!found?.ok) return found;
    const { content, file } = found.value;
    if (!content) return failure(error('unreadable', 'This partial is not text', { file }));
    return success(compile(file, content.template.text, syntax, app.hasRequires));
  }
  return {
    names: () => paths.map((path) => path.replace(/(?<=[^/])\.[^./]+$/, '')),
    get: (name) => getOrAdd(loaded, name, () => load(name)),
  };
}

/** The settings that templates would have, for ones that do not exist. */
export function settingsOfPaths(files: Files, dir: string, paths: readonly string[]): Map<string, FileSettings> {
  return new Map(
    SETTINGS_FILES.toReversed().flatMap((name) => [...readFileSettings(files, joinPath(dir, name), paths, []).byPath]),
  );
}

export function templateFile(
  { hasRequires }: App,
  path: string,
  file: string,
  bytes: Uint8Array,
  settings: FileSettings,
  executable: boolean,
): TemplateFile {
  const decoded = decode(bytes);
  const content = decoded && {
    template: compile(file, decoded.text, settings.syntax, hasRequires),
    encoding: decoded.encoding,
  };
  return { path, file, settings, bytes, executable, content };
}

function readTemplate(
  files: Files,
  app: App,
  folder: string,
  path: string,
  settings: FileSettings,
): Result<TemplateFile> {
  const file = joinPath(folder, path);
  const refuse = (code: ProblemCode, why: string): Result<never> => failure(error(code, `This file ${why}`, { file }));
  let content: Content;
  try {
    content = files.read(file, LIMITS.targetBytes);
    if (content.size > LIMITS.targetBytes) {
      if (decode(content.bytes)) return refuse('limit', `is ${PAST.targetBytes} for a text template`);
      if (content.size > LARGEST_BINARY) return refuse('limit', 'is past the limit of 2 GiB for a binary file');
      content = files.read(file, LARGEST_BINARY);
    }
  } catch (cause) {
    return refuse('unreadable', `cannot be read: ${causeOf(cause)}`);
  }
  const placeholder = placeholderProblem(file, content.bytes);
  return placeholder
    ? failure(placeholder)
    : success({
        ...templateFile(app, path, file, content.bytes, settings, content.executable),
        isPrivate: content.isPrivate,
      });
}

/** Text in which each tag stands for any text. Nothing if it has no tag. */
function withAnyValues(text: string): RegExp | undefined {
  const tags = scan(text);
  const literals = [0, ...tags.map(({ end }) => end)].map((from, index) => text.slice(from, tags[index]?.start));
  return tags.length ? new RegExp(`^${literals.map(literally).join('.*')}$`) : undefined;
}

/** For targets that no template makes now: the settings of each template that may have made one, be that gone too. */
export function settingsOfGone(
  files: Files,
  { app, templates, settingsFile }: ConfigDir,
  paths: readonly string[],
): Map<string, FileSettings[]> {
  const named = [...templates.map(({ path }) => path), ...(settingsFile?.entries ?? []).map(({ glob }) => glob.key)];
  const patterns = named.flatMap((name) => {
    const pattern = withAnyValues(name);
    return pattern ? { name, pattern } : [];
  });
  const settings = settingsOfPaths(files, app.configDir, [...paths, ...patterns.map(({ name }) => name)]);
  const makersOf = (path: string): string[] => [
    path,
    ...patterns.filter(({ pattern }) => pattern.test(path)).map(({ name }) => name),
  ];
  return new Map(paths.map((path) => [path, makersOf(path).flatMap((name) => settings.get(name) ?? [])]));
}
