import { givenRules, rulesOfFlags, type Editing } from '@overmodel/core';
import { haveSameRules, readText, type RuleSet } from '@overmodel/model';
import { error, lineEndIn, type Decoded } from '@overmodel/text';

export interface GivenCopy {
  readonly rules: Readonly<Record<string, string>> | readonly string[];
  /** From the current folder. */
  readonly file: string;
}

export interface Copy extends Decoded {
  readonly rules: RuleSet;
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** One template has one encoding and one kind of line end. */
function mismatch(copy: Copy, earlier: readonly Copy[]): string | undefined {
  const [first] = earlier;
  const twin = earlier.find(({ rules }) => haveSameRules(rules, copy.rules));
  if (twin) return `has the same rules as ${twin.file}`;
  if (first && (first.encoding.name !== copy.encoding.name || first.encoding.bom !== copy.encoding.bom))
    return `differs from ${first.file} in its encoding or its byte-order mark`;
  return first &&
    [first, copy].every(({ text }) => text.includes('\n')) &&
    lineEndIn(first.text) !== lineEndIn(copy.text)
    ? `differs from ${first.file} in its line ends`
    : undefined;
}

export function readCopies({ workspace, problems }: Editing, given: readonly GivenCopy[]): Copy[] {
  const copies: Copy[] = [];
  for (const one of given) {
    const { file } = one;
    const rules = rulesOfFlags(workspace, givenRules(one.rules), problems);
    const decoded = readText(workspace.files, file);
    if (!decoded.ok) problems.push(decoded.error);
    if (!rules || !decoded.ok) continue;
    const copy = { ...decoded.value, rules, file, bytes: workspace.files.read(file, Infinity).bytes };
    const why = mismatch(copy, copies);
    if (why)
      problems.push(
        error('not-importable', `This copy ${why}`, {
          file,
          hint: 'Save the copies alike, and give each its own rules.',
        }),
      );
    copies.push(copy);
  }
  return copies;
}

/** The project file for a folder that has none. A rule that every copy has is required. */
export function starterSettings(copies: readonly Copy[]): string {
  const names = new Set(copies.flatMap(({ rules }) => rules.map(({ name }) => name)));
  const lines = [...names].map((name) => {
    const values = copies.flatMap(({ rules }) => rules.flatMap((rule) => (rule.name === name ? rule.value : [])));
    const listed = [...new Set(values)]
      .map((value) => (/^[a-z][\w-]*$/i.test(value) ? value : JSON.stringify(value)))
      .join(', ');
    return `  ${/^[\w.-]+$/.test(name) ? name : JSON.stringify(name)}: { values: [${listed}]${values.length === copies.length ? ', required: true' : ''} }\n`;
  });
  return `modelDirs: [model]\n${lines.length ? 'rules:\n' : ''}${lines.join('')}secrets:\n  mode: '0600' # of new files that hold one\n`;
}
