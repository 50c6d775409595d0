import { LIMITS, someOf, type NonEmpty } from '@overmodel/text';
import { toJson } from '../formats/json';
import { toYaml } from '../formats/yaml/serialize';
import { dataOf, readWhole } from '../values/data';
import { isLeftOut, isValue, lengthOf, scalar, type Data, type Found, type Value } from '../values/value';
import { derive, onValues, tooLong, truth, wrongArgument, type Argument, type Helper } from './helper';

function serialized(as: 'json' | 'yaml', found: Found, step?: string): Found {
  if (isLeftOut(found)) return found;
  const data = dataOf(found);
  if (data.kind === 'failed') return data;
  const text = derive(as, [data], as === 'json' ? toJson(data, false, step) : toYaml(data));
  if (text.kind === 'failed') return text;
  return { ...text, serializes: { as, data, step } };
}

function asJson([value, width]: NonEmpty<Argument>): Found {
  const spaces = width?.();
  if (!spaces) return serialized('json', value());
  if (spaces.kind !== 'scalar' || !/^[1-8]$/.test(spaces.text))
    return wrongArgument('json indents by 1 to 8 spaces', 'Write it as: json VALUE 2');
  return serialized('json', value(), ' '.repeat(Number(spaces.text)));
}

/** `{value: 2}` reads as 2 wherever one value is asked for. */
function ownValueOf(item: Data): Data {
  if (item.kind !== 'entries') return item;
  const [only, other] = item.entries;
  if (only?.[0] === 'value' && !other) return only[1];
  return item;
}

function itemsToJoin(data: Data): readonly Data[] {
  if (data.kind === 'items') return data.items.map(ownValueOf);
  if (data.kind === 'entries') return data.entries.map(([, item]) => item);
  return [data];
}

function joinItems(list: Value, separator: Value = scalar('', ',', 'quoted')): Found {
  const data = readWhole(list);
  if (data.kind === 'failed') return data;
  const items = itemsToJoin(data);
  if (separator.kind !== 'scalar' || !items.every((item) => item.kind === 'scalar')) {
    return wrongArgument(
      `join needs a list of plain values and a text, and ${list.name} holds more`,
      'Use #each or json.',
    );
  }
  if (separator.text.length * (items.length - 1) > LIMITS.valueLength) return tooLong('join');
  return derive('join', [data, separator], items.map((item) => item.text).join(separator.text));
}

function split(value: Value, separator: Value = scalar('', ',', 'quoted')): Found {
  if (value.kind !== 'scalar' || separator.kind !== 'scalar' || !separator.text)
    return wrongArgument('split needs a text, and a separator that is not empty', 'Write it as: split NAME ","');
  const texts = value.text ? value.text.split(separator.text, LIMITS.nodes + 1) : [];
  if (texts.length > LIMITS.nodes) return tooLong('split');
  return {
    kind: 'list',
    name: value.name,
    items: texts.map((text, index) => ({
      key: String(index),
      read: () => scalar(value.name, text, 'quoted', value.secret),
    })),
  };
}

/** An item of a list, a key of a group, or a part of a text. */
function contains(whole: Value, part: Value): Found {
  if (part.kind !== 'scalar')
    return wrongArgument(
      `contains looks for a text, but ${part.name} is a ${part.kind}`,
      'Write it as: contains LIST "item"',
    );
  if (whole.kind === 'scalar') return truth(whole.text.includes(part.text));
  if (whole.kind === 'group') return truth(whole.members.some(({ key }) => key === part.text));
  const items = whole.items.map(({ read }) => read());
  const failed = items.find((item) => item.kind === 'failed');
  return failed ?? truth(items.some((item) => item.kind === 'scalar' && item.text === part.text));
}

/** What a key gives that no member has. */
function impliedMember(whole: Value, key: string): Found | undefined {
  const length = key === 'length' && lengthOf(whole);
  if (length) return length;
  if (whole.kind === 'group') return whole.anyMember;
  return undefined;
}

/** A key that is not there has no value, so that `default` and `#if` can take it. */
function lookUpKey([container, ...rest]: NonEmpty<Argument>): Found {
  const [whole, key = whole] = [container(), ...rest.map((arg) => arg())];
  if (!isValue(whole)) return whole;
  if (!isValue(key)) return key;
  if (key.kind !== 'scalar')
    return wrongArgument(
      `lookup needs a text or a number for a key, but ${key.name} is a ${key.kind}`,
      'Write it as: lookup GROUP KEY',
    );
  const members = [...(whole.kind === 'list' ? whole.items : []), ...(whole.members ?? [])];
  const found = members.find((member) => member.key === key.text)?.read() ?? impliedMember(whole, key.text);
  if (found?.kind === 'scalar' && key.secret) return { ...found, secret: true };
  if (found) return found;
  const message = `${whole.name || 'The model'} has no member ${key.secret ? `by the value of ${key.name}` : key.text}`;
  return {
    kind: 'unset',
    name: whole.name,
    describe() {
      const keys = members.map((member) => member.key);
      return { message, hint: `It has: ${someOf(keys, 12) || 'none'}.` };
    },
  };
}

export const COLLECTION_HELPERS: readonly Helper[] = [
  {
    usage: 'lookup GROUP KEY',
    least: 2,
    most: 2,
    acceptsUnset: true,
    takesRoot: true,
    member: 'given',
    call: lookUpKey,
  },
  onValues('split TEXT SEPARATOR', 1, 2, split),
  { ...onValues('contains LIST ITEM', 2, 2, contains), member: 'asked' },
  onValues('join LIST SEPARATOR', 1, 2, joinItems),
  { usage: 'json VALUE [SPACES]', least: 1, most: 2, call: asJson },
  { usage: 'yaml VALUE', least: 1, most: 1, call: ([value]) => serialized('yaml', value()) },
];
