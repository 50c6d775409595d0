import type { Options } from '@overmodel/core';
import { error, failure, nearest, success, suggest, type Problem, type Result } from '@overmodel/text';
import parser from 'yargs-parser';
import type { Command, Given } from './command';
import { FLAGS, type Flag, type FlagName } from './flags';

export interface CommandLine {
  readonly words: readonly string[];
  /** What follows `--`. */
  readonly rest: readonly string[];
  readonly flags: ReadonlyMap<string, unknown>;
  readonly complaint: string | undefined;
}

const ALL: ReadonlyMap<string, Flag> = new Map(Object.entries(FLAGS));

/** Our words for the two complaints that yargs' parser can have of this configuration. */
const COMPLAINTS: Readonly<Record<string, string>> = {
  'Not enough arguments following: %s': 'needs a value',
  'Argument unexpected for: %s': 'takes no value',
};

/** The parser's hook for translations, which its types leave out. */
const WORDING = { __: (format: string, flag: string): string => `--${flag} ${COMPLAINTS[format] ?? 'cannot be read'}` };

/** yargs' own parser. The rest of yargs, which is slow to load, is kept for help and completion. */
export function parseArguments(argv: readonly string[]): CommandLine {
  const valued = [...ALL].flatMap(([name, { takes }]) => (takes ? name : []));
  const { argv: parsed, error: complaint } = parser.detailed([...argv], {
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
    rest: rest.map(String),
    flags: new Map(Object.entries(flags)),
    complaint: complaint?.message,
  };
}

/** Holds the arguments to what the command takes. */
export function argumentsFor(
  command: Command,
  { words, rest, flags, complaint }: CommandLine,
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
  if (operands.length > (operand.endsWith('...') ? Infinity : operand ? 1 : 0) && !problems.length) {
    const stray = flags.has('set') || command.name === 'encrypt' ? 'an argument' : `the argument ${operands.at(-1)}`;
    wrong(`${command.name} does not expect ${stray}`, `Repeat a flag for each of its values. ${help}`);
  }
  if (operand && !operand.startsWith('[') && !operands[0]) wrong(`${command.name} needs ${operand.replace('...', '')}`);
  if (problems.length) return failure(problems);

  const on = (name: FlagName): boolean | undefined => (flags.has(name) ? all(name).at(-1) === 'true' : undefined);
  const options: Options = {
    modelDirs: all('model-dir'),
    configDirs: all('config-dir'),
    targetDir: all('target-dir')[0],
    rules: all('rule'),
    assignments: all('set').map((text) => [text.slice(0, text.indexOf('=')), text.slice(text.indexOf('=') + 1)]),
    identityFiles: all('identity'),
    allowCommands: on('allow-commands'),
    showSecrets: on('show-secrets'),
    strict: on('strict'),
  };
  return success({ operand: operands[0] ?? '', operands, format: format ?? '', all, on, options });
}
