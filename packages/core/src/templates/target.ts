import type { Model } from '@overmodel/model';
import { render, soleBytes, type Rendered, type Segment } from '@overmodel/render';
import { encode, encodingDoubt, error, isError, LIMITS, PAST, type Notice, type Problem } from '@overmodel/text';
import { hashOf } from '../record/hash';
import type { ConfigDir, TemplateFile } from './config-dir';
import { lookupFor, scopeOf, type Instance } from './each';

export interface TargetName {
  /** From the target dir. */
  readonly path: string;
  /** As reports give it: after the app's prefix, and with any secret in it masked. */
  readonly shown: string;
}

/** What one file should hold. */
export interface Target extends TargetName, Instance {
  readonly bytes: Uint8Array;
  readonly hash: string;
  readonly secret: boolean;
  /**
   * Only with a secret: the hash of the template, and of where secrets stand in its output. While it stays the same,
   * an old secret on disk lies where the new one goes, and takes as many lines.
   */
  readonly layoutHash?: string;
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
  const { content, file } = template;
  const rendered = renderText(renderer, { template, member, path });
  if (!content || !rendered) {
    const { bytes, secret } = (content && soleBytes(content.template, lookupFor(instance, renderer.model))) ?? {
      bytes: template.bytes,
      secret: false,
    };
    return { path, shown, template, member, bytes, hash: hashOf(bytes), secret, notices: [] };
  }
  problems.push(...rendered.problems);
  // The template's own bytes come through whatever their encoding is; a value's may not.
  const doubt = encodingDoubt(file, { text: content.template.text, encoding: content.encoding });
  const isWideValue = ({ value, text }: Segment): boolean => value !== undefined && /[^\0-\x7f]/.test(text);
  if (doubt && (rendered.problems.length || rendered.segments().some(isWideValue))) problems.push(doubt);
  if (rendered.problems.some(isError)) return undefined;
  const bytes = content.template.tags.length ? encode(rendered.text, content.encoding) : template.bytes;
  if (bytes.length > LIMITS.targetBytes)
    return void problems.push(error('limit', `The output is ${PAST.targetBytes}`, { file }));
  const { secret, notices } = rendered;
  return {
    path,
    shown,
    template,
    member,
    bytes,
    hash: hashOf(bytes),
    secret,
    notices,
    layoutHash: secret ? layoutHashOf(template, rendered) : undefined,
  };
}

function layoutHashOf({ bytes, content }: TemplateFile, rendered: Rendered): string {
  const segments = rendered.segments();
  const partials = new Set(segments.map(({ source }) => source).filter((source) => source !== content?.template));
  const secrets = segments.filter(({ secret }) => secret).map(({ from, text }) => [from, text.split('\n').length]);
  return hashOf(Buffer.from(JSON.stringify([hashOf(bytes), [...partials].map(({ text }) => text), secrets])));
}

/** What the record keeps of the template that made a target. */
export function templateHash({ layoutHash, template }: Target): string {
  return layoutHash ?? hashOf(template.bytes);
}
