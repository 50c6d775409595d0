// Renders each copy from the new model, before anything is written.
import {
  fileOf,
  modelUnderFlags,
  openConfigDir,
  outputsOf,
  placeApp,
  renderOutput,
  sameBytes,
  templatesByTarget,
  type ConfigDir,
  type Output,
  type Rendering,
  type Target,
  type Workspace,
} from '@overmodel/core';
import { describeRules, ruleSetKey, type Model, type RuleSet } from '@overmodel/model';
import type { FormatName } from '@overmodel/render';
import { allOf, decode, error, failure, getOrAdd, isError, success, type Problem, type Result } from '@overmodel/text';
import { differenceOf } from './differences';
import type { Job } from './jobs';
import { layOut, type Copy } from './read-copies';

export interface Proven {
  readonly job: Job;
  readonly copy: Copy;
  readonly rendering: Rendering;
  readonly target: Target;
  /** The next apply gives it other bytes. */
  readonly isUntidy: boolean;
}

export interface Made {
  readonly job: Job;
  readonly format: FormatName;
  readonly copies: readonly Copy[];
}

const HINT = 'Nothing was written. Make the copies alike there, or leave this one out with --exclude.';

/** No value is quoted, since it may be a secret. */
function otherData({ format }: Made, copy: Copy, { bytes }: Target): Problem | undefined {
  const { file } = copy;
  const rendered = layOut(format, file, decode(bytes)?.text ?? '');
  const difference = rendered.ok ? differenceOf(copy.layout, rendered.value) : { key: '', line: undefined };
  const where = difference?.key ? `another value for ${difference.key}` : 'other data';
  return (
    difference &&
    error('not-importable', `The new model would give this copy ${where}`, { file, line: difference.line, hint: HINT })
  );
}

export function modelsOf(workspace: Workspace): (rules: RuleSet) => Model {
  const models = new Map<string, Model>();
  return (rules) => getOrAdd(models, ruleSetKey(rules), () => modelUnderFlags(workspace, rules, 'unreadable'));
}

function proveCopy(after: Workspace, made: Made, config: ConfigDir, copy: Copy, model: Model): Result<Proven> {
  const { job } = made;
  const app = placeApp(config.app, model.rules);
  if (!app.ok) return app;
  const templates = config.templates.filter(({ path }) => path === job.path);
  const rendering = renderOutput(after, { ...config, app: app.value, templates }, model);
  const [target] = rendering.wanted.targets;
  if (!target) return failure(unrendered(copy, [...model.problems, ...rendering.wanted.problems].find(isError)));
  if (!job.app && fileOf(app.value, target.shown).normalize() !== copy.file.normalize())
    return failure(unrendered(copy, undefined));
  const isUntidy = !sameBytes(target.bytes, copy.bytes);
  const problem = isUntidy && otherData(made, copy, target);
  return problem ? failure(problem) : success({ job, copy, rendering, target, isUntidy });
}

export function prove(after: Workspace, all: readonly Made[]): Result<Proven[], Problem[]> {
  const { apps } = after.project;
  const modelUnder = modelsOf(after);
  const byName = new Map(apps.map((app) => [app.declared?.name, app]));
  return allOf(
    all.flatMap((made) => {
      const { app, name } = made.job;
      const config = openConfigDir(after.files, byName.get(app ? app.declared?.name : name) ?? apps[0]);
      return made.copies.map((copy) => proveCopy(after, made, config, copy, modelUnder(copy.rules)));
    }),
  );
}

const unrendered = ({ file }: Copy, cause: Problem | undefined): Problem =>
  error('not-importable', 'No template was found that gives this copy its data back', {
    file,
    detail: cause?.message,
    hint: HINT,
  });

function matrixOutputsOf({ project, catalog }: Workspace): { readonly output: Output; readonly key: string }[] {
  const { outputs } = outputsOf(project, catalog.layers);
  return outputs.flatMap((output) =>
    output.app.declared?.matrix ? { output, key: `${output.app.declared.name}\0${ruleSetKey(output.rules)}` } : [],
  );
}

/** A copy must not be a target already, and no other app may get new outputs. */
export function clashesWithApps(before: Workspace, after: Workspace, jobs: readonly Job[]): Problem[] {
  const [old, names] = [matrixOutputsOf(before), new Set(jobs.map(({ name }) => name))];
  const known = new Set(old.map(({ key }) => key));
  const grown = matrixOutputsOf(after).find(
    ({ output, key }) => !known.has(key) && !names.has(output.app.declared?.name ?? ''),
  )?.output;
  if (grown?.app.declared) {
    const { name, place } = grown.app.declared;
    return [
      error('not-importable', `The app ${name} would get new files, for ${describeRules(grown.rules)}`, {
        ...place,
        hint: 'List the values that it is for in its matrix.',
      }),
    ];
  }
  const copies = new Set(jobs.flatMap((job) => ((job.app ?? job.earlier) ? [] : job.copies.map(({ file }) => file))));
  const modelUnder = modelsOf(before);
  return outputsOf(before.project, before.catalog.layers).outputs.flatMap(({ app, rules }) => {
    const made = templatesByTarget({ config: openConfigDir(before.files, app), model: modelUnder(rules) });
    return [...made].flatMap(([path, template]) => {
      const file = fileOf({ ...app, prefix: '' }, path);
      return copies.has(file)
        ? error('exists', `This copy is a target of ${template} already`, {
            file,
            hint: 'Leave it out with --exclude.',
          })
        : [];
    });
  });
}
