// A project as an editor has it at one moment. A file that is broken stands as it was when it last parsed.
import { isAbsolute } from 'node:path';
import {
  everyRuleSet,
  fileKey,
  influencesIn,
  openWorkspace,
  optionalConfigDirs,
  setNamer,
  SETTINGS_FILES,
  templateFile,
  typedPathFrom,
  UseIndex,
  withUnsaved,
  type ConfigDir,
  type OpenText,
  type OpenTexts,
  type Options,
  type Workspace,
} from '@overmodel/core';
import {
  joinPath,
  parserFor,
  readDocuments,
  readText,
  ruleSetKey,
  selectLayers,
  type Files,
  type Layer,
  type Model,
  type RuleSet,
} from '@overmodel/model';
import { getOrAdd, groupsOf, isError, once, parseDocuments, type Problem } from '@overmodel/text';

/** What a file is to a project. `file` is its path from the project's folder. */
export type Role = { readonly file: string } & (
  { readonly kind: 'layer'; readonly layer: Layer } | { readonly kind: 'project' | 'template' | 'partial' | 'settings' }
);

export interface Broken {
  readonly problems: readonly Problem[];
  /** What stands in its place, if anything can. */
  readonly standIn?: OpenText;
  /** No version of it has parsed. */
  readonly isUnknown: boolean;
}

export interface Sight {
  readonly options: Options;
  readonly disk: Files;
  readonly texts: OpenTexts;
  /** By `fileKey`. A view adds to it. */
  readonly lastGood: Map<string, string>;
}

/** Rule combinations beyond these are not merged for one answer. */
export const MOST_MODELS = 24;

/** Past this many files times combinations, a whole validation takes longer than a pause in typing. */
const LARGE = 1000;

const settingsFilesOf = ({ project }: Workspace): string[] =>
  project.apps.flatMap(({ configDir }) => SETTINGS_FILES.map((name) => joinPath(configDir, name)));

/** While a project file is broken, it is not known which the others are. */
function errorsByFile(workspace: Workspace): Problem[][] {
  const { project, catalog, files } = workspace;
  const ofSettings = project.problems.filter((one) => isError(one) && project.settingsFiles.includes(one.file ?? ''));
  const all = ofSettings.length
    ? ofSettings
    : [
        ...catalog.layers.flatMap((layer) => catalog.read(layer).problems),
        ...settingsFilesOf(workspace).flatMap((file) =>
          readDocuments(files, file).problems.filter(({ code }) => code === 'syntax'),
        ),
      ];
  return groupsOf(all.filter(isError), ({ file }) => file).map((own) => [...own]);
}

function textIn(files: Files, file: string): string | undefined {
  const read = readText(files, file);
  return read.ok ? read.value.text : undefined;
}

function emptyText(file: string): string | undefined {
  const parser = parserFor(file);
  return ['', '{}', '<model/>'].find((text) => parser && parseDocuments(parser, text).ok);
}

export class View {
  readonly workspace: Workspace;
  /** By `fileKey`. */
  readonly broken = new Map<string, Broken>();
  /** A file that never parsed may be the one that marks a value as secret. */
  private masksAll = false;
  private readonly roles = new Map<string, Role>();
  private readonly models = new Map<string, Model>();
  private configDirs: readonly ConfigDir[] | undefined;
  private useIndex: UseIndex | undefined;

  readonly combinations = once(() =>
    everyRuleSet(this.workspace, []).map((rules) => {
      const { catalog, project } = this.workspace;
      return { rules, layers: selectLayers(catalog.layers, rules, project.declared) };
    }),
  );
  readonly nameOfSet = once(() => setNamer(this.combinations().map(({ rules }) => rules)));
  readonly influences = once(() => influencesIn(this.workspace));

  constructor(private readonly sight: Sight) {
    const { options, disk, texts } = sight;
    const standing: OpenTexts = {
      get: (key) => this.broken.get(key)?.standIn ?? texts.get(key),
      values: () => texts.values(),
    };
    const files = withUnsaved(disk, standing);
    const tried = new Map<string, Set<string | undefined>>();
    do this.workspace = openWorkspace({ ...options, files });
    while (errorsByFile(this.workspace).filter((problems) => this.replace(problems, tried)).length);
    this.noteFiles();
  }

  get isLarge(): boolean {
    const count = this.workspace.catalog.layers.length + this.configs().flatMap(({ templates }) => templates).length;
    return count * this.combinations().length > LARGE;
  }

  keyOf(file: string): string {
    return fileKey(this.workspace.files.absolute(file));
  }

