import { describeOperand } from '@overmodel/core';
import { explain, type Explanation } from '@overmodel/operations';
import { describePlace, getOrAdd, indentedLines, labelOf, printable, someOf, type Paint } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { TARGET_FLAGS } from '../terminal/flags';
import { columns, oneLine } from '../terminal/paint';

/** Each value once. Rules that only narrow others with that value say nothing more. */
function byValue(others: Explanation['otherValues']): string[][] {
  const groups = new Map<string, (readonly string[])[]>();
  for (const { rules, value } of others) getOrAdd(groups, oneLine(value), () => []).push(rules);
  return [...groups].map(([value, sets]) => {
    if (sets.length > 4 && sets.some(({ length }) => !length))
      return [`no rules, and ${sets.length - 1} others`, value];
    const widest = sets.filter(
      (rules) =>
        !sets.some(
          (other) => other.length && other.length < rules.length && other.every((rule) => rules.includes(rule)),
        ),
    );
    return [shortLabelOf(widest) ?? someOf(widest.map(labelOf), 4, '; '), value];
  });
}

/** Sets that differ only in the value of one rule, as `environment=live|test, region=us`. */
function shortLabelOf(sets: readonly (readonly string[])[]): string | undefined {
  const [first = []] = sets;
  const at = Math.max(
    0,
    first.findIndex((rule, position) => sets.some((other) => other[position] !== rule)),
  );
  const lead = /^.*?=/.exec(first[at] ?? '')?.[0];
  const isAlike = (rules: readonly string[]): boolean =>
    rules.length === first.length &&
    rules.every((rule, position) => (position === at ? rule.startsWith(lead ?? '') : rule === first[position]));
  if (!lead || !sets.every(isAlike)) return undefined;
  const values = sets.map((rules) => rules[at]?.slice(lead.length) ?? '');
  return labelOf(first.with(at, lead + someOf(values, 6, '|')));
}

function verdictOf({ held, operands }: NonNullable<Explanation['conditions']>[number]): string {
  const reasons = operands.map(describeOperand).join(', ');
  return printable(`${held ? 'holds' : 'does not hold'}${reasons && `: ${reasons}`}`);
}

function format(explanation: Explanation, paint: Paint): string {
  const { name, value, secret, sensitiveFile, description, type, rules, layers, references, templates, otherValues } =
    explanation;
  const { expressions = [], conditions = [], final, sources = [] } = explanation;
  const section = (title: string, rows: readonly (readonly string[])[]): string =>
    rows.length ? `\n${paint('bold', title)}\n${indentedLines(columns(rows))}` : '';
  const facts = [type, secret && 'secret', final && `final by ${describePlace(final)}`, `for ${labelOf(rules)}`]
    .filter(Boolean)
    .join(', ');
  const member = (of: string): string => (of === name ? '' : `${of} = `);
  return [
    `${paint('bold', name)} = ${oneLine(value)}\n`,
    indentedLines(`${description ? `${printable(description.trim())}\n` : ''}(${facts})\n`),
    sensitiveFile
      ? `  All of ${printable(sensitiveFile)} is secret, since its name, a folder above it or its entry of modelDirs says so.\n`
      : '',
    section(
      'Set by',
      layers.map((layer) => [
        describePlace(layer),
        member(layer.name) + oneLine(layer.value),
        layer.won ? paint('green', '<- wins') : '',
      ]),
    ),
    section(
      'From git',
      sources.map(({ name, git, ref, commit, folder = '' }) => [
        name,
        printable(git),
        ...(commit ? [ref, commit] : [`read from ${printable(folder)}`]),
      ]),
    ),
    section(
      'Under a condition',
      conditions.map((one) => [describePlace(one), `when ${printable(one.when)}`, verdictOf(one)]),
    ),
    section(
      'Refers to',
      references.map((other) => [`${other.name} = ${oneLine(other.value)}`, describePlace(other)]),
    ),
    section('Used by', [
      ...templates.map((use) => [describePlace(use), use.through ? `through ${use.through}` : '']),
      ...expressions.map((use) => [describePlace(use), `${use.kind} ${printable(use.expression)}`]),
    ]),
    section('Under other rules', byValue(otherValues)),
  ].join('');
}

export const explainCommand: Command = {
  name: 'explain',
  summary: 'Show why a variable has its value, and what uses it',
  operand: 'NAME',
  flags: [...TARGET_FLAGS, 'json'],
  manyConfigDirs: true,
  examples: [['overmodel explain db.url --rule environment=test', 'List the layers that set it, and which one won']],
  run({ options, operand }, { paint }) {
    const { explanation, ...report } = explain(options, operand);
    return { report: { ...report, ...explanation }, text: explanation && format(explanation, paint) };
  },
};
