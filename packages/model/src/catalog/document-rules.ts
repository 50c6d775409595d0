// The rules that a document gives itself: by `_metadata.rules`, or as Spring does.
import {
  error,
  failure,
  isNonEmpty,
  LIMITS,
  relaxedKey,
  success,
  type MapNode,
  type Node,
  type Pair,
  type Result,
  type ScalarNode,
} from '@overmodel/text';
import { SPRING_RULE, type Condition, type Layer } from '../layers/layer';
import { maybeSops } from '../sops/sops-file';
import { clausesOf } from './profile-expression';

const PLATFORM_RULE = 'platform';

/** `rules` or `when` as a key of any format: before a sign, at the end of a header, after a dot, or as an element. */
const OWN_RULES_KEY = /\b(?:rules|when)["']?\s*[:=.\]]|[.<](?:rules|when)\b/;

/** A quick look, so that a file under rules that are not given is parsed only if it may have more. */
export function mayHaveOwnRules(text: string): boolean {
  // SOPS may have encrypted a file whole, keys and all.
  if (maybeSops(text)) return true;
  if (text.includes('spring') && /activate|profiles/i.test(text)) return true;
  return text.includes('_metadata') && OWN_RULES_KEY.test(text);
}

interface Taken {
  /** Each with the rest of its key. */
  readonly found: Pair[];
  readonly rest: MapNode;
}

interface Taking {
  readonly spell?: (key: string) => string;
  readonly takes?: (pair: Pair) => boolean;
}

/** What stands at or below a dotted name, however its keys are nested, and the document without it. */
function takeOut(map: MapNode, name: string, taking: Taking = {}): Taken {
  const { spell = String, takes = Boolean } = taking;
  const found: Pair[] = [];
  const pairs = map.pairs.flatMap((pair): Pair | [] => {
    const key = spell(pair.key);
    if (key === name || key.startsWith(`${name}.`) || key.startsWith(`${name}[`)) {
      const own = { ...pair, key: key.slice(name.length).replace(/^\./, '') };
      if (!takes(own)) return pair;
      found.push(own);
      return [];
    }
    if (pair.node.kind !== 'map' || !name.startsWith(`${key}.`)) return pair;
    const inner = takeOut(pair.node, name.slice(key.length + 1), taking);
    found.push(...inner.found);
    return inner.found.length && !inner.rest.pairs.length ? [] : { ...pair, node: inner.rest };
  });
  return { found, rest: { ...map, pairs } };
}

const withMembers = (found: readonly Pair[]): Pair[] =>
  found.flatMap((pair) => (!pair.key && pair.node.kind === 'map' ? pair.node.pairs : pair));

/** The `when` at the root of a document. */
export function whenOf(document: MapNode): ScalarNode | undefined {
  const { key, node } = takeOut(document, '_metadata.when').found.at(-1) ?? {};
  return key === '' && node?.kind === 'scalar' && node.text.trim() ? node : undefined;
}

/** Before Spring Boot 2.4, `spring.profiles` was a document's condition. Its members never were. */
export const takeOldProfiles = (document: MapNode): Taken =>
  takeOut(document, 'spring.profiles', {
    takes: ({ key, node }) => /^(?:\[\d+\])?$/.test(key) && (node.kind === 'scalar' || node.kind === 'list'),
  });

function textsOf(node: Node): string[] | undefined {
  const items = node.kind === 'list' ? node.items : [node];
  return items.length && items.every((item) => item.kind === 'scalar') && items.every(({ text }) => text.trim())
    ? items.map(({ text }) => text.trim().normalize())
    : undefined;
}

/** The conditions of which one has to hold. */
type Choice = Result<readonly Condition[]>;

function refuse(file: string, { line }: Pair, message: string, hint?: string): Choice {
  return failure(error('bad-metadata', message, { file, line, hint }));
}

function ofMetadata(file: string, pair: Pair): Choice {
  const values = textsOf(pair.node);
  if (!values)
    return refuse(file, pair, `The rule ${pair.key} of this document has to be a value, or a list of values`);
  return success(values.map((value) => ({ rules: [{ name: pair.key, value }] })));
}

function ofProfiles(file: string, pairs: readonly [Pair, ...Pair[]]): Choice {
  const expressions = pairs.flatMap(({ node }) => textsOf(node) ?? ['']).flatMap((text) => text.split(','));
  const clauses = expressions.map(clausesOf);
  const hint = 'Write profiles with commas, !, & and |. Put brackets where & and | stand together.';
  if (!clauses.every((one) => one !== undefined))
    return refuse(file, pairs[0], 'The profiles of this document are empty, or are no valid expression', hint);
  const asRules = (values: readonly string[]): Condition['rules'] =>
    values.map((value) => ({ name: SPRING_RULE, value }));
  return success(clauses.flat().map(({ all, none }) => ({ rules: asRules(all), unless: asRules(none) })));
}

function ofOtherActivation(file: string, pair: Pair): Choice {
  const [text, second] = textsOf(pair.node) ?? [];
  if (relaxedKey(pair.key) !== 'oncloudplatform' || !text || second) {
    const hint = 'Its conditions can be on-profile, and on-cloud-platform with one value.';
    return refuse(file, pair, 'This document has a condition under spring.config.activate that is not known', hint);
  }
  const rule = { name: PLATFORM_RULE, value: text.toLowerCase().replaceAll('_', '-') };
  return success([rule.value === 'none' ? { rules: [], unless: [{ ...rule, value: '' }] } : { rules: [rule] }]);
}

interface OwnRules {
  /** Without the keys that give its rules. */
  readonly document: MapNode;
  /** It counts if one of them holds. */
  readonly conditions: readonly Condition[];
  readonly hasProfiles: boolean;
}

export function ownRulesOf({ file, entry }: Layer, document: MapNode): Result<OwnRules> {
  const activation = takeOut(document, 'spring.config.activate', { spell: relaxedKey });
  const old = entry?.rank === undefined ? { found: [], rest: activation.rest } : takeOldProfiles(activation.rest);
  const metadata = takeOut(old.rest, '_metadata.rules');
  // A `rules` that is no mapping is somebody's note, and reading the metadata says so.
  const isNote = metadata.found.some(({ key, node }) => !key && node.kind !== 'map');
  const ofSpring = withMembers(activation.found).filter(({ key, node }) => key || node.kind !== 'blank');
  const isProfile = ({ key }: Pair): boolean => /^onprofile(?:\[\d+\]|\.\d+)?$/.test(relaxedKey(key));
  const profiles = [...ofSpring.filter(isProfile), ...old.found];
  const choices = [
    ...(isNote ? [] : withMembers(metadata.found)).map((pair) => ofMetadata(file, pair)),
    ...(isNonEmpty(profiles) ? [ofProfiles(file, profiles)] : []),
    ...ofSpring.filter((pair) => !isProfile(pair)).map((pair) => ofOtherActivation(file, pair)),
  ];
  let conditions: Condition[] = [{ rules: [] }];
  for (const choice of choices) {
    if (!choice.ok) return choice;
    const joined = ({ rules, unless = [] }: Condition): Condition[] =>
      choice.value.map((one) => ({ rules: [...rules, ...one.rules], unless: [...unless, ...(one.unless ?? [])] }));
    conditions = conditions.flatMap(joined).slice(0, LIMITS.combinations);
  }
  return success({ document: isNote ? old.rest : metadata.rest, conditions, hasProfiles: profiles.length > 0 });
}
