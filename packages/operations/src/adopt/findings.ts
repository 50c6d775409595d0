import type { Mask } from '@overmodel/core';
import { placeOfSetting, type Model } from '@overmodel/model';
import { dottedName, mentionsIn, spellingOf, type Template } from '@overmodel/render';
import { describePlace, error, notice, placeOf, warning, type Notice, type Problem } from '@overmodel/text';
import type { Conflict, Merge } from './merge';

export function valueEditProblem(
  { segment, text, line }: Merge['valueEdits'][number],
  file: string,
  model: Model,
  mask: Mask,
): Problem {
  const { name, secret } = segment.value;
  const winner = model.variables.get(name)?.winner;
  const shown = text === undefined || segment.cut ? '' : ` to ${mask.typed(text, secret)}`;
  let where = 'Change it in the model';
  if (winner) where = `Change it at ${describePlace(placeOfSetting(winner))}, or in a layer for your rules`;
  if (winner?.layer.entry?.isReadOnly) where = `Override it with: overmodel set ${name}=VALUE, under your rules`;
  const hint = `${where}, then apply.\nIf the file has other edits to keep, first adopt those with --skip-values.`;
  return error('edited-value', `The value of ${name || 'a tag'} was edited${shown}`, {
    file,
    line,
    hint,
    variable: name,
  });
}

/** Deleting a line with a tag is an edit like any other, unless what took its place may be the value itself. */
export function droppedTagProblem({ segment, line, baked }: Merge['dropped'][number], file: string): Problem {
  const { name, secret } = segment.value;
  const origin = describePlace(placeOf(segment.source, segment.from));
  const place = { file, line, variable: name };
  const refuse = (message: string): Problem =>
    error('adopt-conflict', message, { ...place, hint: `Make the edit by hand at ${origin}, then apply.` });
  if (baked) return refuse(`The value of ${name} has moved to where its tag cannot follow`);
  if (secret) return refuse(`This line stands in the place of the secret ${name}`);
  const message = `This line took the place of the tag for ${name}, and is now plain text in the template`;
  return warning('dropped-tag', message, place);
}

export function conflictProblem({ line, segment }: Conflict, file: string): Problem {
  const origin = segment && describePlace(placeOf(segment.source, segment.from));
  const cause = segment?.repeated ? 'lies in a loop or a partial' : 'lies across logic or a value of several lines';
  const hint = `Make it by hand${origin ? ` at ${origin}` : ''}, then apply.`;
  return error('adopt-conflict', `This edit ${cause}, so it cannot be moved into the template`, { file, line, hint });
}

const namesOfTags = (template: Template): string[] =>
  mentionsIn(template).map((mention) => dottedName(spellingOf(mention)));

/** Whatever the alignment made of the lines, a tag that the new template lacks is told of. */
export function deletedTags(before: Template, after: Template, told: readonly Problem[]): Notice[] {
  const kept = new Map<string, number>();
  for (const name of [...namesOfTags(after), ...told.map(({ variable = '' }) => variable)])
    kept.set(name, (kept.get(name) ?? 0) + 1);
  return namesOfTags(before).flatMap((name) => {
    const left = kept.get(name) ?? 0;
    kept.set(name, left - 1);
    if (left > 0) return [];
    const message = `A tag for ${name} went with the line that it was on`;
    const hint = 'If the value is still in the file, write its tag back by hand.';
    return notice('deleted-tag', message, { file: before.file, variable: name, hint });
  });
}
