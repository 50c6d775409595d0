import {
  judgeCondition,
  placeInFile,
  readCondition,
  soleNameOf,
  undeclaredIn,
  type Findings,
  type Model,
} from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import { error, warning } from '@overmodel/text';
import { lookupFor, type Instance } from './each';

/** Whether the `when` of `files.yaml` lets a template make its target. */
export function isWanted(
  instance: Instance,
  model: Model,
  findings: Findings = { problems: [], notices: [] },
): boolean {
  const { when, each } = instance.template.settings;
  if (!when) return true;
  const { node, source, place } = when;
  const { catalog, variables } = model;
  const lookup = lookupFor(instance, model);
  const isField = (name: string): boolean =>
    each !== undefined &&
    (catalog.declares(`${dottedName(each.name)}.${instance.member}.${name.replace(/^this\./, '')}`) ||
      lookup(name).kind !== 'missing');
  const declares = (name: string): boolean =>
    variables.has(name) || catalog.declares(name.replace(/^@root\./, '')) || isField(name);
  const read = readCondition(node, declares);
  // Reading `files.yaml` has told of that.
  if (!read.ok) return false;
  const condition = read.value;
  const standpoint = { self: '', isInLoop: each !== undefined };
  const name = soleNameOf(condition, standpoint);
  const found = name === undefined ? undefined : lookup(name);
  if (found?.kind === 'missing') {
    const { message, hint } = found.describe();
    findings.problems.push(
      warning('undefined-variable', `${message}, so it counts as false`, { ...place, hint, variable: found.name }),
    );
  }
  const isExpression = !found && condition.kind === 'expression';
  const fault = isExpression && undeclaredIn(condition.expression, standpoint, { ...catalog, declares });
  if (!fault)
    return judgeCondition(condition, model, {
      ...standpoint,
      ...findings,
      lookup,
      place: { file: source.file, line: node.line },
    });
  const at = placeInFile(source.file, source.text, node, fault.offset);
  findings.problems.push(error('undefined-variable', `This \`when\` ${fault.message}`, { ...at, hint: fault.hint }));
  return false;
}
