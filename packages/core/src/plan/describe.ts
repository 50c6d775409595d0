import { namesSecret, secretPartsOf } from '@overmodel/model';
import {
  asBuffer,
  decode,
  error,
  getOrAdd,
  notice,
  shellWord,
  someOf,
  type Notice,
  type Problem,
} from '@overmodel/text';
import type { Access, Existing } from '../machine/access';
import { isReadableByDefault } from '../machine/accounts';
import { fileOf, type App } from '../project/app';
import { hashOf, sameBytes } from '../record/hash';
import { BLOCK, labelOfPart, partNameOf, partPath } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { mayWriteSecret } from '../uses/may-write-secret';
import { partsIn, renderText, sideOf, templateHash, type Target } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';
import { DELETED } from './part-content';
import { isChanged, type Step } from './step';

/** Whether the file on disk may hold a secret somewhere other than where the new text has one. */
function hidesSecretsAnywhere(
  { path, target }: Step,
  { bytes }: Existing,
  { workspace, config }: Rendering,
  record: TargetRecord,
): boolean {
  const { local, committed = [] } = record.known.get(path) ?? {};
  const underOtherRules = (): boolean =>
    !target || target.secret || mayWriteSecret(config, target.template, workspace.union());
  if (!local) return underOtherRules();
  const hash = hashOf(bytes);
  const position = local.outputs.findIndex((output) => output.hash === hash);
  // An edited file may have started from any output, but most likely from the newest.
  const held = position < 0 ? local.outputs.some((output) => output.secret) : local.outputs[position]?.secret;
  const pulled = position < 0 && committed.some((line) => !local.outputs.some((output) => output.hash === line.hash));
  if (pulled && underOtherRules()) return true;
  if (!target || (!held && !target.secret)) return Boolean(held);
  return (
    position > 0 ||
    record.journal !== undefined ||
    local.template !== templateHash(target) ||
    (position < 0 && !target.secret)
  );
}

export function describeAccess(shown: string, access: Access | undefined): string {
  return `${shown}: ${access?.mode === undefined ? 'its owner or group changes' : `its mode becomes ${access.mode.toString(8).padStart(4, '0')}`}\n`;
}

/** Only what is owned is shown: a block as a file of its own, and a key with its old and its new value. */
function diffOfParts(
  { shown, access }: Step,
  parts: readonly Step[],
  rendering: Rendering,
  record: TargetRecord,
): string {
  const { workspace, config, model } = rendering;
  const changed = parts.filter((part) => isChanged(part) || part.action === 'drift');
  const guarded = workspace.guarded(model);
  const mask = workspace.maskFor(model, guarded);
  const secretPaths = new Map<Target, ReadonlySet<string>>();
  /** Another output's part is not rendered here, and counts as secret. */
  function isSecretAnywhere({ path, target }: Step): boolean {
    const whole = target?.partOf?.whole;
    if (!whole || !rendering.wanted.targets.includes(whole))
      return whole !== undefined || !record.known.get(path)?.local;
    return getOrAdd(secretPaths, whole, () => {
      const rendered = renderText({ config, model: guarded }, whole);
      const own = rendered && partsIn(config.app, whole.template, whole.path, rendered);
      return new Set(own?.ok ? own.value.filter(({ secret }) => secret).map(partPath) : []);
    }).has(path);
  }
  const lines = changed
    .filter(({ path }) => partNameOf(path)?.own !== BLOCK)
    .flatMap((part) => {
      const { path, existing, target } = part;
      const secret =
        isSecretAnywhere(part) || Boolean(record.known.get(path)?.local?.outputs.some((output) => output.secret));
      const [old, label] = [
        existing && existing !== DELETED ? asBuffer(existing.bytes).toString() : undefined,
        labelOfPart(path),
      ];
      const looksSecret = old !== undefined && (namesSecret(label) || secretPartsOf(old).length > 0);
      return [
        old === undefined ? '' : `-${label}: ${mask.typed(old, secret || looksSecret)}\n`,
        target ? `+${label}: ${mask.text(asBuffer(target.bytes).toString(), secret)}\n` : '',
      ];
    });
  const blocks = changed
    .filter(({ path }) => partNameOf(path)?.own === BLOCK)
    .map((part) => {
      const isOwn = !part.target?.partOf || rendering.wanted.targets.includes(part.target.partOf.whole);
      return isOwn ? diffOf(part, rendering, record) : `${shown}: ${labelOfPart(part.path)} changes\n`;
    });
  return (
    (lines.length ? `--- a/${shown}\n+++ b/${shown}\n${lines.join('')}` : '') + blocks.join('') ||
    describeAccess(shown, access)
  );
}

