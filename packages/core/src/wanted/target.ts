import type { Model } from '@overmodel/model';
import { formatOf, render, soleBytes, type FormatName, type Rendered, type Segment } from '@overmodel/render';
import {
  encode,
  encodingDoubt,
  error,
  getOrAdd,
  isError,
  LIMITS,
  PAST,
  placeOf,
  success,
  type Flaw,
  type Notice,
  type Place,
  type Problem,
  type Result,
} from '@overmodel/text';
import type { Side } from '../masking/masked-diff';
import type { App } from '../project/app';
import { hashOf } from '../record/hash';
import { wholeFile, type Owned } from '../record/owned';
import type { ConfigDir, TemplateFile } from '../templates/config-dir';
import { lookupFor, scopeOf, type Instance } from './each';
import { blockIn, blockNameOf, keysIn, type WantedPart } from './parts/fragment';
import { isWideValue, missingBom, callAsText } from './target-notices';

export interface TargetName {
  /** From the target dir. */
  readonly path: string;
  /** As reports give it: after the app's prefix, and with any secret in it masked. */
  readonly shown: string;
}

/** What one file should hold. */
export interface Target extends TargetName, Instance {
  /** The file, unless this stands for one part of it. */
  readonly owned: Owned;
  readonly bytes: Uint8Array;
  readonly hash: string;
  readonly secret: boolean;
  /**
   * Only with a secret: the hash of the template, and of where secrets stand in its output. While it stays the same,
   * an old secret on disk lies where the new one goes, and takes as many lines.
   */
  readonly layoutHash?: string;
  /** Each of its secrets is empty, or a `${NAME}` that another program fills in. */
  readonly hasOnlyBlanks?: boolean;
  /** Where the template owns only parts of its file. `bytes` is then the fragment. */
  readonly parts?: readonly WantedPart[];
  /** Where this stands for one of those: see `inParts`. */
  readonly partOf?: { readonly whole: Target; readonly part: WantedPart };
  readonly notices: readonly Notice[];
}

/** A config dir with the model that its templates are rendered from. */
export interface Renderer {
  readonly config: ConfigDir;
  readonly model: Model;
}

/** Nothing for a binary file. A target does not keep its segments, since they would cost more than rendering again. */
export function renderText(
  { config, model }: Renderer,
  instance: Instance & Pick<Target, 'path'>,
): Rendered | undefined {
  const { template, path } = instance;
  const { content, settings } = template;
  if (!content || soleBytes(content.template, lookupFor(instance, model))) return undefined;

  return render(content.template, model.lookup, {
    format: settings.format,
    path,
    isBlock: settings.own === 'block',
    encoding: content.encoding,
    partials: config.partials(settings.syntax),
    scope: scopeOf(instance, model),
  });
}

export function renderTarget(
  renderer: Renderer,
  instance: Instance,
  { path, shown }: TargetName,
  problems: Problem[],
): Target | undefined {
  const { template, member } = instance;
  const { content, file, settings } = template;
  const rendered = renderText(renderer, { template, member, path });
  const ownsParts = settings.own !== undefined && settings.own !== 'file';
  const owned = wholeFile(path);
  if (!content || !rendered) {
    if (ownsParts)
      return void problems.push(error('bad-part', 'Only a template of text can own a part of a file', { file }));
    const value = content && soleBytes(content.template, lookupFor(instance, renderer.model));
    const { bytes, secret } = value ?? { bytes: template.bytes, secret: false };
    return { path, shown, owned, template, member, bytes, hash: hashOf(bytes), secret, notices: [] };
  }

  const bytes = encodeOutput(template, content, rendered, problems);
  if (!bytes) return undefined;
  const parts = ownsParts ? partsIn(renderer.config.app, template, path, rendered) : success(undefined);
  if (!parts.ok) return void problems.push(badPart(rendered, parts.error, file, shown));
  const { secret } = rendered;
  const notices = [
    ...rendered.notices,
    ...callAsText(renderer.config.app, renderer.model, template),
    ...missingBom(template, path, rendered),
  ];
  const layoutHash = secret ? layoutHashOf(template, rendered) : undefined;
  return {
    path,
    shown,
    owned,
    template,
    member,
    bytes,
    hash: hashOf(bytes),
    secret,
    notices,
    parts: parts.value,
    layoutHash,
    hasOnlyBlanks: secret && rendered.segments().every(givesNothingAway),
  };
}

