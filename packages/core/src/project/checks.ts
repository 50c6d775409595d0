import { describeRules, runChecks, type FailedCheck, type Findings, type Model } from '@overmodel/model';
import { getOrAdd, type Problem } from '@overmodel/text';
import { describeOperand, operandsOf } from './values/operands';
import type { Workspace } from './workspace';

/** An expression on one line, as it may be shown. Someone may have written a secret into it. */
export function shownExpression(workspace: Workspace, model: Model, text: string): string {
  return workspace
    .maskFor(model)
    .typed(text, false)
    .trim()
    .replace(/\s*\n\s*/g, ' ');
}

/** Where a program gives a layer, any name may exist, so a typo is only seen as a name without a value. */
function hintIfMissing(model: Model, name: string): string[] {
  const found = name && !name.startsWith('@') ? model.lookup(name) : undefined;
  const hint = found?.kind === 'missing' ? found.describe().hint : undefined;
  return hint?.startsWith('Did you mean') ? [hint] : [];
}

export function problemOfCheck(workspace: Workspace, plain: Model, failed: FailedCheck): Problem {
  const { rule, message: own, severity, refusal, place, self } = failed;
  const model = workspace.guarded(plain);
  const operands = operandsOf(model, failed.operands, workspace.maskFor(model)).map(describeOperand);
  const typos = failed.operands.flatMap((name) => hintIfMissing(model, name));
  const under = model.rules.length && !model.use.anyRules ? ` for ${describeRules(model.rules)}` : '';
  const verdict = `The check \`${shownExpression(workspace, model, rule.text)}\` ${refusal?.message ?? 'fails'}${under}`;
  const said = own && shownExpression(workspace, model, own);
  const [message = verdict, ...rest] = refusal || !said ? [verdict, said] : [said, verdict];
  return {
    code: 'failed-check',
    // A check that cannot be worked out would never pass.
    severity: refusal ? 'error' : severity,
    message,
    ...place,
    hint: [...rest, ...operands, ...typos, refusal?.hint].filter(Boolean).join('\n') || undefined,
    variable: self || undefined,
  };
}

const byModel = new WeakMap<Model, Findings>();

/** Every app that shares a model asks. */
export function findingsOfChecks(workspace: Workspace, model: Model): Findings {
  return getOrAdd(byModel, model, () => {
    // What a broken layer would have set is not known.
    if (model.incomplete) return { problems: [], notices: [] };
    const { failed, problems, notices } = runChecks(model);
    return { problems: [...problems, ...failed.map((one) => problemOfCheck(workspace, model, one))], notices };
  });
}
