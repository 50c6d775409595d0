import { describePlace, knownSecrets, placeOfSetting, type Model } from '@overmodel/model';
import { error, placeOf, type Problem } from '@overmodel/render';
import type { Mask } from '../../secrets/mask';
import { searchFor } from '../../secrets/search';
import type { Conflict, Merge } from './merge';
import { scalarsOf } from './new-template';

export function valueEditProblem(
  { piece, text, line }: Merge['valueEdits'][number],
  file: string,
  model: Model,
  mask: Mask,
): Problem {
  const { name, secret } = piece.span.value!;
  const winner = model.variables.get(name)?.winner;
  const shown = text === undefined || piece.cut ? '' : ` to ${mask.text(text, secret)}`;
  const where = winner
    ? `Change it at ${describePlace(placeOfSetting(winner))}, or in a layer for your rules`
    : 'Change it in the model';
  const hint = `${where}, then apply. To adopt the file's other edits first, add --skip-values.`;
  return error('edited-value', `The value of ${name || 'a tag'} was edited${shown}`, {
    file,
    line,
    hint,
    variable: name,
  });
}

export function conflictProblem({ line, piece }: Conflict, file: string): Problem {
  const origin = piece && describePlace(placeOf(piece.span.source, piece.from));
  const cause = piece?.span.repeated ? 'lies in a loop or a partial' : 'lies across logic or a value of several lines';
  const hint = `Make it by hand${origin ? ` at ${origin}` : ''}, then apply.`;
  return error('adopt-conflict', `This edit ${cause}, so it cannot be moved into the template`, { file, line, hint });
}

/** A template is committed, so no line that is new to it may hold a secret that the model knows. */
export function secretProblems(before: string, after: string, file: string, edited: string, model: Model): Problem[] {
  scalarsOf(model);
  const search = searchFor(knownSecrets(model));
  const literalLines = (text: string): string[] =>
    text.replace(/\{\{[\w.[\] -]+\}\}|<<[\w.[\] -]+>>/g, '\0').split(/\r?\n/);
  const old = new Set(literalLines(before));
  const leaked = literalLines(after).filter((line) => !old.has(line) && search(line) !== line);
  return leaked.map((line) => {
    const at = edited.indexOf(line.split('\0').find((part) => search(part) !== part) ?? line);
    const hint =
      'Take it out, adopt the rest, and write its tag in the template by hand. If it is no secret, give its variable `secret: false`.';
    return error('secret', 'This line holds a secret, which must not go into a template', {
      file,
      line: at < 0 ? undefined : placeOf({ file, text: edited }, at).line,
      hint,
    });
  });
}
