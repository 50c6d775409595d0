import { error, isItemKey, warning, type Problem } from '@overmodel/text';
import type { Existing } from '../machine/access';
import { fileOf, isOwnEntry } from '../project/app';
import { isEdited, judgeDrift } from '../record/drift';
import { hashOf } from '../record/hash';
import { judgeDigits, type KeyValue } from '../record/key-value';
import { wholeFile, type Owned } from '../record/owned';
import { originOf } from '../record/record';
import { firstLinesOf } from '../wanted/parts/blocks';
import type { Target } from '../wanted/target';
import type { Planning } from './planning';
import type { Step } from './step';

// What only a part of a file has to be judged by.

/** For an owned value that is the wanted one but for its digits, as 1.2 is beside 1.20. */
export function actionForDigits(
  { record, isAccepted }: Planning,
  target: Target,
  found: KeyValue | undefined,
): Pick<Step, 'action' | 'edited'> | undefined {
  const { path, owned, hash, template, partOf } = target;
  const wanted = partOf?.part.value;
  if (!found || found.loose !== wanted?.loose || found.exact === wanted.exact || template.settings.overwrite === false)
    return undefined;
  const known = record.known.get(owned);
  const verdict = judgeDrift(record, owned, hash) === 'superseded' ? 'stale' : judgeDigits(found, wanted, known);
  if (verdict === 'tidied') return undefined;
  const stops = verdict === 'edited' && known !== undefined && !isAccepted(path);
  return { action: stops ? 'drift' : 'update', edited: verdict !== 'stale' || !known };
}

/** Whether a key that is new to the record lies in a file or a list that this output wrote, and that is still as it was. */
export function liesInWritten({ output, record, disk }: Planning, owned: Owned): boolean {
  if (owned.kind !== 'key') return false;
  function isAsWritten(outer: Owned): boolean {
    const known = record.known.get(outer);
    const found = known && disk.files.get(outer);
    const existing = found?.ok ? found.value.existing : undefined;
    if (!existing || !isOwnEntry(output, disk.configDir, originOf(known))) return false;
    return judgeDrift(record, outer, hashOf(existing.bytes)) === 'ours';
  }
  const lists = owned.keys.flatMap((key, depth) =>
    isItemKey(key) ? { ...owned, keys: owned.keys.slice(0, depth) } : [],
  );
  return [wholeFile(owned.path), ...lists].some(isAsWritten);
}

function firstLineInBlock(file: string, shown: string): Problem {
  const hint = `Take that line out of the template. ${shown} keeps it, above the block.`;
  return error('bad-part', 'The first line of this template has no effect inside a block', { file, line: 1, hint });
}

/** A new block takes the place of the lines that its template wrote while it owned the whole file. */
export function formerlyWhole(
  { output, record, disk, problems }: Planning,
  { owned, shown, partOf, template }: Target,
  around: Existing,
): Pick<Step, 'replacesFile'> {
  if (owned.kind !== 'block') return {};
  const whole = wholeFile(owned.path);
  const verdict = judgeDrift(record, whole, hashOf(around.bytes));
  const isOwn = isOwnEntry(output, disk.configDir, originOf(record.known.get(whole)));
  if (verdict === 'superseded' || (isOwn && !isEdited(verdict))) {
    if (firstLinesOf(partOf?.part.content ?? '')) problems.push(firstLineInBlock(template.file, shown));
    return { replacesFile: true };
  }
  const message = `${shown} gets a block, and keeps the lines that overmodel wrote before, since it was edited by hand`;
  if (isOwn)
    problems.push(
      warning('old-lines', message, { file: fileOf(output.app, shown), hint: 'Delete those that the block replaces.' }),
    );
  return {};
}
