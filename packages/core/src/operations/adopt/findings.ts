import { knownSecrets, placeOfSetting, type Model } from '@overmodel/model';
import { describePlace, error, placeOf, warning, type NonEmpty, type Problem } from '@overmodel/text';
import type { Mask } from '../../secrets/mask';
import { searchFor } from '../../secrets/search';
import type { Conflict, Merge } from './merge';
import { scalarsOf } from './new-template';

export function valueEditProblem(
  { segment, text, line }: Merge['valueEdits'][number],
  file: string,
  model: Model,
  mask: Mask,
): Problem {
  const { name, secret } = segment.value;
  const winner = model.variables.get(name)?.winner;
  const shown = text === undefined || segment.cut ? '' : ` to ${mask.typed(text, secret)}`;
  const where = winner
    ? `Change it at ${describePlace(placeOfSetting(winner))}, or in a layer for your rules`
    : 'Change it in the model';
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
  if (!baked && !secret) {
    return warning(
      'dropped-tag',
      `This line took the place of the tag for ${name}, and is now plain text in the template`,
      { file, line, variable: name },
    );
  }
  const message = baked
    ? `The value of ${name} has moved to where its tag cannot follow`
    : `This line stands in the place of the secret ${name}`;
  return error('adopt-conflict', message, {
    file,
    line,
    variable: name,
    hint: `Make the edit by hand at ${origin}, then apply.`,
  });
}

export function conflictProblem({ line, segment }: Conflict, file: string): Problem {
  const origin = segment && describePlace(placeOf(segment.source, segment.from));
  const cause = segment?.repeated ? 'lies in a loop or a partial' : 'lies across logic or a value of several lines';
  const hint = `Make it by hand${origin ? ` at ${origin}` : ''}, then apply.`;
  return error('adopt-conflict', `This edit ${cause}, so it cannot be moved into the template`, { file, line, hint });
}

/** A template is committed, so no line that is new to it may hold a secret that the model knows. */
export function secretProblems(
  before: string,
  after: string,
  file: string,
  edited: string,
  models: NonEmpty<Model>,
): Problem[] {
  // Resolving everything makes known the secrets that are encrypted, or come from files.
  scalarsOf(models[0]);
  const search = searchFor(models.flatMap((model) => [...knownSecrets(model)]));
  const literalLines = (text: string): string[] =>
    text.replace(/\{\{[\w.[\] -]+\}\}|<<[\w.[\] -]+>>/g, '\0').split(/\r?\n/);
  const old = new Set(literalLines(before));
  const leaked = literalLines(after).filter((line) => !old.has(line) && search(line) !== line);
  return leaked.map((line) => {
    const at = edited.indexOf(line.split('\0').find((part) => search(part) !== part) ?? line);
    const hint = 'Take it out, adopt the rest, and write its tag in the template by hand.';
    return error('secret', 'This line holds a secret, which must not go into a template', {
      file,
      line: at < 0 ? undefined : placeOf({ file, text: edited }, at).line,
      hint,
    });
  });
}