  textOf(file: string): string {
    return textIn(this.workspace.files, file) ?? '';
  }

  roleOf(key: string): Role | undefined {
    return this.roles.get(key) ?? this.roleInConfigDir(key);
  }

  configs(): readonly ConfigDir[] {
    return (this.configDirs ??= this.workspace.unusable ? [] : optionalConfigDirs(this.workspace));
  }

  index(): UseIndex {
    return (this.useIndex ??= new UseIndex(this.workspace, this.configs()));
  }

  /** For what is shown: what is secret under any rules is secret in it. */
  modelUnder(rules: RuleSet): Model {
    const key = ruleSetKey(rules);
    const alsoSecret = this.masksAll ? (): boolean => true : this.workspace.isSecretAnywhere;
    const model = this.models.get(key) ?? this.workspace.modelFor(rules, { anyRules: true, alsoSecret });
    this.models.delete(key);
    this.models.set(key, model);
    for (const oldest of [...this.models.keys()].slice(0, -MOST_MODELS)) this.models.delete(oldest);
    return model;
  }

  /** It costs less, and is as careful as `validate`. */
  plainModelUnder(rules: RuleSet): Model {
    return this.masksAll ? this.modelUnder(rules) : this.workspace.modelFor(rules, { anyRules: true });
  }

  modelsAtHand(): Model[] {
    return [...this.models.values()];
  }

  /** An edit of a template or a partial leaves the models as they are. */
  readAgain({ kind, file }: Role): void {
    const { files } = this.workspace;
    const isKnown =
      kind === 'template' && this.configDirs?.some(({ templates }) => templates.some((one) => one.file === file));
    const withNew = (config: ConfigDir): ConfigDir => ({
      ...config,
      templates: config.templates.map((one) =>
        one.file === file
          ? templateFile(config.app, one.path, file, files.read(file, Infinity).bytes, one.settings, one.executable)
          : one,
      ),
    });
    this.configDirs = isKnown ? this.configDirs?.map(withNew) : undefined;
    this.useIndex = undefined;
  }

  /** Gives a broken file its next stand-in, and says whether there was one. */
  private replace(problems: readonly Problem[], tried: Map<string, Set<string | undefined>>): boolean {
    const { file = '' } = problems[0] ?? {};
    const { project, files } = this.workspace;
    if (!file || project.inputs.mounts.locate(file)) return false;
    const [key, current] = [this.keyOf(file), textIn(files, file)];
    const earlier = getOrAdd(tried, key, () => new Set([undefined])).add(current);
    const good = [this.sight.lastGood.get(key), textIn(this.sight.disk, file)].find((one) => !earlier.has(one));
    const empty = project.settingsFiles.includes(file) ? undefined : emptyText(file);
    const text = good ?? (earlier.has(empty) ? undefined : empty);
    earlier.add(text);
    if (good === undefined) this.masksAll ||= [...earlier].some((one) => /secret/i.test(one ?? ''));
    this.broken.set(key, {
      problems: this.broken.get(key)?.problems ?? problems,
      standIn: text === undefined ? this.broken.get(key)?.standIn : { path: files.absolute(file), text },
      isUnknown: good === undefined,
    });
    return text !== undefined;
  }

  private noteFiles(): void {
    const { project, catalog } = this.workspace;
    const roles: Role[] = [
      ...catalog.layers.map((layer): Role => ({ kind: 'layer', file: layer.file, layer })),
      ...settingsFilesOf(this.workspace).map((file): Role => ({ kind: 'settings', file })),
      ...project.settingsFiles.map((file): Role => ({ kind: 'project', file })),
    ];
    for (const role of roles.filter(({ file }) => !project.inputs.mounts.locate(file))) {
      const key = this.keyOf(role.file);
      this.roles.set(key, role);
      const text = role.kind === 'layer' ? catalog.read(role.layer).text : textIn(this.workspace.files, role.file);
      if (text !== undefined && !this.broken.has(key)) this.sight.lastGood.set(key, text);
    }
  }

  private roleInConfigDir(key: string): Role | undefined {
    const own = this.sight.texts.get(key)?.path;
    for (const { configDir } of own ? this.workspace.project.apps : [])
      for (const [kind, name] of [
        ['template', 'files'],
        ['partial', 'partials'],
      ] as const) {
        const folder = joinPath(configDir, name);
        const path = typedPathFrom(this.workspace.files.absolute(folder), own ?? '');
        if (!path.startsWith('../') && !isAbsolute(path)) return { kind, file: joinPath(folder, path) };
      }
    return undefined;
  }
}
