import { namesSecret, secretPartsOf } from '@overmodel/model';
import { decode, getOrAdd } from '@overmodel/text';
import type { Access, Existing } from '../machine/access';
import type { Mask } from '../masking/mask';
import { hashOf, sameBytes } from '../record/hash';
import { labelOfPart, OwnedMap, wholeFile } from '../record/owned';
import type { Known, TargetRecord } from '../record/record';
import { mayWriteSecret } from '../uses/config-uses';
import { partsIn, renderText, sideOf, templateHash, type Target } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';
import { isChanged, type Step } from './step';

const hadSecret = (local: Known['local']): boolean => local?.outputs.some(({ secret }) => secret) === true;

const pathsWithSecrets = new WeakMap<TargetRecord, ReadonlySet<string>>();

/** Whether a secret was written anywhere into a file. After a change of `own`, the record has that under another name. */
function heldSecret(record: TargetRecord, path: string): boolean {
  const paths = (): Set<string> =>
    new Set([...record.known].flatMap(([owned, { local }]) => (hadSecret(local) ? owned.path : [])));
  return getOrAdd(pathsWithSecrets, record, paths).has(path);
}

/** Whether the file on disk may hold a secret somewhere other than where the new text has one. */
function hidesSecretsAnywhere(
  { owned, target }: Step,
  { bytes }: Existing,
  { workspace, config }: Rendering,
  record: TargetRecord,
): boolean {
  const { local, committed = [] } = record.known.get(owned) ?? {};
  const underOtherRules = (): boolean => !target || target.secret || mayWriteSecret(workspace, config, target.template);
  if (!local) return heldSecret(record, owned.path) || underOtherRules();
  const hash = hashOf(bytes);
  const position = local.outputs.findIndex((output) => output.hash === hash);
  // An edited file may have started from any output, but most likely from the newest.
  const held = position < 0 ? hadSecret(local) : local.outputs[position]?.secret;
  const pulled = position < 0 && committed.some((line) => !local.outputs.some((output) => output.hash === line.hash));
  if (pulled && underOtherRules()) return true;
  if (!target || (!held && !target.secret)) return Boolean(held);
  return (
    position > 0 ||
    record.state.journal !== undefined ||
    local.template !== templateHash(target) ||
    (position < 0 && !target.secret)
  );
}

export function describeAccess(shown: string, access: Access | undefined): string {
  return `${shown}: ${access?.mode === undefined ? 'its owner or group changes' : `its mode becomes ${access.mode.toString(8).padStart(4, '0')}`}\n`;
}

/** Gives a test of whether a part may hold a secret under any rules. Another output's is not rendered here, and may. */
function secretPartTest(
  { workspace, config, model, wanted }: Rendering,
  record: TargetRecord,
): (step: Step) => boolean {
  const byTarget = new Map<Target, OwnedMap<boolean>>();
  function secrecyOfParts(whole: Target): OwnedMap<boolean> {
    const rendered = renderText({ config, model: workspace.guarded(model) }, whole);
    const parts = rendered && partsIn(config.app, whole.template, whole.path, rendered);
    return new OwnedMap(parts?.ok ? parts.value.map(({ owned, secret }) => [owned, secret]) : []);
  }
  return ({ owned, target }) => {
    const local = record.known.get(owned)?.local;
    const whole = target?.partOf?.whole;
    if (hadSecret(local)) return true;
    if (!whole) return !local;
    return (
      !wanted.targets.includes(whole) || getOrAdd(byTarget, whole, () => secrecyOfParts(whole)).get(owned) === true
    );
  };
}

function diffOfKey(
  { owned, value, target }: Step,
  label: string,
  secret: boolean,
  mask: Mask,
  record: TargetRecord,
): string {
  const wanted = target?.partOf?.part.value;
  const added = wanted ? `+${label}: ${mask.text(wanted.exact, secret)}\n` : '';
  if (!value) return added;
  const old = value.exact;
  const mayBeLeft = !record.known.get(owned)?.local && heldSecret(record, owned.path);
  return `-${label}: ${mask.typed(old, secret || mayBeLeft || namesSecret(label) || secretPartsOf(old).length > 0)}\n${added}`;
}

function diffOfBlock(step: Step, rendering: Rendering, record: TargetRecord): string {
  const { shown, path, target, around, replacesFile } = step;
  if (!replacesFile) return diffOf(step, rendering, record);
  if (target && around && sameBytes(around.bytes, target.bytes)) return `${shown}: its lines become a block\n`;
  return diffOf({ ...step, owned: wholeFile(path), existing: around }, rendering, record);
}

/** Only what is owned is shown: a block as a file of its own, and a key with its old and its new value. */
function diffOfParts(
  { shown, access }: Step,
  parts: readonly Step[],
  rendering: Rendering,
  record: TargetRecord,
): string {
  const { workspace, model, wanted } = rendering;
  const mask = workspace.maskFor(model, workspace.guarded(model));
  const isSecret = secretPartTest(rendering, record);
  let [keys, blocks] = ['', ''];
  for (const step of parts.filter((part) => isChanged(part) || part.action === 'drift')) {
    const { owned, target } = step;
    if (owned.kind === 'key') keys += diffOfKey(step, labelOfPart(owned), isSecret(step), mask, record);
    if (owned.kind !== 'block') continue;
    const isOwn = !target?.partOf || wanted.targets.includes(target.partOf.whole);
    blocks += isOwn ? diffOfBlock(step, rendering, record) : `${shown}: ${labelOfPart(owned)} changes\n`;
  }
  return (keys && `--- a/${shown}\n+++ b/${shown}\n${keys}`) + blocks || describeAccess(shown, access);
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
      record.known.get(step.owned)?.local?.template !== (target && templateHash(target)));
  return workspace.maskFor(model, guarded).diff(shown, before && { ...before, opaque }, after);
}
