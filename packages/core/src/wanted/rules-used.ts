import { ruleTexts } from '../project/rule-text';
import type { Renderings } from './render-all';

export interface OutputReport {
  readonly app: string;
  readonly targetDir: string;
  readonly rules: readonly string[];
}

/** The fields of a report that say which rules were used. */
export interface RulesUsed {
  /** As `name=value`, weakest first. With several outputs, those that all of them have. */
  readonly rules: readonly string[];
  /** The environment variable that gave each of those, where one did. */
  readonly rulesFromEnv?: Readonly<Record<string, string>>;
  /** Only in a project with `apps`. */
  readonly outputs?: readonly OutputReport[];
}

export function rulesUsed({ renderings, fromEnv }: Renderings): RulesUsed {
  const outputs = renderings.map(({ wanted: { output } }) => ({
    app: output.app.declared?.name ?? '',
    targetDir: output.app.targetDir,
    rules: ruleTexts(output.rules),
  }));
  return {
    rules: outputs[0]?.rules.filter((rule) => outputs.every(({ rules }) => rules.includes(rule))) ?? [],
    ...(fromEnv.length && {
      rulesFromEnv: Object.fromEntries(fromEnv.map(({ name, value, variable }) => [`${name}=${value}`, variable])),
    }),
    ...(outputs[0]?.app && { outputs }),
  };
}
