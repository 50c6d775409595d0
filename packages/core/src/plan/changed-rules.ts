import {
  describeRules,
  isInForce,
  ruleFlags,
  valueOfRule,
  withImplied,
  withoutImplied,
  type RuleSet,
} from '@overmodel/model';
import { asTyped, groupsOf, notice, someOf, type Notice } from '@overmodel/text';
import { type App, fileOf, remoteFlagOf } from '../project/app';
import { matrixValuesOf } from '../project/outputs';
import type { Project } from '../project/project';
import { typedRules } from '../project/run-rules';
import { originOf } from '../record/record';
import type { PlannedOutput } from './plan-all';

/** The command that writes this app, and no other. */
function applyTo({ dirFlags = [] }: Project, app: App): string {
  const { declared } = app;
  return `overmodel apply${remoteFlagOf(app)}${asTyped([...dirFlags, ...(declared ? ['--app', declared.name] : [])])}`;
}

/** For the targets that are rewritten under another value of a rule, which neither a flag nor a matrix gave. */
export function changedRulesNotices({ plan, rendering: { workspace } }: PlannedOutput): Notice[] {
  const { output, record, configDir } = plan;
  const { project, catalog } = workspace;
  const rewritten = plan.steps.flatMap(({ action, parts, owned, shown }) => {
    const own = (parts ?? [{ action, owned }]).find((step) => step.action === 'update');
    const origin = own && action === 'update' ? originOf(record.known.get(own.owned)) : undefined;
    return origin?.configDir === configDir ? { shown, rules: origin.rules } : [];
  });
  const differing = (rules: RuleSet): RuleSet =>
    rules.filter(({ name, value }) => valueOfRule(output.rules, name) !== value);
  const moved = rewritten.filter(({ rules }) => differing(rules).length);
  if (!moved.length) return [];
  const typed = typedRules(project, catalog.layers).rules;
  const meant = withImplied([...matrixValuesOf(output), ...typed], project.declared).rules.map(({ name }) => name);
  const isMeant = (name: string): boolean =>
    meant.includes(name) || output.app.declared?.matrix?.names.includes(name) === true;
  return groupsOf(moved, ({ rules }) => describeRules(rules)).flatMap((group) => {
    const [{ shown, rules }] = group;
    const typedThen = withoutImplied(rules, project.declared);
    // One that a changed rule implied then, or whose `when` fails now, goes with that rule.
    const lost = differing(typedThen).filter(({ name }) => !isMeant(name));
    const [first] = lost.filter(({ name }) => isInForce(name, output.rules, project.declared));
    if (!first) return [];
    const targets = someOf(
      group.map((one) => one.shown),
      3,
    );
    const message = `${targets} ${group.length > 1 ? 'were' : 'was'} written under ${describeRules(lost)}, and this run has ${describeRules(output.rules)}`;
    const hint = `For the earlier rules, run: ${applyTo(project, output.app)}${ruleFlags(typedThen)}`;
    return notice('rules-changed', message, { file: fileOf(output.app, shown), hint });
  });
}
