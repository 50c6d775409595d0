import { encryptFor, layerFor, NO_VALUE, parserOfTarget, putValues, type Putting } from '@overmodel/core';
import { plaintextOf, ruleSetKey, unorderedKey, type Layer, type RuleSet } from '@overmodel/model';
import { quoteDelimiters } from '@overmodel/render';
import { getOrAdd, notice, type Result } from '@overmodel/text';
import { placeValues } from '../place-values';
import { circleOfRules } from '../start';
import { valueOfHole, type Importing } from './make-template';
import type { Imported } from './variables';

const PLAIN_HINT =
  'Have git ignore it, or list secrets.recipients in overmodel.yaml and use `overmodel set NAME --secret`.';

/** Puts each new variable into its layers. A secret is encrypted only if `encrypts`, since reading it back would need a key. */
export function store(importing: Importing, variables: readonly Imported[], encrypts: boolean): void {
  const { workspace, draft, copies, problems, notices } = importing;
  const { project } = workspace;
  const layers = new Map<string, Result<Layer>>();
  const puttings = new Map<string, { readonly layer: Layer; readonly all: Putting[] }>();
  const ruleSets = copies.map(({ rules }) => rules);
  const layerOf = (rules: RuleSet, name: string, sensitive: boolean): Result<Layer> =>
    getOrAdd(layers, `${unorderedKey(rules)} ${sensitive}`, () => layerFor(workspace, rules, name, sensitive));

  for (const variable of variables.filter(({ exists }) => !exists)) {
    const { name, holes, secret, isFlag } = variable;
    const values = holes.map((hole) => hole?.written);
    const circleOf = (rules: RuleSet): string =>
      secret ? circleOfRules(project, rules, () => layerOf(rules, name, false)) : '';
    // A flag is off wherever nothing is said.
    const placing = { usual: isFlag ? values.indexOf('false') : undefined, declared: project.declared, circleOf };
    for (const { rules, copy } of placeValues(ruleSets, values, placing)) {
      const hole = holes[copy];
      const hasReaders = circleOf(rules) !== '';
      const found = layerOf(rules, name, secret && !hasReaders);
      if (!found.ok) return void problems.push(found.error);
      const layer = found.value;
      const own = getOrAdd(puttings, `${layer.file} ${ruleSetKey(layer.rules)}`, () => ({ layer, all: [] }));
      if (!hole) {
        own.all.push({ path: name.split('.'), value: NO_VALUE });
        continue;
      }
      const { text, typing } = valueOfHole(variable, hole);
      const stored =
        hasReaders && encrypts
          ? encryptFor(importing, { variable: name, layer }, plaintextOf(text))
          : quoteDelimiters(text, 'both');
      if (stored === undefined) return;
      const quoted =
        typing === 'quoted' && /^(?:[-+]?\d|true$|false$)/i.test(text) && parserOfTarget(copies[0].file) !== undefined;
      own.all.push({ path: name.split('.'), value: { text: stored, quoted } });
      if (secret && !hasReaders)
        notices.push(
          notice('secret-in-git', 'This layer holds secrets as plain text', { file: layer.file, hint: PLAIN_HINT }),
        );
    }
  }
  for (const { layer, all } of puttings.values()) problems.push(...putValues(draft, layer, all));
}
