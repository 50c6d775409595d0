// The report of an import by key. However much was imported, it fits a screen.
import type { ImportReport } from '@overmodel/operations';
import { asTyped, groupsOf, plural, printable } from '@overmodel/text';

const WIDTH = 110;
const MOST_APPS = 5;

/** As many as fit a line after its lead, and how many more there are. */
function line(lead: string, items: readonly string[], separator = ', '): string[] {
  let count = lead.length + items.join(separator).length <= WIDTH ? items.length : 1;
  while (count < items.length && lead.length + items.slice(0, count + 1).join(separator).length < WIDTH - 15) count++;
  const more = items.length > count ? `${separator}and ${items.length - count} more` : '';
  return items.length ? [`${lead}${items.slice(0, count).join(separator)}${more}`] : [];
}

const valuesOf = (rules: readonly string[]): string => rules.map((rule) => rule.slice(rule.indexOf('=') + 1)).join('/');

function madeLines({ imported, files, applied }: ImportReport): string[] {
  const copies = imported.reduce((count, one) => count + one.copies.length, 0);
  const templates = new Set(imported.map(({ template }) => template));
  const width = Math.max(...imported.slice(0, MOST_APPS).map(({ app = '' }) => app.length));
  const apps = imported.slice(0, imported.length > MOST_APPS ? MOST_APPS - 1 : MOST_APPS);
  const others = files.map(({ file }) => file).filter((file) => !templates.has(file));
  return [
    `${applied ? 'Imported' : 'Would import'} ${copies} ${copies === 1 ? 'copy' : 'copies'} of ${plural(imported.length, 'file')}:`,
    ...apps.flatMap(({ app, template, copies: own }) =>
      line(
        `  ${app?.padEnd(width) ?? template}  for `,
        own.map(({ rules }) => valuesOf(rules)),
      ),
    ),
    ...(apps.length < imported.length ? [`  and ${imported.length - apps.length} more`] : []),
    ...line('Templates:   ', [...templates]),
    ...line(
      applied ? 'Also wrote:  ' : 'Also writes: ',
      others.sort((a, b) => a.split('/').length - b.split('/').length),
    ),
  ];
}

function variableLines({ variables, candidates, plainSecrets, knownToOthers, encrypted = [] }: ImportReport): string[] {
  const namesOf = (some: readonly { readonly name: string }[]): string[] => some.map(({ name }) => name);
  const lacking = groupsOf(
    variables.flatMap(({ name, lacking: all }) => all.map((rules) => ({ name, where: valuesOf(rules) }))),
    ({ where }) => where,
  );
  const shared = variables.filter(({ apps, reused }) => apps.length > 1 || reused);
  const readers = groupsOf(encrypted, ({ recipients }) => recipients.join()).map(
    (same) => `${same[0].recipients.join(', ')} (${plural(same.length, 'value')})`,
  );
  const sharedSecrets = namesOf(shared.filter(({ secret }) => secret));
  return [
    ...line('Differ:      ', namesOf(variables.filter(({ differs }) => differs))),
    ...lacking.slice(0, 3).flatMap((own) => line(`Lacking in ${own[0].where}: `, namesOf(own))),
    ...line(
      'Keys are also lacking in ',
      lacking.slice(3).map(([{ where }]) => where),
    ),
    ...line('Shared by apps: ', namesOf(shared.filter(({ secret }) => !secret))),
    ...(sharedSecrets.length ? [`Secrets shared by apps: ${sharedSecrets.join(', ')}`] : []),
    ...line(
      'Split off, so set the new name: ',
      variables.flatMap(({ name, replaces }) => (replaces ? `${name} from ${replaces}` : [])),
    ),
    ...line('Written with no escaping: ', namesOf(variables.filter(({ raw }) => raw))),
    ...line('Secrets:     ', namesOf(variables.filter(({ secret }) => secret))),
    ...line('Plain secrets are in ', plainSecrets),
    ...line('Encrypted for ', readers, '; '),
    ...line('One value for different keys, so change it: ', knownToOthers),
    ...line(
      'Equal values, for `rename --merge`: ',
      candidates.map((names) => names.slice(0, 3).join(' = ')),
      '; ',
    ),
  ];
}

function nextLine({ applied, untidy, imported: [first] }: ImportReport): string {
  if (!applied) return 'Dry run: nothing was written';
  const rules = first?.app === undefined ? first?.copies[0]?.rules : undefined;
  if (rules) return `Next: overmodel apply${asTyped(rules.flatMap((rule) => ['--rule', rule]))}`;
  return untidy.length ? 'Next: overmodel diff, and then overmodel apply' : 'Next: overmodel check';
}

export function importText(report: ImportReport): string {
  if (!report.imported.length) return 'Nothing new to import\n';
  const { movedComments: moved } = report;
  const lines = [
    ...madeLines(report),
    ...variableLines(report),
    ...line('Left as links to other copies: ', report.links),
    ...line('The next apply tidies, with the same data: ', report.untidy),
    ...line('Moved to the layers, since not all copies have them: ', moved ? [plural(moved, 'comment')] : []),
    nextLine(report),
  ];
  return lines.map((one) => `${printable(one)}\n`).join('');
}
