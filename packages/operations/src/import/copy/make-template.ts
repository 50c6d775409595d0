import { posix } from 'node:path';
import {
  modelUnderFlags,
  parserOfTarget,
  secretsInRemark,
  type App,
  type Editing,
  type FileSettings,
} from '@overmodel/core';
import { compile, render, scalar, type Lookup, type Scalar } from '@overmodel/render';
import { error, isError, lineEndIn, notice, placeOf, type NonEmpty } from '@overmodel/text';
import { alignCopies } from './align-copies';
import type { Copy } from './copies';
import { draftTemplate, spellTemplate } from './draft-template';
import { rowsOf, type Hole } from './rows';
import { textOfHole, Variables, type Imported } from './variables';

export interface Importing extends Editing {
  readonly app: App;
  /** From the target dir. */
  readonly path: string;
  readonly copies: NonEmpty<Copy>;
}

export const valueOfHole = (variable: Imported, hole: Hole): Scalar =>
  scalar(variable.name, textOfHole(variable, hole), hole.quoted || variable.secret ? 'quoted' : 'plain');

/** The first variable that the format spells otherwise than a copy does. */
function misspelt(
  { path, copies }: Importing,
  all: readonly Imported[],
  spelled: ReturnType<typeof spellTemplate>,
  settings: FileSettings,
): Imported | undefined {
  const template = compile('', spelled.text, settings.syntax);
  for (const [index, { text, encoding }] of copies.entries()) {
    const values = new Map<string, Scalar>();
    for (const variable of all) {
      const hole = variable.holes[index];
      if (hole) values.set(variable.name, valueOfHole(variable, hole));
    }
    const lookup: Lookup = (name) => values.get(name) ?? { kind: 'missing', name, describe: () => ({ message: '' }) };
    const rendered = render(template, lookup, { path, encoding, format: settings.format });
    const failed = new Set(rendered.problems.filter(isError).map(({ variable }) => variable));
    const refused = all.find(({ name, raw }) => !raw && failed.has(name));
    if (refused) return refused;
    if (rendered.text === text) continue;
    const segments = rendered.segments();
    const at = segments.findIndex(({ start, text: own }) => !text.startsWith(own, start));
    // Quotes may have been put around the value, or its own text may be only the start of what the copy has.
    const nearValues = [at, at + 1, at - 1, at + 2, at - 2]
      .flatMap((one) => segments[one] ?? [])
      .filter(({ value }) => value);
    const near = nearValues.flatMap(({ from }) => spelled.variableAt.get(from) ?? []);
    return near.find(({ raw }) => !raw) ?? all.find(({ raw, isFlag }) => !raw && !isFlag);
  }
  return undefined;
}

export function templateFrom(
  importing: Importing,
  settings: FileSettings,
): { text: string; variables: readonly Imported[] } {
  const { workspace, path, copies } = importing;
  const models = copies.map(({ rules }) => modelUnderFlags(workspace, rules, 'unreadable'));
  const rows = copies.map(({ text }) => rowsOf(path, text));
  const variables = new Variables(
    posix.basename(path).replace(/(?<=.)\..*/, ''),
    models,
    workspace.union(),
    rows.map((own) => own.flatMap(({ holes }) => holes)),
  );
  const parts = draftTemplate(alignCopies(rows), variables, !parserOfTarget(path));
  for (const part of parts.filter((one) => typeof one === 'string').filter((text) => variables.findSecret(text) >= 0)) {
    const { file, text } = copies.find((copy) => copy.text.includes(part)) ?? copies[0];
    const place = placeOf({ file, text }, text.indexOf(part) + variables.findSecret(part));
    importing.problems.push(
      error('secret', 'This line holds a secret outside any value, which must not go into a template', {
        ...place,
        hint: 'Take it out of the copy.',
      }),
    );
  }
  for (const { file, text } of copies) {
    const line = text.split('\n').findIndex((one) => secretsInRemark(one).length > 0) + 1;
    if (line)
      importing.notices.push(
        notice('likely-secret', 'This comment seems to hold a secret, and goes into the template as it is', {
          file,
          line,
          hint: 'If it is one, take it out of the template before you commit.',
        }),
      );
  }
  for (;;) {
    const spelled = spellTemplate(parts, settings.syntax ?? 'both', lineEndIn(copies[0].text));
    const wrong = misspelt(importing, variables.all, spelled, settings);
    if (!wrong) return { text: spelled.text, variables: variables.all };
    wrong.raw = true;
  }
}
