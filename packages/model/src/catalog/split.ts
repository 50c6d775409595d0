// A file as one layer for each condition that its documents have.
import { getOrAdd, notice, type MapNode, type Notice } from '@overmodel/text';
import type { Documents } from '../documents/read-documents';
import type { KnownNames } from '../expressions/operands';
import { isMultiple, type Declared } from '../layers/declaration';
import type { Condition, Layer } from '../layers/layer';
import { givesRule, hasRule, ruleSetKey, type RuleSet } from '../layers/rule-set';
import { conditionOfDocument } from './conditions';
import { ownRulesOf, takeOldProfiles } from './document-rules';

export interface SomeDocuments extends Documents {
  /** Where each stands in its file, if they are not all that it has. */
  readonly positions?: readonly number[];
}

/** Nothing if that asks two values of a rule that takes one. */
function withCondition(layer: Layer, { rules: more, unless = [] }: Condition, declared: Declared): Layer | undefined {
  let rules: RuleSet = layer.rules;
  for (const rule of more) {
    if (hasRule(rules, rule)) continue;
    if (givesRule(rules, rule.name) && !isMultiple(declared, rule.name)) return undefined;
    rules = [...rules, rule];
  }
  return { ...layer, rules, ...(unless.length > 0 && { unless }) };
}

function oldProfileNotices({ file, entry, isSpring }: Layer, { documents }: Documents): Notice[] {
  if (entry?.rank !== undefined || (documents.length < 2 && !isSpring)) return [];
  const [first] = documents.flatMap((document) => takeOldProfiles(document).found);
  const hint = 'To have it choose documents, write `precedence: entries` in overmodel.yaml.';
  const message = 'spring.profiles is taken as data, so its document counts under every profile';
  return first ? [notice('spring-key', message, { file, line: first.line, hint })] : [];
}

/** The parts of a file that have the same rules, and differ only in their `when`. */
export const keyOfRules = ({ rules, unless = [] }: Layer): string => `${ruleSetKey(rules)}!${ruleSetKey(unless)}`;

export function splitByRules(
  file: Layer,
  given: Documents,
  declared: Declared,
  known: KnownNames,
): Map<Layer, SomeDocuments> {
  const whens = given.documents.map((document) => conditionOfDocument(file, document, known));
  const whensOfFile = whens.flatMap((when) => when?.text ?? []);
  const layer = whensOfFile.length ? { ...file, whensOfFile } : file;
  const read = { ...given, notices: [...given.notices, ...oldProfileNotices(layer, given)] };
  const parts = new Map<string, { layer: Layer; documents: MapNode[]; positions: number[] }>();
  for (const [position, whole] of read.documents.entries()) {
    const own = ownRulesOf(layer, whole);
    if (!own.ok) return new Map([[layer, { ...read, documents: [], problems: [...read.problems, own.error] }]]);
    const { document, conditions, hasProfiles } = own.value;
    for (const one of conditions.flatMap((condition) => withCondition(layer, condition, declared) ?? [])) {
      const when = whens[position];
      const part = getOrAdd(parts, `${keyOfRules(one)}?${when?.text ?? ''}`, () => ({
        layer: when ? { ...one, when } : one,
        documents: [],
        positions: [],
      }));
      if (hasProfiles) part.layer = { ...part.layer, isSpring: true };
      if (part.positions.at(-1) === position) continue;
      part.documents.push(document);
      part.positions.push(position);
    }
  }
  if (!read.documents.length) return new Map([[layer, read]]);
  return new Map([...parts.values()].map(({ layer: part, ...own }) => [part, { ...read, ...own }]));
}
