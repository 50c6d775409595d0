import { error, notice, shellWord, someOf, type Notice, type Problem } from '@overmodel/text';
import { type App, fileOf, remoteFlagOf } from '../project/app';
import { isPart, labelOfPart } from '../record/owned';
import type { Target } from '../wanted/target';
import type { Plan } from './plan';
import { targetsInFile, type Step } from './step';

const MOST_LINES = 200;

const LONGEST_LINE = 1000;

/** A message shows enough of a diff to recognise the edit; `overmodel diff` shows all of it. */
function abridge(diff: string): string {
  const lines = diff.trimEnd().split('\n');
  const shown = lines
    .slice(0, MOST_LINES)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  const more = lines.length - MOST_LINES;
  if (more > 0) shown.push(`… ${more} more lines; \`overmodel diff\` shows them all`);
  return shown.join('\n');
}

interface Drifted extends Pick<Step, 'shown' | 'legacy'> {
  readonly target?: Target;
  readonly parts?: readonly Pick<Step, 'owned' | 'action'>[];
}

function howToKeep(app: App, word: string, target: Target | undefined, diff = ''): string {
  if (/^-<{7} /m.test(diff) && /^->{7} /m.test(diff))
    return 'It holds a merge conflict. Resolve the model and the templates, and not this file.';
  if (target?.member !== undefined)
    return `To keep the edit, make it in the model, or in ${target.template.file}, which makes several targets.`;
  return `To keep the edit, move it into the template or the model: overmodel adopt ${word}${remoteFlagOf(app)}`;
}

export function driftProblem(
  app: App,
  { shown, legacy, target, parts = [] }: Drifted,
  diff?: string,
  more?: string,
): Problem {
  const word = shellWord(shown);
  const drifted = parts.filter(({ action }) => action === 'drift').map(({ owned }) => owned);
  const edited = drifted.filter(isPart).map(labelOfPart);
  const hints = [
    legacy &&
      "This rests on the copy that overmodel 1.0.24 kept in the config dir's .files/, which often holds the text from before its last write. If the diff shows no hand edit, accept the file.",
    howToKeep(app, word, target, diff),
    `To replace it, with a backup, apply with: --accept ${word}`,
    more,
  ];
  let message = `The contents of ${shown} changed since last time configuration was applied`;
  if (edited.length) message += `, at ${someOf(edited, 8)}`;
  const hint = hints.filter(Boolean).join('\n');
  return error('drift', message, { file: fileOf(app, shown), detail: diff && abridge(diff), hint });
}

/** What is doubtful in writing one target. */
export function stepNotices({ output: { app }, accounts }: Plan, step: Step): Notice[] {
  const { action, access, shown, reverted } = step;
  const holdsSecret = targetsInFile(step).some(({ secret }) => secret);
  const isOpen = action === 'create' && holdsSecret && access?.mode === undefined && accounts?.isReadableByDefault;
  const hint = "Put `secrets: { mode: '0600' }` in overmodel.yaml, or give it a `mode` in files.yaml.";
  if (isOpen)
    return [
      notice('open-secret', `${shown} holds a secret, and every user can read it`, { file: fileOf(app, shown), hint }),
    ];
  return reverted ? [revertedNotice(app, step)] : [];
}

function revertedNotice(app: App, { shown }: Step): Notice {
  return notice('reverted-edit', `${shown} was put back to an earlier output, and is replaced after a backup`, {
    file: fileOf(app, shown),
    hint: 'If the earlier values are right, put them back in the model.',
  });
}
