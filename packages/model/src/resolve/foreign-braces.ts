import { compile, mayHoldTags, programOf, type Tag } from '@overmodel/render';
import { error, getOrAdd, isNonEmpty, someOf, type Problem } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { placeOfSetting, type Setting } from '../settings/setting';
import type { Resolution } from './resolution';

/** From this many in one file, the cause is the file and not its values. */
const MANY = 5;

/** Whether a value has braces that can be no tag of ours, or that name what is nowhere in the model. */
function looksForeign({ merged }: Resolution, text: string): boolean {
  const template = compile('', text);
  const isUnknown = (tag: Tag): boolean =>
    tag.kind === 'name' && !tag.body.startsWith('@') && !merged.variables.has(tag.body.replace(/\..*/s, ''));
  return (
    template.tags.some((tag) => tag.kind === 'foreign' || isUnknown(tag)) ||
    (template.hasLogic && programOf(template).problems.length > 0)
  );
}

function foreignSettingsOf(resolution: Resolution, layer: Layer): Setting[] {
  const found: { readonly winner: Setting; readonly text: string }[] = [];
  for (const { winner } of resolution.merged.variables.values()) {
    if (winner?.layer !== layer || winner.node.kind !== 'scalar') continue;
    const { text } = winner.node;
    if (mayHoldTags(text) && looksForeign(resolution, text)) found.push({ winner, text });
  }
  // Many values that lack one or two variables are a gap in the model, and each says which.
  const kinds = new Set(
    found.flatMap(({ text }) =>
      compile('', text).tags.map((tag) => (tag.kind === 'name' ? tag.body : `${text}${tag.start}`)),
    ),
  );
  if (found.length < MANY || kinds.size <= 2) return [];
  return found.map(({ winner }) => winner).sort((a, b) => a.line - b.line);
}

/** One problem for a file that is full of another tool's braces, the same for each of those values. */
export function foreignBracesProblem(resolution: Resolution, setting: Setting): Problem | undefined {
  const settings = getOrAdd(resolution.foreignBraces, setting.layer, () =>
    foreignSettingsOf(resolution, setting.layer),
  );
  if (!isNonEmpty(settings) || !settings.includes(setting)) return undefined;
  const message = `${settings.length} values of this file hold braces that overmodel cannot resolve: ${someOf(
    settings.map(({ name }) => name),
    3,
  )}`;
  const hint =
    "If they are another tool's, add `_metadata: {literal: true}` at the top of this file, which makes its tags text,\n" +
    'or `_metadata: {verbatim: true}`, which takes all of it as plain data. So does `verbatim: true` in its entry of modelDirs.\n' +
    'Otherwise define what they name.';
  return error('template-syntax', message, { ...placeOfSetting(settings[0]), hint });
}
