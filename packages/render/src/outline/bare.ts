import type { Data, Scalar, Typing } from '../values/value';
import type { Context, Outline } from './outline';
import type { Slot } from './segment';

const DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** How a boolean or number is written outside quotes. Nothing if the text has to be a string. */
export function bareSpelling(text: string, typing: Typing): string | undefined {
  if (typing === 'string') return undefined;
  if (typing === 'number') return plainNumber(text.replaceAll('_', ''));
  if (typing === 'boolean' || text === 'true' || text === 'false') return text.toLowerCase();
  if (!DECIMAL.test(text)) return undefined;
  // `1e3` is far more often a piece of a hash than a number, unless the model wrote it as floats are written.
  const looksLikeHash = typing === 'plain' && /e/i.test(text) && !/[.+]|e-/i.test(text);
  if (looksLikeHash) return undefined;
  if (typing === 'plain' || String(Number(text)) === text) return text;
  return undefined;
}

/** `007`, `+7`, `.5` and `0x1F` in the spelling that JSON, YAML and TOML share. */
function plainNumber(text: string): string {
  const minus = text.startsWith('-') ? '-' : '';
  if (/^[+-]?0[xob]/i.test(text)) return minus + BigInt(text.replace(/^[+-]/, '')).toString();
  const [matched, whole = '', fraction = '', exponent = ''] = /^[+-]?(\d*)(?:\.(\d*))?(e.*)?$/i.exec(text) ?? [];
  if (matched === undefined) return text;
  return minus + (whole.replace(/^0+/, '') || '0') + (fraction && `.${fraction}`) + exponent;
}

/** Inside a list or group, what the model quoted stays a string: nothing around it says otherwise. */
export function bareMember({ text, typing }: Scalar): string | undefined {
  return typing === 'quoted' ? undefined : bareSpelling(text, typing);
}

/** The slot's value, if the context is that one slot and nothing else. */
export function soleValue({ start, end, slots }: Context): Data | undefined {
  return end - start === 1 ? slots[0].value : undefined;
}

/** A list, a group, or what the `json` or `yaml` helper wrote out. */
export function structureOf(value: Data | undefined): Data | undefined {
  return value?.kind === 'scalar' ? value.serializes?.data : value;
}

/** Call it for a value that is written as a boolean or number. */
export function remarkIfRetyped(outline: Outline, slot: Slot): void {
  const { value } = slot;
  if (value.kind !== 'scalar' || value.typing !== 'quoted' || !value.quotedByChoice) return;
  const type = /^(?:true|false)$/.test(value.text) ? 'boolean' : 'number';
  const message = `${value.name} is quoted in the model, but is written here without quotes, as a ${type}`;
  const hint = `To keep it text, put the tag in quotes or give it \`type: string\`. If it is a ${type}, drop its quotes in the model.`;
  outline.remark(slot, 'retyped-value', message, hint);
}

/** Spells an unquoted context as a boolean or number, if it may be one. Text around a tag counts as quoted. */
export function writeBare(
  outline: Outline,
  context: Context,
  whole: string,
  adapt: (bare: string) => string | undefined = String,
): boolean {
  const sole = soleValue(context);
  const spelled = bareSpelling(whole, sole?.kind === 'scalar' ? sole.typing : 'quoted');
  const bare = spelled && adapt(spelled);
  if (!bare || (!sole && bare !== whole)) return false;
  if (sole) {
    context.slots[0].text = bare;
    remarkIfRetyped(outline, context.slots[0]);
  } else {
    for (const slot of context.slots) slot.text = outline.textOf(slot);
  }
  return true;
}
