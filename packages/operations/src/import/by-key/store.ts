// Puts the variables, and the comments that go with them, into their layers.
import { encryptFor, layerFor, NO_VALUE, putValues, type Editing, type NewValue, type Putting } from '@overmodel/core';
import {
  declarationOf,
  describeRules,
  hasRule,
  isPlaceholder,
  namesSecret,
  plaintextOf,
  ruleSetKey,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { error, getOrAdd, groupsOf, success, type Node, type Result } from '@overmodel/text';
import { placeValues, type Assignment } from '../place-values';
import { circleOfRules } from '../start';
import type { Remark } from './comments';
import type { Hole, HoleValue } from './holes';
import { remarksBeside, takerOf, withNotes, type Note } from './layer-comments';
import { BLANK, metadataOf, newValueOf } from './layer-values';
import { REFERS } from './secrecy';
import { isSealedNode, mapLeaves, needsVerbatim, textNode } from './values';
import { printOfValue, type Variable } from './variables';

interface Filling {
  readonly layer: Layer;
  readonly puttings: Putting[];
  readonly notes: Note[];
}

/** Only YAML can hold every value, with a comment beside it. */
const takesAnything = ({ file, group, entry }: Layer): boolean => /\.ya?ml$/i.test(file) && !group && !entry?.verbatim;

const isVerbatim = ({ values }: Variable): boolean => values.some(({ node }) => node && needsVerbatim(node));

const isWorthHiding = (text: string): boolean => text !== '' && !isPlaceholder(text);

const hasGroups = ({ values }: Variable): boolean => values.some(({ node }) => node?.kind === 'map');

export class Store {
  /** The layers that get a secret as plain text, each with the rules of a copy that has one. */
  readonly inTheClear = new Map<string, RuleSet>();
  private readonly fillings = new Map<string, Filling>();
  private readonly layers = new Map<string, Result<Layer>>();
  private readonly placings = new Map<string, Assignment[]>();
  private readonly circles = new Map<string, string>();
  private readonly remarks: ReadonlyMap<Hole | undefined, readonly Remark[]>;

  /** A secret is encrypted only if `encrypts`, since reading it back would need a key. */
  constructor(
    private readonly editing: Editing,
    remarks: readonly Remark[],
    private readonly encrypts: boolean,
  ) {
    const byHole = new Map<Hole | undefined, Remark[]>();
    for (const remark of remarks) getOrAdd(byHole, remark.hole, () => []).push(remark);
    this.remarks = byHole;
  }

  /** `chosen` are the rules by which a run will choose among the copies. */
  write(variables: readonly Variable[], chosen: readonly RuleSet[]): void {
    const { draft, problems } = this.editing;
    for (const variable of variables) this.add(variable);
    for (const remark of this.remarks.get(undefined) ?? []) this.addLoose(remark);
    this.startLayers(chosen);
    for (const { layer, puttings, notes } of this.fillings.values()) {
      if (puttings.length) problems.push(...putValues(draft, layer, puttings));
      if (notes.length) problems.push(...draft.edit(layer.file, (text) => success(withNotes(layer, text, notes))));
    }
  }

  /** Whoever opens a secret for one copy then knows it for another, which has other recipients. */
  isKnownToOthers({ secret, values }: Variable): boolean {
    const given = secret
      ? values.filter(({ node }) => node && (node.kind !== 'scalar' || isWorthHiding(node.text)))
      : [];
    return groupsOf(given, printOfValue).some(
      (same) => new Set(same.map(({ rules }) => this.circleOf(rules))).size > 1,
    );
  }

  /** A rule whose values are not declared is known only by its layers, so each value needs one. */
  private startLayers(ruleSets: readonly RuleSet[]): void {
    const { workspace, draft } = this.editing;
    const layers = [...workspace.catalog.layers, ...[...this.fillings.values()].map(({ layer }) => layer)];
    const isKnown = (rule: Rule): boolean =>
      declarationOf(workspace.project.declared, rule.name)?.values !== undefined ||
      layers.some(({ rules }) => hasRule(rules, rule));
    for (const rules of ruleSets.filter((one) => !one.every(isKnown))) {
      const { file, heading = '' } = this.fillingOf(rules, false)?.layer ?? {};
      if (file) draft.write(file, Buffer.from(`# Values for ${describeRules(rules)}.\n${heading}`));
    }
  }

  /** `name` is given for a variable that some layer may set already. */
  private layerOf(rules: RuleSet, sensitive: boolean, name = ''): Result<Layer> {
    return getOrAdd(this.layers, `${ruleSetKey(rules)}\0${sensitive}\0${name}`, () =>
      layerFor(this.editing.workspace, rules, name || 'value', sensitive, takesAnything),
    );
  }

  private fillingOf(rules: RuleSet, sensitive: boolean, name?: string): Filling | undefined {
    const found = this.layerOf(rules, sensitive, name);
    if (!found.ok) return void this.editing.problems.push(found.error);
    const layer = found.value;
    return getOrAdd(this.fillings, `${layer.file}\0${ruleSetKey(rules)}`, () => ({ layer, puttings: [], notes: [] }));
  }

  private readonly circleOf = (rules: RuleSet): string =>
    getOrAdd(this.circles, ruleSetKey(rules), () =>
      circleOfRules(this.editing.workspace.project, rules, () => this.layerOf(rules, false)),
    );

  /** Most variables have one of a few patterns of equal values. */
  private placesOf(variable: Variable): Assignment[] {
    const { values, secret, exists, follows } = variable;
    if (exists || follows) return values.map(({ rules }, copy) => ({ rules, copy }));
    const prints = values.map(printOfValue);
    const sorts = values.map(({ node }, copy) => node && String(prints.indexOf(prints[copy] ?? '')));
    const ruleSets = values.map(({ rules }) => rules);
    const placing = {
      declared: this.editing.workspace.project.declared,
      mayUnset: !hasGroups(variable),
      circleOf: secret ? this.circleOf : undefined,
    };
    const key = JSON.stringify([ruleSets.map(ruleSetKey), sorts, placing.mayUnset, secret]);
    return getOrAdd(this.placings, key, () => placeValues(ruleSets, sorts, placing));
  }

  private add(variable: Variable): void {
    const { path, values, exists } = variable;
    const places = this.placesOf(variable);
    const hasBase = places.some(({ rules }) => !rules.length);
    if (!exists && !hasBase) this.fillingOf([], false)?.puttings.push({ path, value: baseValueOf(variable) });
    const notes = variable.wishes.flatMap(({ hole }) => (this.remarks.get(hole) ?? []).filter((one) => one.hole));
    const placed = new Set<Remark>();
    for (const place of places) {
      const value = values[place.copy];
      const takes = takerOf(places, place, this.editing.workspace.project.declared);
      const beside = remarksBeside(notes, place.rules, values, takes);
      if (value) this.addValue(variable, place.rules, value, beside);
      for (const remark of value ? beside : []) placed.add(remark);
    }
    for (const remark of notes) if (!placed.has(remark)) this.addLoose(remark);
    const fields = this.metadataFor(variable, places);
    // In the base, `verbatim` would turn the reference there into text.
    const homes = variable.follows ? values.filter(({ node }) => node).map(({ rules }) => rules) : [[]];
    for (const rules of fields.length ? homes : [])
      this.fillingOf(rules, false)?.puttings.push({ path, value: metadataOf(fields), isMetadata: true });
  }

  private metadataFor(variable: Variable, places: readonly Assignment[]): [key: string, text: string][] {
    const { name, exists, secret } = variable;
    const fields: [string, string][] = [];
    if (isVerbatim(variable) && !this.wasVerbatim(variable)) fields.push(['verbatim', 'true']);
    const overlaps =
      exists || variable.follows !== undefined || new Set(places.map(({ rules }) => rules.length)).size > 1;
    if (fields.length && overlaps && hasGroups(variable)) fields.push(['merge', 'replace']);
    // The name of a secret in a store would be taken for the secret.
    if (!exists && !secret && REFERS.test(name) && namesSecret(name)) fields.push(['secret', 'false']);
    return fields;
  }

  private addValue(variable: Variable, rules: RuleSet, { node, written }: HoleValue, remarks: readonly Remark[]): void {
    const { name, path, exists } = variable;
    const secret = variable.secret && node !== undefined;
    const isSealed = secret && this.circleOf(rules) !== '';
    const filling = this.fillingOf(rules, secret && !isSealed, exists ? name : undefined);
    if (!filling) return;
    const hasSecretRemark = variable.wishes.some(({ hole }) => this.remarks.get(hole)?.some((remark) => remark.secret));
    const stored = node && isSealed ? this.sealed(name, filling.layer, node) : node;
    const value = stored
      ? newValueOf(
          stored,
          hasSecretRemark ? undefined : written,
          remarks.filter(({ file }) => file === remarks[0]?.file),
        )
      : this.absenceOf(variable);
    filling.puttings.push({ path, value });
    if (secret && !isSealed) this.inTheClear.set(filling.layer.file, rules);
    const whole = `${value.text}${value.yaml?.text}`;
    const isInValue = ({ lines }: Remark): boolean =>
      whole.includes('\n') && lines.every((line) => whole.includes(line.trim()));
    for (const remark of remarks) if (!isInValue(remark)) filling.notes.push({ remark, name });
  }

  private wasVerbatim({ name, exists }: Variable): boolean {
    return exists && this.editing.workspace.union().metadata.get(name)?.verbatim === true;
  }

  /** To a `verbatim` variable, `null` is data. A blank takes its value away. */
  private absenceOf(variable: Variable): NewValue {
    return (isVerbatim(variable) && !variable.follows) || this.wasVerbatim(variable) ? BLANK : NO_VALUE;
  }

  private sealed(variable: string, layer: Layer, node: Node): Node {
    return mapLeaves(node, (leaf) => {
      if (leaf !== node && !isSealedNode(leaf)) return leaf;
      const plaintext = plaintextOf(leaf.text);
      return textNode((this.encrypts && encryptFor(this.editing, { variable, layer }, plaintext)) || leaf.text, true);
    });
  }

  private addLoose(remark: Remark): void {
    const { rules, secret, file, line } = remark;
    if (secret && this.circleOf(rules)) {
      const hint = 'A comment cannot be encrypted. Take the secret out of the copy.';
      return void this.editing.problems.push(
        error('secret', 'This comment seems to hold a secret', { file, line, hint }),
      );
    }
    const filling = this.fillingOf(rules, secret);
    filling?.notes.push({ remark });
    if (filling && secret) this.inTheClear.set(filling.layer.file, rules);
  }
}

/** Without a value, so that new rules are asked for their own. */
function baseValueOf({ follows }: Variable): NewValue {
  return follows ? newValueOf(textNode(`{{${follows}}}`, true)) : BLANK;
}
