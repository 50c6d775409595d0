import { dirFlagsOf } from '@overmodel/core';
import { check, type CheckReport } from '@overmodel/operations';
import { asTyped, isError, labelOf, plural, printable, type Paint } from '@overmodel/text';
import type { Command, Given } from '../terminal/command';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { formatLeftOut, withSharedEditsOnce } from './fleet';

function adviceFor({ options, on }: Given, { applyWith = [[]] }: CheckReport): string {
  const dir = options.targetDir === undefined ? [] : ['--target-dir', options.targetDir];
  const commands = applyWith.map(
    (words) => `overmodel apply${options.remote ? ' --remote' : ''}${asTyped([...dirFlagsOf(options), ...words])}`,
  );
  const plain = `Run overmodel apply${dir.length ? ` with${asTyped(dir)}` : ''}. `;
  // A full stop would be copied as a part of the last rule.
  const run =
    applyWith.flat().length || options.remote
      ? `Run:\n${commands.map((one) => `  ${printable(one)}\n`).join('')}`
      : plain;
  return `${run}${on('staged') ? 'Then stage the model, the targets and the record. ' : ''}`;
}

const LONGEST_LABEL = 120;

/** A hook prints this at every commit, so it is kept to a line. */
function basisOf(ruleSets: CheckReport['ruleSets']): string {
  if (!ruleSets.length) return 'the record';
  const label = ruleSets.map(labelOf).join('; ');
  const isLong = ruleSets.length > 1 && label.length > LONGEST_LABEL;
  return `the model for ${isLong ? plural(ruleSets.length, 'rule combination') : label}`;
}

function format(
  { ok, problems, targets, outOfDate, ruleSets, skippedModel, leftOut }: CheckReport,
  remedy: string,
  paint: Paint,
): string {
  const behind = targets.filter(({ state }) => state === 'missing' || state === 'stale');
  const lines = behind.map(({ state, path }) => `${paint('yellow', state.padEnd(7))}  ${printable(path)}`);
  const basis = basisOf(ruleSets);
  const uncompared = ruleSets.length
    ? targets.filter((one) => one.basis === 'record' && one.state === 'clean').length
    : 0;
  for (const { path } of targets.filter(({ orphan, state }) => orphan && state === 'clean'))
    lines.push(`orphan   ${printable(path)} (no template makes it now; apply --prune removes it)`);
  if (leftOut) lines.push(formatLeftOut(leftOut).trimEnd());
  if (skippedModel) lines.push(`The model was left out. ${skippedModel}`);
  const isBlocked = problems.some((problem) => isError(problem) && problem.code !== 'drift');
  const mayBeFormer = ruleSets.length > 0 && behind.some((one) => one.basis === 'record');
  const advice = isBlocked
    ? 'Mend the errors first.'
    : `${remedy}${mayBeFormer ? 'If an app was removed, add --prune.' : ''}`.trimEnd();
  if (outOfDate) lines.push(`${plural(behind.length, 'target')} out of date against ${basis}. ${advice}`);
  else if (ok) lines.push(`${plural(targets.length - uncompared, 'target')} clean against ${basis}`);
  if (ok && uncompared)
    lines.push(`${plural(uncompared, 'other target')} not edited since the record, and not compared with the model`);
  return lines.map((line) => `${line}\n`).join('');
}

export const checkCommand: Command = {
  name: 'check',
  summary: 'Find targets that were edited by hand or are out of date',
  flags: [...TARGET_FLAGS, 'remote', 'staged', 'record-only', ...OUTPUT_FLAGS],
  examples: [
    ['overmodel check', 'Compare the targets with the record and the model'],
    ['overmodel check --staged', 'Do so for what is about to be committed'],
    ['overmodel check --record-only', 'Find only hand edits; this needs no model and no key'],
  ],
  run(given, { paint }) {
    const { options, on } = given;
    const report = check({ ...options, staged: on('staged'), recordOnly: on('record-only') });
    const problems = on('json') ? report.problems : withSharedEditsOnce(report.problems);
    // No commit has a host's files, and --remote is refused there.
    const told = on('staged') ? { ...report, leftOut: undefined } : report;
    return {
      report: { ...report, problems },
      text: format(told, adviceFor(given, report), paint),
      outOfDate: report.outOfDate,
    };
  },
};
