// What an import by key tells, beside the files that it wrote. It has names, and no value.
import { ruleTexts } from '@overmodel/model';
import { groupsOf } from '@overmodel/text';
import type { Job } from './jobs';
import type { Proven } from './prove';
import { differs, printsOf, type Variable } from './variables';

export interface ImportedFile {
  /** None with `as`. */
  readonly app?: string;
  /** From the current folder. */
  readonly template: string;
  readonly copies: readonly { readonly file: string; readonly rules: readonly string[] }[];
}

export interface ImportedVariable {
  readonly name: string;
  /** Those that use it. Several share it. */
  readonly apps: readonly string[];
  /** Some copies have other values than others. */
  readonly differs: boolean;
  /** The rules of each copy that lacks its key. */
  readonly lacking: readonly (readonly string[])[];
  readonly secret: boolean;
  /** It was another app's or the model's before, and a new tag now uses it too. */
  readonly reused: boolean;
  /** Its tag writes it with no escaping. */
  readonly raw: boolean;
  /** The variable whose place it takes in a template. Another use of that one needs another value. */
  readonly replaces?: string;
}

export interface ImportSummary {
  readonly imported: readonly ImportedFile[];
  readonly variables: readonly ImportedVariable[];
  /** Sets of variables with the same values, which `rename --merge` could fold. */
  readonly candidates: readonly (readonly string[])[];
  /** The layers that hold a secret as plain text. */
  readonly plainSecrets: readonly string[];
  /** The copies that the next apply gives the template's layout. */
  readonly untidy: readonly string[];
  /** Secrets that have one value under rules with different recipients. */
  readonly knownToOthers: readonly string[];
  /** How many comments went into the layers, and so leave their copies with the next apply. */
  readonly movedComments: number;
  /** Files that were passed over, since each is a link to another copy. */
  readonly links: readonly string[];
}

export const NOTHING_IMPORTED: ImportSummary = {
  imported: [],
  variables: [],
  candidates: [],
  plainSecrets: [],
  untidy: [],
  knownToOthers: [],
  movedComments: 0,
  links: [],
};

function describe({ name, wishes, secret, exists, follows }: Variable): ImportedVariable {
  const values = wishes.flatMap(({ hole }) => hole.values);
  const lacking = groupsOf(
    values.filter(({ node }) => !node).map(({ rules }) => ruleTexts(rules)),
    String,
  ).map(([first]) => first);
  const apps = [...new Set(wishes.map(({ app }) => app))];
  return {
    name,
    apps,
    differs: differs(values.filter(({ node }) => node)),
    lacking,
    secret,
    reused: exists && !wishes[0].hole.known,
    raw: wishes.some(({ hole }) => hole.form?.helper === 'raw'),
    ...(follows && { replaces: follows }),
  };
}

/** Short values and numbers agree by chance. */
function isTelling({ values, secret, exists }: Variable): boolean {
  const texts = values.flatMap(({ node }) => (node?.kind === 'scalar' ? node.text : []));
  return (
    !exists && texts.some((text) => text.length >= 6 && !/^[\d.]+$/.test(text)) && (secret || new Set(texts).size > 1)
  );
}

export function summaryOf(
  jobs: readonly Job[],
  variables: readonly Variable[],
  proven: readonly Proven[],
): Pick<ImportSummary, 'imported' | 'variables' | 'candidates' | 'untidy'> {
  const alike = groupsOf(variables.filter(isTelling), ({ values }) => printsOf(values));
  const told = variables.filter(({ wishes, values }) => values.length || !wishes[0].hole.known);
  return {
    imported: jobs.map(({ name, app, configDir, path, copies }) => ({
      ...(!app && { app: name }),
      template: `${configDir}/files/${path}`,
      copies: copies.map(({ file, rules }) => ({ file, rules: ruleTexts(rules) })),
    })),
    variables: told.map(describe),
    candidates: alike.filter(({ length }) => length > 1).map((same) => same.map(({ name }) => name)),
    untidy: proven.filter(({ job, isUntidy }) => isUntidy && !job.app).map(({ copy }) => copy.file),
  };
}
