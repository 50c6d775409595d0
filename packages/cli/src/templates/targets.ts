import type { Model } from '@overmodel/model';
import {
  compile,
  dottedName,
  encode,
  encodingDoubt,
  error,
  formatOf,
  isError,
  isTrue,
  LIMITS,
  manageable,
  mayHoldTags,
  problemsOf,
  render,
  TARGET_TOO_BIG,
  warning,
  type Problem,
  type Rendered,
  type Span,
} from '@overmodel/render';
import { posix } from 'node:path';
import { hashOf } from '../record/hash';
import { maskSpans } from '../secrets/mask';
import type { ConfigDir, TemplateFile } from './config-dir';
import { pathFault } from './target-path';

/** What one file should hold. */
export interface Target {
  /** From the target dir. */
  readonly path: string;
  /** The path with any secret in it masked. */
  readonly shown: string;
  readonly template: TemplateFile;
  readonly bytes: Uint8Array;
  readonly hash: string;
  /** None for a binary file. It renders again: keeping every span of every target would cost more than it saves. */
  readonly rendered: (() => Rendered) | undefined;
  readonly secret: boolean;
}

export interface Targets {
  readonly targets: readonly Target[];
  /** Folders that a `.gitkeep` asks for. */
  readonly folders: readonly Name[];
  /** The paths of templates that did not render. Their targets are not orphans. */
  readonly failed: readonly string[];
  readonly problems: readonly Problem[];
}

export function renderTargets(config: ConfigDir, model: Model): Targets {
  const targets: Target[] = [];
  const folders: Name[] = [];
  const failed: string[] = [];
  const problems: Problem[] = [];
  const owners = new Map<string, TemplateFile>();
  for (const template of config.templates) {
    if (!isWanted(template, model, problems)) continue;
    const name = renderName(template, model, problems);
    if (template.path === '.gitkeep' || template.path.endsWith('/.gitkeep')) {
      if (name?.path.includes('/')) folders.push({ path: posix.dirname(name.path), shown: posix.dirname(name.shown) });
      continue;
    }
    const target = renderTarget(
      config,
      template,
      name ?? { path: template.path, shown: template.path },
      model,
      problems,
    );
    if (!name || !target) failed.push(name?.path ?? template.path);
    if (!name) continue;
    const rival = owners.get(pathKey(name.path));
    if (rival) problems.push(collision(template, rival, `both make ${name.shown}`));
    else if (target) targets.push(target);
    owners.set(pathKey(name.path), template);
  }
  for (const [key, template] of owners) {
    for (let cut = key.indexOf('/'); cut > 0; cut = key.indexOf('/', cut + 1)) {
      const rival = owners.get(key.slice(0, cut));
      if (rival) problems.push(collision(template, rival, 'make a folder and a file of one name'));
    }
  }
  return { targets, folders, failed, problems: manageable(problems) };
}

/** Paths with one key are one file, on the file systems that this platform usually has. */
export function pathKey(path: string): string {
  return process.platform === 'darwin' || process.platform === 'win32' ? path.normalize().toLowerCase() : path;
}

export function collision(template: TemplateFile, rival: TemplateFile, clash: string): Problem {
  const hint = 'Rename one, or give each a `when` in files.yaml.';
  return error('duplicate-target', `This template and ${rival.file} ${clash}`, { file: template.file, hint });
}

function isWanted({ settings: { when } }: TemplateFile, model: Model, problems: Problem[]): boolean {
  if (!when) return true;
  const found = model.lookup(dottedName(when.name));
  if (found.kind === 'failed') problems.push(...problemsOf(found));
  if (found.kind === 'missing') {
    const { message, hint } = found.describe();
    problems.push(
      warning('undefined-variable', `${message}, so it counts as false`, { ...when.place, hint, variable: found.name }),
    );
  }
  return isTrue(found);
}

export type Name = Pick<Target, 'path' | 'shown'>;

function renderName({ path, file, settings }: TemplateFile, model: Model, problems: Problem[]): Name | undefined {
  let name = { path, shown: path };
  if (mayHoldTags(path)) {
    const rendered = render(compile('', path, settings.syntax), model.lookup);
    for (const problem of rendered.problems) {
      const { line: _line, column: _column, ...rest } = problem;
      problems.push(
        problem.file ? problem : { ...rest, file, message: `${problem.message}, in the name of this template` },
      );
    }
    if (rendered.problems.some(isError)) return undefined;
    name = { path: rendered.text, shown: maskSpans(rendered) };
  }
  const fault = pathFault(name.path);
  if (!fault) return name;
  const hint =
    name.path === path ? 'Rename the template.' : "Check the values of the variables in the template's name.";
  problems.push(error('unsafe-path', `The target's path ${JSON.stringify(name.shown)} ${fault}`, { file, hint }));
  return undefined;
}

export function renderTarget(
  config: ConfigDir,
  template: TemplateFile,
  name: Name,
  model: Model,
  problems: Problem[],
): Target | undefined {
  const { content, settings } = template;
  const { path, shown } = name;
  if (!content)
    return {
      path,
      shown,
      template,
      bytes: template.bytes,
      hash: hashOf(template.bytes),
      rendered: undefined,
      secret: false,
    };
  const format = settings.format ?? formatOf(path, content.template.text);
  const options = { format, encoding: content.encoding, partials: config.partials(settings.syntax) };
  const again = (): Rendered => render(content.template, model.lookup, options);
  const rendered = again();
  problems.push(...rendered.problems);
  // The template's own bytes come through whatever their encoding is; a value's may not.
  const doubt = encodingDoubt(template.file, { text: content.template.text, encoding: content.encoding });
  const isForeign = ({ value, start, end }: Span): boolean =>
    value !== undefined && /[^\0-\x7f]/.test(rendered.text.slice(start, end));
  if (doubt && (rendered.problems.length || rendered.spans().some(isForeign))) problems.push(doubt);
  if (rendered.problems.some(isError)) return undefined;
  const bytes = content.template.tags.length ? encode(rendered.text, content.encoding) : template.bytes;
  if (bytes.length <= LIMITS.targetBytes)
    return { path, shown, template, bytes, hash: hashOf(bytes), rendered: again, secret: rendered.secret };
  problems.push(
    error('limit', TARGET_TOO_BIG, {
      file: template.file,
    }),
  );
  return undefined;
}

/**
 * The hash of the template, and of where secrets stand in its output. While it stays the same, an old secret on
 * disk lies where the new one goes, and takes as many lines.
 */
export function templateHash(target: Target): string {
  const { template } = target;
  const own = hashOf(template.bytes);
  if (!target.secret) return own;
  const rendered = target.rendered!();
  const spans = rendered.spans();
  const partials = new Set(spans.map(({ source }) => source).filter((source) => source !== template.content!.template));
  const secrets = spans
    .filter((span) => span.secret)
    .map(({ from, start, end }) => [from, rendered.text.slice(start, end).split('\n').length]);
  return hashOf(Buffer.from(JSON.stringify([own, [...partials].map(({ text }) => text), secrets])));
}
