// The commands that earlier runs have left due in a target dir.
import { notice, type Notice } from '@overmodel/text';
import { DUE, parseDue, type Due } from '../machine/journal';
import { parseUntested, UNTESTED } from '../machine/untested';
import { remoteFlagOf } from '../project/app';
import type { TargetRecord } from './record';

/** The key in `files.yaml`. */
export type CommandKind = 'test' | 'after';

export function leftIn({ state: { files } }: TargetRecord, kind: CommandKind): readonly Due[] {
  return kind === 'after' ? parseDue(files.get(DUE)) : parseUntested(files.get(UNTESTED)).due;
}

/** For a command that only looks. The files may be as the model has them, and still not be what the service runs with. */
export function dueNotices(record: TargetRecord): Notice[] {
  const { app } = record.state;
  const kind = (['test', 'after'] as const).find((one) => leftIn(record, one).length);
  if (!kind) return [];
  const message = `An apply has written files here, and their \`${kind}\` has not succeeded yet`;
  const hint = `Finish it with: overmodel apply${remoteFlagOf(app)} --allow-commands`;
  return [notice('due-command', message, { file: app.targetDir, hint })];
}
