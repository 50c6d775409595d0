import {
  error,
  failure,
  isNonEmpty,
  LIMITS,
  SPRING_PROFILE_KEY,
  success,
  type MapNode,
  type Node,
  type Pair,
  type Result,
} from '@overmodel/text';
import type { RuleSet } from '../layers/rule-set';
import { maybeSops } from '../sops/sops-file';

const SPRING_RULE = 'profile';

/** A quick look, so that a file under rules that are not given is parsed only if it may have more. */
export function mayHaveOwnRules(text: string): boolean {
  // SOPS may have encrypted a file whole, keys and all.
  if (maybeSops(text)) return true;
  return text.includes('on-profile') || (text.includes('_metadata') && /(?:^|[\s{,."'])rules["']?\s*[:=.]/m.test(text));
}

/** The node at a dotted name, however its keys are nested, and the document without it. */
function takeOut(map: MapNode, name: string): { readonly found: Pair[]; readonly rest: MapNode } {
  const found: Pair[] = [];
  const pairs = map.pairs.flatMap((pair): Pair | [] => {
    if (pair.key === name || pair.key.startsWith(`${name}.`) || pair.key.startsWith(`${name}[`)) {
      found.push({ ...pair, key: pair.key.slice(name.length).replace(/^\./, '') });
      return [];
    }
    if (pair.node.kind !== 'map' || !name.startsWith(`${pair.key}.`)) return pair;
    const inner = takeOut(pair.node, name.slice(pair.key.length + 1));
    found.push(...inner.found);
    return inner.found.length && !inner.rest.pairs.length ? [] : { ...pair, node: inner.rest };
  });
  return { found, rest: { ...map, pairs } };
}

function textsOf(node: Node): string[] | undefined {
  const items = node.kind === 'list' ? node.items : [node];
  return items.length && items.every((item) => item.kind === 'scalar') && items.every(({ text }) => text.trim())
    ? items.map(({ text }) => text.trim().normalize())
    : undefined;
}

/** The document without the keys that give its rules, and each set of rules under which it counts. */
export function ownRulesOf(
  file: string,
  document: MapNode,
): Result<{ readonly document: MapNode; readonly ruleSets: readonly RuleSet[] }> {
  const spring = takeOut(document, SPRING_PROFILE_KEY);
  const metadata = takeOut(spring.rest, '_metadata.rules');
  // A `rules` that is no mapping is somebody's note, and reading the metadata says so.
  const isNote = metadata.found.some(({ key, node }) => !key && node.kind !== 'map');
  const choices: RuleSet[] = [];
  for (const { key, line, node } of isNote
    ? []
    : metadata.found.flatMap((pair) => (!pair.key && pair.node.kind === 'map' ? pair.node.pairs : pair))) {
    const values = textsOf(node);
    if (!values)
      return failure(
        error('bad-metadata', `The rule ${key} of this document has to be a value, or a list of values`, {
          file,
          line,
        }),
      );
    choices.push(values.map((value) => ({ name: key, value })));
  }
  if (isNonEmpty(spring.found)) {
    const profiles = spring.found
      .flatMap(({ node }) => textsOf(node) ?? [''])
      .flatMap((text) => text.split(/\s*[,|]\s*/));
    if (profiles.some((profile) => !/^[^!&()]+$/.test(profile))) {
      const hint =
        'Name the profiles under which it counts, separated by commas, or give the document `_metadata: {rules: …}`.';
      return failure(
        error('bad-metadata', 'A rule cannot stand for a profile that is empty, or has !, & or parentheses', {
          file,
          line: spring.found[0].line,
          hint,
        }),
      );
    }
    choices.push(profiles.map((value) => ({ name: SPRING_RULE, value })));
  }
  const ruleSets = choices.reduce<RuleSet[]>(
    (sets, rules) => sets.flatMap((set) => rules.map((rule) => [...set, rule])).slice(0, LIMITS.combinations),
    [[]],
  );
  return success({ document: isNote ? spring.rest : metadata.rest, ruleSets });
}
