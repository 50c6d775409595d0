import { LIMITS, type NonEmpty } from '@overmodel/text';
import { toJson } from '../formats/json';
import { toYaml } from '../formats/yaml/serialize';
import { dataOf, readWhole } from '../values/data';
import { scalar, type Data, type Found, type Value } from '../values/value';
import { derive, onValues, tooLong, wrongArgument, type Argument, type Helper } from './helper';

function serializer(as: 'json' | 'yaml', write: (data: Data) => string): Helper {
  const call = ([arg]: NonEmpty<Argument>): Found => {
    const data = dataOf(arg());
    if (data.kind === 'failed') return data;
    const text = derive(as, [data], write(data));
    return text.kind === 'failed' ? text : { ...text, serializes: { as, data } };
  };
  return { usage: `${as} VALUE`, least: 1, most: 1, call };
}

/** `{value: 2}` reads as 2 wherever one value is asked for. */
function ownValueOf(item: Data): Data {
  const [[key, own] = ['', item], other] = item.kind === 'entries' ? item.entries : [];
  return key === 'value' && !other ? own : item;
}

function joinItems(list: Value, separator: Value = scalar('', ',', 'quoted')): Found {
  const data = readWhole(list);
  if (data.kind === 'failed') return data;
  const items =
    data.kind === 'items'
      ? data.items.map(ownValueOf)
      : data.kind === 'entries'
        ? data.entries.map(([, item]) => item)
        : [data];
  if (separator.kind !== 'scalar' || !items.every((item) => item.kind === 'scalar')) {
    return wrongArgument(
      `join needs a list of plain values and a text, and ${list.name} holds more`,
      'Use #each or json.',
    );
  }
  if (separator.text.length * (items.length - 1) > LIMITS.valueLength) return tooLong('join');
  return derive('join', [data, separator], items.map((item) => item.text).join(separator.text));
}

export const COLLECTION_HELPERS: readonly Helper[] = [
  onValues('join LIST SEPARATOR', 1, 2, joinItems),
  serializer('json', toJson),
  serializer('yaml', toYaml),
];