const givesNothingAway = ({ secret, value }: Segment): boolean =>
  !secret || (value?.kind === 'scalar' && !value.standIn && /^(?:\$\{[\w.]+:?\})?$/.test(value.text));

function encodeOutput(
  { file, bytes: unchanged }: TemplateFile,
  { template, encoding }: NonNullable<TemplateFile['content']>,
  rendered: Rendered,
  problems: Problem[],
): Uint8Array | undefined {
  problems.push(...rendered.problems);
  // The template's own bytes come through whatever their encoding is; a value's may not.
  const doubt = encodingDoubt(file, { text: template.text, encoding });
  if (doubt && (rendered.problems.length || rendered.segments().some(isWideValue))) problems.push(doubt);
  if (rendered.problems.some(isError)) return undefined;
  const bytes = template.tags.length ? encode(rendered.text, encoding) : unchanged;
  if (bytes.length <= LIMITS.targetBytes) return bytes;
  return void problems.push(error('limit', `The output is ${PAST.targetBytes}`, { file }));
}

/** The place in a template that made an offset of its output. */
export function placeInTemplate(rendered: Rendered, offset: number): Place | undefined {
  const segment = rendered.segments().findLast(({ start }) => start <= offset);
  if (!segment) return undefined;
  const { source, value, from, to, start } = segment;
  return placeOf(source, value ? from : Math.min(to, from + offset - start));
}

function badPart(rendered: Rendered, { offset, cause }: Flaw, file: string, shown: string): Problem {
  const message = `This template cannot own a part of ${shown}: ${cause}`;
  return error('bad-part', message, placeInTemplate(rendered, offset) ?? { file });
}

export const formatOfTemplate = ({ settings, content }: TemplateFile, path: string): FormatName =>
  settings.format ?? formatOf(path, content?.template.text ?? '');

export function partsIn(
  app: App,
  template: TemplateFile,
  path: string,
  rendered: Rendered,
): Result<WantedPart[], Flaw> {
  const { own, block, mergeBy } = template.settings;
  if (own === 'block') return blockIn(path, block ?? blockNameOf(app), rendered);
  return keysIn(path, formatOfTemplate(template, path), rendered, mergeBy);
}

/** The targets as they are planned and recorded: one for each part, with that part's content for its bytes. */
export function inParts(targets: readonly Target[]): readonly Target[] {
  if (!targets.some(({ parts }) => parts)) return targets;
  return targets.flatMap(
    (whole) =>
      whole.parts?.map((part): Target => {
        const bytes = Buffer.from(part.content);
        return {
          ...whole,
          owned: part.owned,
          bytes,
          hash: hashOf(bytes),
          secret: part.secret,
          parts: undefined,
          partOf: { whole, part },
        };
      }) ?? whole,
  );
}

function layoutHashOf({ bytes, content }: TemplateFile, rendered: Rendered): string {
  const segments = rendered.segments();
  const partials = new Set(segments.map(({ source }) => source).filter((source) => source !== content?.template));
  const secrets = segments.filter(({ secret }) => secret).map(({ from, text }) => [from, text.split('\n').length]);
  return hashOf(Buffer.from(JSON.stringify([hashOf(bytes), [...partials].map(({ text }) => text), secrets])));
}

const templateHashes = new WeakMap<TemplateFile, string>();

/** What the record keeps of the template that made a target. */
export function templateHash({ layoutHash, template }: Target): string {
  return layoutHash ?? getOrAdd(templateHashes, template, () => hashOf(template.bytes));
}

export function sideOf(renderer: Renderer, target: Target | undefined): Side | undefined {
  const rendered = target && renderText(renderer, target);
  return target && { text: rendered?.text, segments: rendered?.secret ? rendered.segments() : undefined, rendered };
}
