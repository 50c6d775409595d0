import {
  htmlText,
  labelOf,
  markdownFence,
  markdownTable,
  markdownText,
  markdownValue,
  type Effect,
  type ImpactReport,
} from '@overmodel/core';
import { describePlace, plural, someOf } from '@overmodel/text';

/** GitHub refuses a comment of more than 65,536 characters. */
const LONGEST = 60_000;
const LONGEST_VALUE = 200;

const labelsOf = ({ combinations }: Effect): string =>
  someOf(
    combinations.map((rules) => markdownValue(labelOf(rules))),
    10,
    '<br>',
  );

function cell(value: string | undefined): string {
  if (value === undefined) return '_no value_';
  return markdownValue(value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value);
}

function sectionsOf(effect: Effect, manyDirs: boolean): string[] {
  const { variables, targets, breaks } = effect;
  const rows = variables.slice(0, 100).map(({ name, from, to }) => [markdownValue(name), cell(from), cell(to)]);
  return [
    `### ${labelsOf(effect).replaceAll('<br>', ' · ')}\n`,
    ...breaks.map(
      (problem) =>
        `**Breaks:** ${markdownText([describePlace(problem), problem.message].filter(Boolean).join(': '))}\n`,
    ),
    ...(rows.length ? [markdownTable(['variable', 'before', 'after'], rows)] : []),
    ...(variables.length > rows.length ? [`And ${plural(variables.length - rows.length, 'more variable')}.\n`] : []),
    ...targets.map(({ configDir, path, change, diff }) => {
      const summary = `<code>${htmlText(manyDirs ? `${configDir}: ${path}` : path)}</code> ${change}`;
      return `<details><summary>${summary}</summary>\n\n${markdownFence('diff', diff)}\n</details>\n`;
    }),
  ];
}

export function impactMarkdown({ since, effects, unaffected, uncompared }: ImpactReport, manyDirs: boolean): string {
  const rows = effects
    .slice(0, 50)
    .map((effect) => [
      labelsOf(effect),
      ...[effect.variables, effect.targets, effect.breaks].map(({ length }) => String(length)),
    ]);
  const head = [
    `## Configuration impact since ${markdownValue(since)}\n`,
    effects.length
      ? markdownTable(['rules', 'variables', 'targets', 'new errors'], rows)
      : 'No value and no target changes.\n',
    `Not affected: ${plural(unaffected, 'rule combination')}.\n`,
    ...uncompared.map(({ path, reason }) => `Not compared: ${markdownValue(path)}, since ${markdownText(reason)}.\n`),
  ];
  let room = LONGEST - head.join('\n').length;
  const all = effects.flatMap((effect) => sectionsOf(effect, manyDirs));
  const fitting: string[] = [];
  for (const section of all) {
    if (section.length >= room) continue;
    fitting.push(section);
    room -= section.length + 1;
  }
  const cut =
    fitting.length < all.length
      ? [
          `Left out for length: ${plural(all.length - fitting.length, 'part')}. \`overmodel impact\` prints everything.\n`,
        ]
      : [];
  return [...head, ...fitting, ...cut].join('\n');
}
