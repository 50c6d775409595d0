import {
  deprecatedUses,
  hintForPath,
  openModel,
  openWorkspace,
  optionalConfigDirs,
  pathsNamedBy,
  renderAll,
  renderTarget,
  renderText,
  templateFile,
  unmetAndUnused,
  withPrefix,
  type Options,
  type Renderer,
  type Target,
  type Workspace,
} from '@overmodel/core';
import { modelNotices, type Findings } from '@overmodel/model';
import type { FormatName } from '@overmodel/render';
import { conclude, decode, error, isError, notice, someOf, type Report } from '@overmodel/text';
import { joined } from './join';

export interface RenderReport extends Report {
  /** None on failure. A target that is not text has `base64` in the place of `text`. */
  readonly targets: readonly {
    readonly path: string;
    readonly template: string;
    readonly text?: string;
    readonly base64?: string;
  }[];
}

export interface Printed {
  readonly report: RenderReport;
  readonly output?: Uint8Array;
}

interface Made {
  readonly target: Target;
  readonly renderer: Renderer;
}

function secretsIn({ renderer, target }: Made): string[] {
  const segments = renderText(renderer, target)?.segments() ?? [];
  return [...new Set(segments.flatMap(({ secret, value }) => (secret && value?.name) || []))];
}

/** As `get` has it: a secret needs `--show-secrets`, and what only looks like one is printed with a notice. */
function weighSecrets(workspace: Workspace, made: Made, { problems, notices }: Findings): void {
  const { target, renderer } = made;
  if (!target.secret || workspace.options.showSecrets) return;
  const model = workspace.modelFor(renderer.model.rules, { ...renderer.model.use, certainOnly: true });
  const certain = { target, renderer: { ...renderer, model } };
  const { file } = target.template;
  if (renderTarget(certain.renderer, target, target, [])?.secret !== false) {
    const names = someOf(secretsIn(certain), 10);
    const hint = 'Add --show-secrets to print it. If it is no secret, give it the metadata `secret: false`.';
    return void problems.push(
      error('secret', `${target.shown} holds a secret${names && `: ${names}`}`, { file, hint }),
    );
  }
  const hint = 'Give it the metadata `secret: true` or `secret: false`, or add --show-secrets.';
  for (const variable of secretsIn(made))
    notices.push(notice('likely-secret', `${variable} looks like a secret, and is printed`, { file, variable, hint }));
}

function printed(workspace: Workspace, all: readonly Made[], findings: Findings): Printed {
  for (const made of all) weighSecrets(workspace, made, findings);
  const targets = all.map(({ target }) => target);
  const report = conclude(findings.problems, workspace.project, {
    shown: [...findings.notices, ...targets.flatMap(({ notices }) => notices)],
  });
  if (!report.ok) return { report: { ...report, targets: [] } };
  const listed = targets.map(({ shown, template, bytes }) => {
    const text = decode(bytes)?.text;
    return {
      path: shown,
      template: template.file,
      ...(text === undefined ? { base64: Buffer.from(bytes).toString('base64') } : { text }),
    };
  });
  return { report: { ...report, targets: listed }, output: joined(targets) };
}

/** The paths that the patterns name, in their order. Only names are rendered for this. */
function pathsOf(workspace: Workspace, patterns: readonly string[], { problems }: Findings): string[] {
  const shownByPath = new Map<string, string>();
  const named = renderAll(workspace, undefined, ({ config }, _instance, { path, shown }) => {
    shownByPath.set(withPrefix(config.app, path), shown);
    return undefined;
  });
  const paths = patterns.map((given) => pathsNamedBy(workspace.project.apps[0], given, [...shownByPath.keys()]));
  for (const given of named.problems.some(isError) ? [] : patterns.filter((_, at) => !paths[at]?.length)) {
    const hint = hintForPath(given, [...shownByPath.values()]);
    problems.push(error('unknown-target', `${given} is no target under these rules`, { hint }));
  }
  return [...new Set(paths.flat())];
}

/** Every target, or those that the patterns name. The others are not rendered, so their secrets are not needed. */
export function renderToPrint(options: Options, patterns: readonly string[]): Printed {
  const workspace = openWorkspace(options);
  const findings: Findings = { problems: [], notices: [] };
  const paths = patterns.length ? pathsOf(workspace, patterns, findings) : undefined;
  const positionOf = ({ config }: Renderer, path: string): number => paths?.indexOf(withPrefix(config.app, path)) ?? 0;
  const { renderings, problems } = renderAll(workspace, undefined, (renderer, instance, name, own) =>
    positionOf(renderer, name.path) < 0 ? undefined : renderTarget(renderer, instance, name, own),
  );
  // Another target may use a `--set`.
  findings.problems.push(...problems.filter(({ code }) => !paths || code !== 'unused-set'));
  findings.notices.push(...renderings.flatMap(({ wanted }) => wanted.notices));
  const all = renderings.flatMap((renderer) => renderer.wanted.targets.map((target) => ({ renderer, target })));
  all.sort((a, b) => positionOf(a.renderer, a.target.path) - positionOf(b.renderer, b.target.path));
  return printed(workspace, all, findings);
}

const INPUT = '(standard input)';

/** A template that is in no config dir. It has the partials of the project's app, if there is just one. */
export function renderInput(options: Options, bytes: Uint8Array, format: FormatName): Printed {
  const workspace = openWorkspace(options);
  const { model, problems } = openModel(workspace);
  if (!model) return printed(workspace, [], { problems, notices: [] });
  const [app] = workspace.project.apps;
  const [only, other] = optionalConfigDirs(workspace);
  const template = templateFile(app, INPUT, INPUT, bytes, { format }, false);
  const partials = only && !other ? only.partials : () => ({ names: () => [], get: () => undefined });
  const renderer = { config: { app, templates: [template], partials, problems: [] }, model };
  const target = renderTarget(renderer, { template }, { path: INPUT, shown: INPUT }, problems);
  const unmet = unmetAndUnused(workspace, model);
  return printed(workspace, target ? [{ target, renderer }] : [], {
    problems: [...problems, ...unmet.problems],
    notices: [...modelNotices(model, true), ...unmet.notices, ...deprecatedUses(workspace, model, renderer.config)],
  });
}
