import { getOrAdd } from '../collections/memo';
import { NOWHERE, type ListNode, type MapNode, type Node, type ScalarNode } from '../documents/node';
import { jsonParser, parseStrictJson } from '../parsers/json/json';
import { TEXT_KEY } from '../parsers/xml-elements';

// A step of a path that picks an item of a list by some of its fields. It is spelled as JSON: [{"name":"web"}].

export function itemKey(fields: readonly (readonly [name: string, value: ScalarNode])[]): string {
  const spelled = ({ text, quoted }: ScalarNode): string =>
    !quoted && /^(?:-?(?:0|[1-9]\d*)|true|false)$/.test(text) ? text : JSON.stringify(text);
  return `[{${fields.map(([name, value]) => `${JSON.stringify(name)}:${spelled(value)}`).join()}}]`;
}

export const isItemKey = (key: string): boolean => key.startsWith('[{') && Array.isArray(parseStrictJson(key));

/** The item that has just the fields of the key. */
export function itemOfKey(key: string): MapNode {
  const parsed = jsonParser.parse(key.slice(1, -1), () => undefined);
  const [item] = parsed.ok ? parsed.value : [];
  return item?.kind === 'map' ? item : { kind: 'map', ...NOWHERE, pairs: [] };
}

/** A field that is a single value. In XML, that may be a child element with text. */
export function fieldOf(item: Node, name: string): ScalarNode | undefined {
  const node = item.kind === 'map' ? item.pairs.findLast(({ key }) => key === name)?.node : undefined;
  if (node?.kind === 'list' && node.items.length === 1) return node.items[0] && fieldOf(node.items[0], TEXT_KEY);
  return node?.kind === 'scalar' ? node : undefined;
}

const indexes = new WeakMap<ListNode, Map<string, Map<string, Node[]>>>();

/** All the items that a key fits. */
export function itemsNamed(list: ListNode, key: string): readonly Node[] {
  const wanted = itemOfKey(key);
  const names = wanted.pairs.map((pair) => pair.key);
  const textsOf = (item: Node): string => JSON.stringify(names.map((name) => fieldOf(item, name)?.text));
  const byFields = getOrAdd(indexes, list, () => new Map<string, Map<string, Node[]>>());
  const index = getOrAdd(byFields, JSON.stringify(names), () => {
    const byTexts = new Map<string, Node[]>();
    for (const item of list.items) if (item.kind === 'map') getOrAdd(byTexts, textsOf(item), () => []).push(item);
    return byTexts;
  });
  return index.get(textsOf(wanted)) ?? [];
}

/** What a message calls a path: `images[name=web].tag`. */
export function labelOfKeys(keys: readonly string[]): string {
  const steps = keys.map((key, depth) => {
    if (!isItemKey(key)) return depth ? `.${key}` : key;
    const item = itemOfKey(key);
    const fields = item.pairs.map((pair) => `${pair.key.replace(/^@/, '')}=${fieldOf(item, pair.key)?.text}`);
    return fields.length ? `[${fields.join()}]` : '';
  });
  return steps.join('').replace(`.${TEXT_KEY}`, '');
}
