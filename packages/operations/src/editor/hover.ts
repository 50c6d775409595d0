// What a variable is under each set of rules. Every value and description goes through the mask.
import { readVariable } from '@overmodel/core';
import {
  environmentOverride,
  isStandIn,
  placeOfSetting,
  readerOf,
  withBrackets,
  withIndexes,
  type Model,
  type RuleSet,
} from '@overmodel/model';
import { describePlace, groupsOf, plural, someOf, type Span } from '@overmodel/text';
import { tableAt } from './keys';
import { keyAt, nameAt } from './names';
import { MOST_MODELS, type Role, type View } from './view';

/** Plain text, whose columns line up in a font of one width. */
export interface Hover extends Span {
  readonly text: string;
}

const LONGEST_VALUE = 200;
const MOST_NAMES = 3;

/** It is masked before this, since a cut could leave half of a secret. */
function onOneLine(masked: string): string {
  const characters = [...masked.slice(0, 2 * LONGEST_VALUE + 1).replace(/\r?\n|\r/g, '\\n')];
  return characters.slice(0, LONGEST_VALUE).join('') + (characters.length > LONGEST_VALUE ? '…' : '');
}

function valueAndOrigin({ workspace }: View, model: Model, name: string): [value: string, origin: string] {
  const indexed = withIndexes(model, name);
  const variable = model.variables.get(indexed);
  const [data, mask] = [readVariable(model, name), workspace.maskFor(model)];
  const fromEnv = variable && environmentOverride(variable, model.metadata.get(indexed), model.sources);
  const setting = variable?.winner;
  const origin = fromEnv ? `$${fromEnv.name}` : describePlace(setting ? placeOfSetting(setting) : {});
  if (data.kind === 'failed') return [setting ? '(wrong)' : '(no value)', origin];
  if (isStandIn(data) && !variable?.winner) return ['(not known here)', origin];
  return [onOneLine(mask.value(data)) || '(empty)', origin];
}

/** Rules that agree in all that bears on the name need only one model. */
function rowsOf(view: View, name: string): string[] {
  const influence = view.influences()(name);
  const alike = groupsOf(view.combinations(), ({ rules, layers }) => influence.keyUnder(rules, layers));
  const known = alike.slice(0, MOST_MODELS).map((own) => ({
    cells: valueAndOrigin(view, view.modelUnder(own[0].rules), name),
    ruleSets: own.map(({ rules }): RuleSet => rules),
  }));
  const rows = groupsOf(known, ({ cells }) => cells.join('\0')).map((same) => [
    someOf(view.nameOfSet()(same.flatMap(({ ruleSets }) => ruleSets)), 4, '; '),
    ...same[0].cells,
  ]);
  const widthOf = (column: number): number => Math.min(40, Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join('  ')
      .trimEnd(),
  );
  const more = alike.length - known.length;
  return more ? [...lines, `… and ${plural(more, 'other case')}; see overmodel explain`] : lines;
}

/** Masked. Someone may have written a secret into it. */
export function descriptionOf({ workspace }: View, name: string): string | undefined {
  const union = workspace.union();
  const description = union.metadata.get(name)?.description;
  return description && workspace.maskFor(union).typed(description, false).trim();
}

function describe(view: View, name: string): string {
  const { type, deprecated } = view.workspace.union().metadata.get(name) ?? {};
  const marks = [type, deprecated && 'deprecated'].filter(Boolean).join(', ');
  const head = [withBrackets(name) + (marks && ` (${marks})`), descriptionOf(view, name)].filter(Boolean);
  return [...head, '', ...rowsOf(view, name)].join('\n');
}

function hoverOnSetting(view: View, role: Role, offset: number): Hover | undefined {
  const key = role.kind === 'template' || role.kind === 'partial' ? undefined : keyAt(view, role, offset);
  const name = key?.path.at(-1) ?? '';
  const reader = key && readerOf(tableAt(role, key.path.slice(0, -1)) ?? {}, name);
  return reader && { start: key.pair.start, end: key.pair.end, text: `${name}: ${reader.expected}` };
}

export function hoverAt(view: View, role: Role, offset: number): Hover | undefined {
  const named = nameAt(view, role, offset);
  const { names: declared } = view.workspace.layerUses();
  const isKnown = (name: string): boolean =>
    name.startsWith('@rules.') || name.includes('=') || (name !== '' && declared.presenceOf(name) !== 'none');
  const names = named?.names.filter(isKnown) ?? [];
  if (!named || !names.length) return hoverOnSetting(view, role, offset);
  const sections = names.slice(0, MOST_NAMES).map((name) => describe(view, name));
  if (names.length > MOST_NAMES) sections.push(`… and ${someOf(names.slice(MOST_NAMES), MOST_NAMES)}`);
  return { start: named.start, end: named.end, text: sections.join('\n\n') };
}
