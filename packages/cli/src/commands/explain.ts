import { explain, indented, labelOf, printable, type Explanation, type Paint } from '@overmodel/core';
import { describePlace } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { TARGET_FLAGS } from '../terminal/flags';
import { columns, oneLine } from '../terminal/paint';

function format(explanation: Explanation, paint: Paint): string {
  const { name, value, secret, description, type, rules, layers, references, templates, otherValues } = explanation;
  const section = (title: string, rows: readonly (readonly string[])[]): string =>
    rows.length ? `\n${paint('bold', title)}\n${indented(columns(rows))}` : '';
  const facts = [type, secret && 'secret', `for ${labelOf(rules)}`].filter(Boolean).join(', ');
  const member = (of: string): string => (of === name ? '' : `${of} = `);
  return [
    `${paint('bold', name)} = ${oneLine(value)}\n`,
    indented(`${description ? `${printable(description.trim())}\n` : ''}(${facts})\n`),
    section(
      'Set by',
      layers.map((layer) => [
        describePlace(layer),
        member(layer.name) + oneLine(layer.value),
        layer.won ? paint('green', '<- wins') : '',
      ]),
    ),
    section(
      'Refers to',
      references.map((other) => [`${other.name} = ${oneLine(other.value)}`, describePlace(other)]),
    ),
    section(
      'Used by',
      templates.map((use) => [describePlace(use), use.through ? `through ${use.through}` : '']),
    ),
    section(
      'Under other rules',
      otherValues.map((other) => [labelOf(other.rules), oneLine(other.value)]),
    ),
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
