import { environmentOverride, lookUpOperand, placeOfSetting, withIndexes, type Model } from '@overmodel/model';
import { isValue, orBinary, type Found } from '@overmodel/render';
import { describePlace, plural, type Place } from '@overmodel/text';
import type { Mask } from '../../masking/mask';

/** A name of an expression, with its value as it may be shown, and where that was set. */
interface Operand extends Place {
  readonly name: string;
  /** None if it has no value. Text is in quotes. */
  readonly value?: string;
}

const LONGEST_SHOWN = 120;

/** A group is not read, since its members may be secrets that nothing has needed. */
function shownValue(found: Found, mask: Mask): string {
  if (found.kind === 'failed') return '(out of reach)';
  if (found.kind === 'group') return `(a group of ${plural(found.members.length, 'member')})`;
  if (found.kind === 'scalar') {
    const text = mask.value({ ...found, members: undefined });
    const isBare =
      text !== found.text || (found.typing !== 'quoted' && found.typing !== 'string' && /^\S+$/.test(text));
    return isBare && !text.includes('\n') ? text : JSON.stringify(text);
  }
  if (found.kind !== 'list') return 'null';
  const items = found.items.map((item) => item.read());
  if (items.some((item) => isValue(item) && (item.kind !== 'scalar' || item.members)))
    return `(a list of ${plural(items.length, 'item')})`;
  return `[${items.map((item) => shownValue(item, mask)).join(', ')}]`;
}

function originOf(model: Model, name: string): Place {
  const variable = model.variables.get(withIndexes(model, name));
  if (!variable) return {};
  const fromEnv = environmentOverride(variable, model.metadata.get(variable.name), model.sources);
  const setting = variable.winner ?? variable.settings.at(-1);
  if (fromEnv) return { file: `$${fromEnv.name}` };
  return setting ? placeOfSetting(setting) : {};
}

/** `model` has to be the one that is guarded, and `mask` its mask. */
export function operandsOf(model: Model, names: readonly string[], mask: Mask): Operand[] {
  // All are resolved first, so that the mask knows every secret among them.
  const all = names.filter(Boolean).map((name) => [name, orBinary(lookUpOperand(model, name))] as const);
  return all.map(([name, found]) => {
    const whole = isValue(found) || found.kind === 'failed' ? shownValue(found, mask) : undefined;
    const value = whole && whole.length > LONGEST_SHOWN ? `${whole.slice(0, LONGEST_SHOWN)}…` : whole;
    return { name: name.replace(/^@/, ''), value, ...originOf(model, name) };
  });
}

export function describeOperand(operand: Operand): string {
  const { name, value, file } = operand;
  return `${name} ${value === undefined ? 'has no value' : `= ${value}`}${file ? ` (${describePlace(operand)})` : ''}`;
}
