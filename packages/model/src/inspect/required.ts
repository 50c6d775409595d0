import { dottedName, isTrue, isValue, orBinary, readWhole } from '@overmodel/render';
import { error, manageable, warning, type Problem } from '@overmodel/text';
import type { Model } from '../catalog/model';
import { placeOfMetadata } from '../merge/variable';

/** Resolves the variables that must have a value even if nothing uses them. */
export function checkRequired(model: Model): Problem[] {
  const problems: Problem[] = [];
  for (const [name, { required, requiredWhen }] of model.metadata) {
    if (!model.variables.has(name)) continue;
    if (!required && !(requiredWhen && conditionHolds(model, name, requiredWhen, problems))) continue;
    const found = orBinary(model.lookup(name));
    const whole = isValue(found) ? readWhole(found, (member) => member.kind === 'unset') : found;
    if (whole.kind === 'failed') problems.push(...whole.problems);
    if (whole.kind !== 'unset' && whole.kind !== 'missing') continue;
    const { message, hint } = whole.describe();
    const place = placeOfMetadata(model, name, required ? 'required' : 'requiredWhen');
    const when = required ? '' : ` when ${requiredWhen} is true`;
    problems.push(error('required', `${message}, but is required${when}`, { ...place, hint, variable: name }));
  }
  return manageable(problems);
}

function conditionHolds(model: Model, name: string, requiredWhen: string, problems: Problem[]): boolean {
  const condition = model.lookup(dottedName(requiredWhen));
  if (condition.kind === 'failed') problems.push(...condition.problems);
  if (condition.kind === 'missing') {
    const { message, hint } = condition.describe();
    const place = placeOfMetadata(model, name, 'requiredWhen');
    problems.push(
      warning('undefined-variable', `${message}, so ${name} is not required`, {
        ...place,
        hint,
        variable: condition.name,
      }),
    );
  }
  return isTrue(condition);
}
