import { causeOf, isFolder, joinPath, walk, type Content, type Files } from '@overmodel/model';
import {
  compile,
  decode,
  error,
  getOrAdd,
  LIMITS,
  mebibytes,
  type Encoding,
  type Partials,
  type Problem,
  type Syntax,
  type Template,
} from '@overmodel/render';
import { readFileSettings, type FileSettings } from './file-settings';

export interface TemplateFile {
  /** Below `files/`, tags and all. */
  readonly path: string;
  readonly file: string;
  readonly settings: FileSettings;
  readonly bytes: Uint8Array;
  readonly executable: boolean;
  /** None for a binary file. */
  readonly content: { readonly template: Template; readonly encoding: Encoding } | undefined;
}

export interface ConfigDir {
  readonly dir: string;
  readonly templates: readonly TemplateFile[];
  /** A partial is scanned in the syntax of the template that uses it. */
  partials(syntax: Syntax | undefined): Partials;
  readonly problems: readonly Problem[];
}

export const SETTINGS_FILES = ['files.yaml', 'files.yml'];

const EDITOR_FILE =
  /^(?:\.DS_Store|Thumbs\.db|\..+\.sw[a-p]|\.sw[a-p]|.+~|\.#.+|#.+#|.+___jb_(?:tmp|old)___|\..+\.kate-swp|\.overmodel-.+\.tmp)$/;
const LARGEST_BINARY = 2 ** 31 - 1;

export const isNoTemplate = (name: string): boolean => name === '.git' || EDITOR_FILE.test(name);

export function openConfigDir(files: Files, dir: string): ConfigDir {
  const problems: Problem[] = [];
  const root = joinPath(dir, 'files');
  if (!isFolder(files, root)) {
    const hint =
      'Templates go in a files/ folder inside the config dir. Give --config-dir DIR, or configDir in overmodel.yaml.';
    const problem = error('missing-config-dir', 'This folder of templates does not exist', { file: root, hint });
    return { dir, templates: [], partials: () => ({ names: () => [], get: () => undefined }), problems: [problem] };
  }
  const beside = files.list(dir).map(({ name }) => name);
  const paths = walk(files, root, isNoTemplate, problems);
  const settingsName = SETTINGS_FILES.find((name) => beside.includes(name));
  const settings = settingsName ? readFileSettings(files, joinPath(dir, settingsName), paths, problems) : undefined;
  const partialsDir = joinPath(dir, 'partials');
  const partialPaths = beside.includes('partials') ? walk(files, partialsDir, isNoTemplate, problems) : [];

  function read(folder: string, path: string, own: FileSettings): TemplateFile | Problem {
    const file = joinPath(folder, path);
    const content = readTemplate(files, file);
    return 'code' in content ? content : templateFile(path, file, content.bytes, own, content.executable);
  }

  const templates: TemplateFile[] = [];
  for (const found of paths.map((path) => read(root, path, settings?.get(path) ?? {}))) {
    if ('code' in found) problems.push(found);
    else templates.push(found);
  }

  const partials = new Map<Syntax | undefined, Partials>();
  function partialsIn(syntax: Syntax | undefined): Partials {
    const loaded = new Map<string, Template | Problem | undefined>();
    function load(name: string): Template | Problem | undefined {
      const path = partialPaths.includes(name)
        ? name
        : partialPaths.find((one) => one.replace(/\.[^./]+$/, '') === name);
      const found = path === undefined ? undefined : read(partialsDir, path, { syntax });
      if (!found || 'code' in found) return found;
      return found.content?.template ?? error('unreadable', 'This partial is not text', { file: found.file });
    }
    return {
      names: () => partialPaths.map((path) => path.replace(/(?<=[^/])\.[^./]+$/, '')),
      get: (name) => getOrAdd(loaded, name, () => load(name)),
    };
  }

  return {
    dir,
    templates,
    partials: (syntax) => getOrAdd(partials, syntax, () => partialsIn(syntax)),
    problems,
  };
}

/** The settings that a template would have, for one that does not exist yet. */
export function settingsFor(files: Files, dir: string, path: string): FileSettings {
  return (
    SETTINGS_FILES.map((name) => readFileSettings(files, joinPath(dir, name), [path], []).get(path)).find(Boolean) ?? {}
  );
}

export function templateFile(
  path: string,
  file: string,
  bytes: Uint8Array,
  settings: FileSettings,
  executable: boolean,
): TemplateFile {
  const decoded = decode(bytes);
  const content = decoded && { template: compile(file, decoded.text, settings.syntax), encoding: decoded.encoding };
  return { path, file, settings, bytes, executable, content };
}

function readTemplate(files: Files, file: string): Content | Problem {
  try {
    const content = files.read(file, LIMITS.targetBytes);
    if (content.size <= LIMITS.targetBytes) return content;
    if (decode(content.bytes))
      return error('limit', `This file is past the limit of ${mebibytes(LIMITS.targetBytes)} for a text template`, {
        file,
      });
    return content.size > LARGEST_BINARY
      ? error('limit', 'This file is past the limit of 2 GiB for a binary file', { file })
      : files.read(file, LARGEST_BINARY);
  } catch (cause) {
    return error('unreadable', `This file cannot be read: ${causeOf(cause)}`, { file });
  }
}
