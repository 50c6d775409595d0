import { givenRules, rulesOfFlags, type Editing } from '@overmodel/core';
import { haveSameRules, readText, type RuleSet, withContinued } from '@overmodel/model';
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
  if (!first) return undefined;
  if (first.encoding.name !== copy.encoding.name || first.encoding.bom !== copy.encoding.bom)
    return `differs from ${first.file} in its encoding or its byte-order mark`;
  const haveLines = first.text.includes('\n') && copy.text.includes('\n');
  if (haveLines && lineEndIn(first.text) !== lineEndIn(copy.text)) return `differs from ${first.file} in its line ends`;
  return undefined;
}

export function readCopies({ workspace, problems }: Editing, given: readonly GivenCopy[]): Copy[] {
  const copies: Copy[] = [];
  for (const one of given) {
    const { file } = one;
    const rules = rulesOfFlags(workspace, withContinued(givenRules(one.rules), workspace.project.declared), problems);
    const decoded = readText(workspace.files, file);
    if (!decoded.ok) problems.push(decoded.error);
    if (!rules || !decoded.ok) continue;
    const copy = { ...decoded.value, rules, file, bytes: workspace.files.read(file, Infinity).bytes };
    const why = mismatch(copy, copies);
    const hint = 'Save the copies alike, and give each its own rules.';
    if (why) problems.push(error('not-importable', `This copy ${why}`, { file, hint }));
    copies.push(copy);
  }
  return copies;
}
