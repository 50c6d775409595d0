import { parseBoolean } from '@overmodel/render';
import parser from 'yargs-parser';
import type { Command } from './command';
import { FLAGS_BY_NAME, spelledFlag } from './flags';
import { splitAtProgram } from './program-arguments';

export interface CommandLine {
  readonly words: readonly string[];
  /** What follows `--`. */
  readonly rest: readonly string[];
  readonly flags: ReadonlyMap<string, unknown>;
  /** The values of `-C`, which every command takes. */
  readonly folders: readonly string[];
  readonly complaint: string | undefined;
  /** Flags of ours that stood after the name of a program to run. */
  readonly late: readonly string[];
}

/** Our words for the two complaints that yargs' parser can have of this configuration. */
const COMPLAINTS: Readonly<Record<string, string>> = {
  'Not enough arguments following: %s': 'needs a value',
  'Argument unexpected for: %s': 'takes no value',
};

/** The parser's hook for translations, which its types leave out. */
const WORDING = {
  __: (format: string, flag: string): string => `${spelledFlag(flag)} ${COMPLAINTS[format] ?? 'cannot be read'}`,
};

/** yargs takes any value of a switch but `true` for false, so that `--dry-run=1` would write. */
function spellSwitches(argv: readonly string[]): { spelled: string[]; complaint: string | undefined } {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  let complaint: string | undefined;
  const spelled = argv.map((word, index) => {
    const [, name = '', value = ''] = /^--([^=]+)=(.*)/s.exec(word) ?? [];
    if (index > end || !FLAGS_BY_NAME.has(name) || FLAGS_BY_NAME.get(name)?.takes) return word;
    const on = parseBoolean(value);
    if (on === undefined) complaint = `--${name} takes no value but true or false`;
    return `--${name}=${on ?? false}`;
  });
  return { spelled, complaint };
}

/** yargs' own parser. The rest of yargs, which is slow to load, is kept for help and completion. */
export function parseArguments(argv: readonly string[], commands: readonly Command[]): CommandLine {
  const { ours, program, late } = splitAtProgram(argv, commands);
  const switches = spellSwitches(ours);
  const valued = [...FLAGS_BY_NAME].filter(([, { takes }]) => takes).map(([name]) => name);
  const { argv: parsed, error: complaint } = parser.detailed(switches.spelled, {
    ...WORDING,
    string: valued,
    narg: Object.fromEntries(valued.map((name) => [name, 1])),
    boolean: [...FLAGS_BY_NAME.keys(), 'help', 'version', 'h', 'v'].filter((name) => !valued.includes(name)),
    configuration: {
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
    },
  });
  const { _: words, '--': rest = [], C: folders = [], ...flags } = parsed;
  return {
    words: words.map(String),
    rest: [...program, ...rest.map(String)],
    late,
    folders: [folders].flat().map(String),
    flags: new Map(Object.entries(flags)),
    complaint: switches.complaint ?? complaint?.message,
  };
}