/** A masked, unified diff from what is there to what is wanted. */
export function diffOf(step: Step, rendering: Rendering, record: TargetRecord): string {
  const { shown, target, existing, access, parts } = step;
  if (parts) return diffOfParts(step, parts, rendering, record);
  if (target && existing && sameBytes(existing.bytes, target.bytes)) {
    return describeAccess(shown, access);
  }
  const before = existing && {
    text: decode(existing.bytes)?.text,
    opaque: hidesSecretsAnywhere(step, existing, rendering, record),
  };
  const { workspace, config, model } = rendering;
  const guarded = workspace.guarded(model);
  const after = sideOf({ config, model: guarded }, target);
  // The record knows nothing of what is secret only under other rules.
  const opaque =
    before?.opaque ||
    (after?.segments !== undefined &&
      !target?.secret &&
      record.known.get(step.path)?.local?.template !== (target && templateHash(target)));
  return workspace.maskFor(model, guarded).diff(shown, before && { ...before, opaque }, after);
}

const MOST_LINES = 200;
const LONGEST_LINE = 1000;

/** A message shows enough of a diff to recognise the edit; `overmodel diff` shows all of it. */
function abridge(diff: string): string {
  const lines = diff.trimEnd().split('\n');
  const shown = lines
    .slice(0, MOST_LINES)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  return [
    ...shown,
    ...(lines.length > MOST_LINES
      ? [`… ${lines.length - MOST_LINES} more lines; \`overmodel diff\` shows them all`]
      : []),
  ].join('\n');
}

interface Drifted extends Pick<Step, 'shown' | 'legacy'> {
  readonly target?: Target;
  readonly parts?: readonly Pick<Step, 'path' | 'action'>[];
}

export function driftProblem(
  app: App,
  { shown, legacy, target, parts = [] }: Drifted,
  diff?: string,
  more?: string,
): Problem {
  const word = shellWord(shown);
  const edited = parts.flatMap(({ path, action }) => (action === 'drift' ? labelOfPart(path) : []));
  const hints = [
    legacy &&
      "This rests on the copy that overmodel 1.0.24 kept in the config dir's .files/, which often holds the text from before its last write. If the diff shows no hand edit, accept the file.",
    target?.member === undefined
      ? `To keep the edit, move it into the template or the model: overmodel adopt ${word}`
      : `To keep the edit, make it in the model, or in ${target.template.file}, which makes several targets.`,
    `To replace it, with a backup, apply with: --accept ${word}`,
    more,
  ];
  return error(
    'drift',
    `The contents of ${shown} changed since last time configuration was applied${edited.length ? `, at ${someOf(edited, 8)}` : ''}`,
    {
      file: fileOf(app, shown),
      detail: diff && abridge(diff),
      hint: hints.filter(Boolean).join('\n'),
    },
  );
}

/** What is doubtful in writing one target. */
export function stepNotices(app: App, step: Step): Notice[] {
  const { action, target, access, shown, reverted } = step;
  const isOpen = action === 'create' && target?.secret && access?.mode === undefined && isReadableByDefault();
  const hint = "Put `secrets: { mode: '0600' }` in overmodel.yaml, or give it a `mode` in files.yaml.";
  if (isOpen)
    return [
      notice('open-secret', `${shown} holds a secret, and every user can read it`, {
        file: fileOf(app, shown),
        hint,
      }),
    ];
  return reverted ? [revertedNotice(app, step)] : [];
}

function revertedNotice(app: App, { shown }: Step): Notice {
  return notice('reverted-edit', `${shown} was put back to an earlier output, and is replaced after a backup`, {
    file: fileOf(app, shown),
    hint: 'If the earlier values are right, put them back in the model.',
  });
}
