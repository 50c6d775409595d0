import type { Options } from '@overmodel/core';
import { parseBoolean } from '@overmodel/render';
import { error, failure, nearest, notice, success, suggest, type Problem, type Result } from '@overmodel/text';
import parser from 'yargs-parser';
import type { Command, Given } from './command';
import { FLAGS, type Flag, type FlagName } from './flags';
import { splitAtProgram } from './program-arguments';

export interface CommandLine {
  readonly words: readonly string[];
  /** What follows `--`. */
  readonly rest: readonly string[];
  readonly flags: ReadonlyMap<string, unknown>;
  readonly complaint: string | undefined;
  /** Flags of ours that stood after the name of a program to run. */
  readonly late: readonly string[];
}

const ALL: ReadonlyMap<string, Flag> = new Map(Object.entries(FLAGS));

/** Our words for the two complaints that yargs' parser can have of this configuration. */
const COMPLAINTS: Readonly<Record<string, string>> = {
  'Not enough arguments following: %s': 'needs a value',
  'Argument unexpected for: %s': 'takes no value',
};

/** The parser's hook for translations, which its types leave out. */
const WORDING = { __: (format: string, flag: string): string => `--${flag} ${COMPLAINTS[format] ?? 'cannot be read'}` };

/** yargs takes any value of a switch but `true` for false, so that `--dry-run=1` would write. */
function spellSwitches(argv: readonly string[]): { spelled: string[]; complaint: string | undefined } {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  let complaint: string | undefined;
  const spelled = argv.map((word, index) => {
    const [, name = '', value = ''] = /^--([^=]+)=(.*)/s.exec(word) ?? [];
    if (index > end || !ALL.has(name) || ALL.get(name)?.takes) return word;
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
  const valued = [...ALL].flatMap(([name, { takes }]) => (takes ? name : []));
  const { argv: parsed, error: complaint } = parser.detailed(switches.spelled, {
    ...WORDING,
    string: valued,
    narg: Object.fromEntries(valued.map((name) => [name, 1])),
    boolean: [...ALL.keys(), 'help', 'version', 'h', 'v'].filter((name) => !valued.includes(name)),
    configuration: {
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
    },
  });
  const { _: words, '--': rest = [], ...flags } = parsed;
  return {
    words: words.map(String),
    rest: [...program, ...rest.map(String)],
    late,
    flags: new Map(Object.entries(flags)),
    complaint: switches.complaint ?? complaint?.message,
  };
}

/** Holds the arguments to what the command takes. */
export function argumentsFor(
  command: Command,
  { words, rest, flags, complaint, late }: CommandLine,
): Result<Given, Problem[]> {
  const help = `See: overmodel help ${command.name}`;
  const problems: Problem[] = [];
  const wrong = (message: string, hint = help): void => void problems.push(error('usage', message, { hint }));
  const all = (name: string): string[] => [flags.get(name) ?? []].flat().map(String);
  const allowed: readonly string[] = command.flags;

  if (complaint) wrong(complaint);
  for (const [name, value] of flags) {
    const flag = allowed.includes(name) ? ALL.get(name) : undefined;
    const near = flag ? undefined : nearest(name, allowed);
    const repeats = flag?.repeats && (name !== 'config-dir' || command.manyConfigDirs);
    if (!flag)
      wrong(
        `${command.name} has no flag ${name.length > 1 ? '--' : '-'}${name}`,
        near ? `Did you mean --${near}?` : help,
      );
    else if (flag.takes && (value === false || all(name).includes('')))
      wrong(`--${name} needs a value`, 'Is a shell variable unset?');
    else if (flag.takes && !repeats && new Set(all(name)).size > 1) wrong(`${command.name} takes one --${name}`);
  }
  for (const name of command.needs ?? [])
    if (!flags.has(name)) wrong(`${command.name} needs --${name} ${ALL.get(name)?.takes}`);
  // Neither message quotes what was typed, which may be a secret.
  if (all('set').some((text) => text && !/^[^=]+=/.test(text))) wrong('--set takes NAME=VALUE');
  const [format = command.formats?.[0]] = all('format');
  if (format && command.formats && !command.formats.includes(format))
    wrong(`${command.name} has no format ${format}`, suggest(format, command.formats));

  const operands = [...words.slice(1), ...rest];
  const { operand = '' } = command;
  const wanted = operand ? operand.split(' ').length : 0;
  if (operands.length > (operand.endsWith('...') ? Infinity : wanted) && !problems.length) {
    const stray = flags.has('set') || command.name === 'encrypt' ? 'an argument' : `the argument ${operands.at(-1)}`;
    wrong(`${command.name} does not expect ${stray}`, `Repeat a flag for each of its values. ${help}`);
  }
  if (operand && !operand.startsWith('[') && !operands[wanted - 1])
    wrong(`${command.name} needs ${operand.replace('...', '')}`);
  if (problems.length) return failure(problems);

  const on = (name: FlagName): boolean | undefined => (flags.has(name) ? all(name).at(-1) === 'true' : undefined);
  const options: Options = {
    modelDirs: all('model-dir'),
    configDirs: all('config-dir'),
    targetDir: all('target-dir')[0],
    apps: all('app'),
    rules: all('rule'),
    assignments: all('set').map((text) => [text.slice(0, text.indexOf('=')), text.slice(text.indexOf('=') + 1)]),
    identityFiles: all('identity'),
    allowCommands: on('allow-commands'),
    showSecrets: on('show-secrets'),
    strict: on('strict'),
  };
  const notices = late.map((name) =>
    notice('ambiguous-flag', `--${name} stands after the program's name, but is taken as overmodel's own`, {
      hint: "Put overmodel's flags first, then --, then the program.",
    }),
  );
  return success({ operand: operands[0] ?? '', operands, format: format ?? '', notices, all, on, options });
}
