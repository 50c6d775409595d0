// An app's `matrix`, and the combinations of rules that it stands for.
import {
  clashProblem,
  declarationOf,
  distinctRuleSets,
  implyingNames,
  isMultiple,
  knownRules,
  splitRules,
  withImplied,
  withoutImplied,
  type Declared,
  type KeyReader,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import {
  error,
  failure,
  LIMITS,
  nearest,
  PAST,
  success,
  type Node,
  type Place,
  type Problem,
  type Result,
} from '@overmodel/text';
import { ruleValuesKey, valuesNotAllowed } from './settings-keys';

/** Rules, each with some values. One without any takes all that it has. */
interface Block {
  readonly choices: ReadonlyMap<string, readonly string[]>;
  /** Where it stands, if it is one of a list of combinations. A `multiple` rule then has all of its values at once. */
  readonly line?: number;
}

export interface Matrix {
  readonly names: readonly string[];
  readonly blocks: readonly Block[];
}

const VALUES_BY_NAME = ruleValuesKey('{environment: [staging, production]}');

function blocksOf(node: Node): (Block | undefined)[] {
  const blockOf = (one: Node, line?: number): Block | undefined => {
    const choices = VALUES_BY_NAME.read(one);
    return choices && { choices, line };
  };
  if (node.kind !== 'list') return [blockOf(node)];
  const names = node.items.flatMap((item) => (item.kind === 'scalar' && item.text ? item.text : []));
  if (names.length && names.length === node.items.length)
    return [{ choices: new Map(names.map((name) => [name, []])) }];
  return node.items.map((item) => blockOf(item, item.line));
}

export const MATRIX_KEY: KeyReader<Matrix> = {
  expected: `${VALUES_BY_NAME.expected}. It may also be a list of rule names, or a list of combinations`,
  read(node) {
    const blocks = blocksOf(node);
    if (!blocks.length || !blocks.every((block) => block !== undefined)) return undefined;
    return { names: [...new Set(blocks.flatMap(({ choices }) => [...choices.keys()]))], blocks };
  },
};

function valuesOf({ choices, line }: Block, name: string, declared: Declared): readonly string[] {
  const values = choices.get(name) ?? [];
  return line !== undefined && isMultiple(declared, name) ? [values.join()] : values;
}

/** The values that it spells out. That of a `multiple` rule may be several. */
export function rulesIn(matrix: Matrix | undefined, declared: Declared): Rule[] {
  return (matrix?.blocks ?? []).flatMap((block) =>
    [...block.choices.keys()].flatMap((name) => valuesOf(block, name, declared).map((value) => ({ name, value }))),
  );
}

/** Whether the layers have to tell the values of some rule in it. */
export function needsLayers({ blocks }: Matrix, declared: Declared): boolean {
  return blocks.some(({ choices }) =>
    [...choices].some(([name, values]) => !values.length && !declarationOf(declared, name)?.values),
  );
}

function allValuesOf(name: string, layers: readonly Layer[], declared: Declared): string[] {
  const { values, default: usual } = declarationOf(declared, name) ?? {};
  const known = knownRules(layers, declared).get(name) ?? [];
  return [...new Set(values ?? [...known, ...(usual === undefined ? [] : [usual])])];
}

/** The set with each of these values that it can have, and with what that implies. */
function withEach(set: RuleSet, name: string, values: readonly string[], declared: Declared): RuleSet[] {
  if (!declared.some(({ implies }) => implies)) return values.map((value) => [...set, { name, value }]);
  const typed = withoutImplied(set, declared);
  const settled = values.map((value) => withImplied([...typed, { name, value }], declared));
  return distinctRuleSets(settled.flatMap(({ rules, clash }) => (clash ? [] : [rules])));
}

/** Only the consistent ones. It stops once they are past the limit. */
function combinationsOfBlock(block: Block, layers: readonly Layer[], declared: Declared): RuleSet[] {
  const names = [...block.choices.keys()];
  const impliers = implyingNames(declared);
  let sets: RuleSet[] = [[]];
  for (const name of new Set([...impliers.filter((one) => names.includes(one)), ...names])) {
    const own = valuesOf(block, name, declared);
    const values = own.length ? own : allValuesOf(name, layers, declared);
    const longer: RuleSet[] = [];
    for (const set of sets) {
      if (longer.length > LIMITS.combinations) break;
      longer.push(...withEach(set, name, values, declared));
    }
    sets = longer;
  }
  return sets.map((rules) => names.flatMap((name) => rules.filter((rule) => rule.name === name)));
}

function withoutValues(name: string, place: Place, layers: readonly Layer[], declared: Declared): Problem {
  const near = nearest(name, knownRules(layers, declared).keys());
  const hint = near && near !== name ? `Did you mean ${near}?` : `List its \`values\` under rules.`;
  return error('bad-setting', `This matrix names ${name}, which has no values`, { ...place, hint });
}

/** Each has just the rules that the matrix names. */
export function combinationsOfMatrix(
  { blocks }: Matrix,
  place: Place,
  layers: readonly Layer[],
  declared: Declared,
): Result<RuleSet[]> {
  const open = blocks.flatMap(({ choices }) => [...choices].flatMap(([name, values]) => (values.length ? [] : name)));
  const empty = open.find((name) => !allValuesOf(name, layers, declared).length);
  if (empty !== undefined) return failure(withoutValues(empty, place, layers, declared));
  const sets = distinctRuleSets(blocks.flatMap((block) => combinationsOfBlock(block, layers, declared)));
  if (sets.length > LIMITS.combinations) return failure(error('limit', `This matrix is ${PAST.combinations}`, place));
  const hint = 'See what its rules imply.';
  return sets.length
    ? success(sets)
    : failure(error('bad-setting', 'This matrix contradicts itself', { ...place, hint }));
}

/** A combination that is spelled out has to exist. */
function contradiction(block: Block, place: Place, declared: Declared): Problem[] {
  const rules = [...block.choices.keys()].map((name) => ({ name, value: valuesOf(block, name, declared)[0] ?? '' }));
  const { clash } = withImplied(rules, declared);
  if (block.line === undefined || !clash || combinationsOfBlock(block, [], declared).length) return [];
  const message = `This combination cannot occur: ${clashProblem(clash).message}`;
  return [error('bad-setting', message, { ...place, line: block.line })];
}

/** What is wrong with a matrix, whatever the layers are. */
export function matrixProblems(matrix: Matrix | undefined, place: Place, declared: Declared): Problem[] {
  if (!matrix) return [];
  const rules = splitRules(rulesIn(matrix, declared), declared);
  const wrong = [
    ...declared.flatMap(({ name, values }) => {
      const own = rules.flatMap((rule) => (rule.name === name ? rule.value : []));
      return valuesNotAllowed(name, [...new Set(own)], values, place);
    }),
    ...matrix.blocks.flatMap((block) => contradiction(block, place, declared)),
  ];
  if (wrong.length || needsLayers(matrix, declared)) return wrong;
  const sets = combinationsOfMatrix(matrix, place, [], declared);
  return sets.ok ? [] : [sets.error];
}
