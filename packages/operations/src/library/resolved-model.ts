import { openModel, readModel, readVariable, unmetAndUnused, type Workspace } from '@overmodel/core';
import { modelNotices, toJavaScript, type Model } from '@overmodel/model';
import {
  compile,
  dottedName,
  isValue,
  render,
  type Data,
  type Failed,
  type FormatName,
  type Syntax,
} from '@overmodel/render';
import {
  conclude,
  failure,
  formatProblem,
  isError,
  success,
  type Problem,
  type Report,
  type Result,
} from '@overmodel/text';
import { explainIn, type Explanation } from '../explain/explain';
import type { Problem as PublicProblem, WithNotices } from './findings';

/** Thrown where there is no report to put problems in. Its message holds no secret. */
export class OvermodelError extends Error {
  override readonly name = 'OvermodelError';

  constructor(readonly problems: readonly PublicProblem[]) {
    super(
      problems
        .map((problem) => formatProblem(problem))
        .join('')
        .trimEnd(),
    );
  }
}

export interface RenderOptions {
  /** Decides how values are escaped. The default is `text`: not at all. */
  readonly format?: FormatName;
  readonly syntax?: Syntax;
  /** What messages call the template. */
  readonly name?: string;
}

/** The dotted names of a config type. */
export type NameOf<Config> = string extends keyof Config
  ? string
  : {
      [Key in keyof Config & string]-?:
        | Key
        | (NonNullable<Config[Key]> extends infer Inner
            ? Inner extends readonly unknown[]
              ? `${Key}.${number}${string}`
              : Inner extends object
                ? `${Key}.${NameOf<Inner>}`
                : never
            : never);
    }[keyof Config & string];

/** The type of one variable of a config type. */
export type ValueAt<Config, Name extends string> = Config extends unknown
  ? Name extends keyof Config
    ? OwnValue<NonNullable<Config[Name]>> | (string extends keyof Config ? Config[Name] : never)
    : Config extends readonly (infer Item)[]
      ? Name extends `${string}.${infer Rest}`
        ? ValueAt<Item, Rest>
        : Item
      : {
          [Key in keyof Config & string]-?: Name extends `${Key}.${infer Rest}`
            ? ValueAt<NonNullable<Config[Key]>, Rest>
            : never;
        }[keyof Config & string]
  : never;

type OwnValue<Value> = Value extends { readonly value: infer Own } ? Own : Value;

/** The model under one set of rules. `Config` is the type that `overmodel types` prints. */
export interface ResolvedModel<Config = Record<string, unknown>> extends WithNotices {
  readonly rules: Readonly<Record<string, string>>;
  readonly warnings: readonly PublicProblem[];
  /** Whether the variable has a value. */
  has(name: string): boolean;
  /** The value, secret or not, with its type. Throws if there is none. */
  get<Name extends NameOf<Config>>(name: Name): ValueAt<Config, Name & string>;
  explain(name: string): Explanation;
  /** Every variable that has a value, secrets included. */
  toObject(): Config;
  render(template: string, options?: RenderOptions): string;
}

function valueOf(data: Data | Failed): unknown {
  if (data.kind === 'failed') throw new OvermodelError(data.problems);
  return toJavaScript(data);
}

function renderWith(model: Model, text: string, { format, syntax, name = 'template' }: RenderOptions = {}): string {
  const rendered = render(compile(name, text, syntax), model.lookup, { format });
  if (rendered.problems.some(isError)) throw new OvermodelError(rendered.problems);
  return rendered.text;
}

export interface SoundModel {
  readonly model: Model;
  readonly report: Report;
}

/** The model, if its layers, its rules and its required values are right. */
export function openResolved(workspace: Workspace): Result<SoundModel, readonly Problem[]> {
  const { model, problems } = openModel(workspace);
  const unmet = model ? unmetAndUnused(workspace, model) : { problems: [], notices: [] };
  const report = conclude(
    [...problems, ...unmet.problems.filter(({ code }) => code !== 'unused-set')],
    workspace.project,
    {
      shown: model && [...modelNotices(model, false), ...unmet.notices],
    },
  );
  return model && report.ok ? success({ model, report }) : failure(report.problems);
}

export function resolveIn<Config>(workspace: Workspace): ResolvedModel<Config> {
  const opened = openResolved(workspace);
  if (!opened.ok) throw new OvermodelError(opened.error);
  return resolvedModelOf(workspace, opened.value);
}

export function resolvedModelOf<Config>(workspace: Workspace, { model, report }: SoundModel): ResolvedModel<Config> {
  return {
    rules: Object.fromEntries(model.rules.map(({ name, value }) => [name, value])),
    warnings: report.problems,
    get notices() {
      return conclude([], workspace.project, { shown: [...modelNotices(model, false), ...report.notices] }).notices;
    },
    has(name) {
      const found = model.lookup(dottedName(name));
      return isValue(found) || found.kind === 'failed';
    },
    get: (name) => valueOf(readVariable(model, name as string)) as never,
    explain(name) {
      const found: Problem[] = [];
      const explanation = explainIn(workspace, model, name, found);
      if (!explanation) throw new OvermodelError(found);
      return explanation;
    },
    toObject: () => valueOf(readModel(model)) as Config,
    render: (text, options) => renderWith(model, text, options),
  };
}
