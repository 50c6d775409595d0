// Holds a command line to what its command takes.
import type { Options } from '@overmodel/core';
import { error, failure, nearest, notice, success, suggest, type Problem, type Result } from '@overmodel/text';
import type { CommandLine } from './arguments';
import type { Command, Given } from './command';
import { FLAGS_BY_NAME, spelledFlag, type FlagName } from './flags';

type Flags = CommandLine['flags'];

const helpFor = ({ name }: Command): string => `See: overmodel help ${name}`;
const usage = (message: string, hint: string): Problem => error('usage', message, { hint });
const valuesOf = (flags: Flags, name: string): string[] => [flags.get(name) ?? []].flat().map(String);
const formatOf = ({ formats }: Command, flags: Flags): string => valuesOf(flags, 'format')[0] ?? formats?.[0] ?? '';

/** The name may have signs of its own, as images[name=web].tag has. */
const NAME = /^(?:[^=[]|\[[^[\]]*\]|\[(?![^[\]]*\]))+(?==)/;

export const isAssignment = (text: string): boolean => NAME.test(text);

export function splitAssignment(text: string): [name: string, value: string] {
  const sign = NAME.exec(text)?.[0].length ?? text.indexOf('=');
  return [text.slice(0, sign), text.slice(sign + 1)];
}

function unknownFlag(command: Command, name: string): Problem {
  const message = `${command.name} has no flag ${spelledFlag(name)}`;
  const near = nearest(name, command.flags);
  return usage(message, near ? `Did you mean --${near}?` : helpFor(command));
}

function flagProblem(command: Command, flags: Flags, name: string): Problem | undefined {
  const flag = FLAGS_BY_NAME.get(name);
  if (!flag || !command.flags.some((allowed) => allowed === name)) return unknownFlag(command, name);
  if (!flag.takes) return undefined;
  const values = valuesOf(flags, name);
  if (flags.get(name) === false || values.includes(''))
    return usage(`--${name} needs a value`, 'Is a shell variable unset?');
  const repeats = flag.repeats && (name !== 'config-dir' || command.manyConfigDirs);
  if (!repeats && new Set(values).size > 1) return usage(`${command.name} takes one --${name}`, helpFor(command));
  return undefined;
}

function flagProblems(command: Command, { flags, complaint }: CommandLine): Problem[] {
  const help = helpFor(command);
  const problems: Problem[] = [];
  if (complaint) problems.push(usage(complaint, help));
  for (const name of flags.keys()) {
    const problem = flagProblem(command, flags, name);
    if (problem) problems.push(problem);
  }
  for (const name of command.needs ?? [])
    if (!flags.has(name))
      problems.push(usage(`${command.name} needs --${name} ${FLAGS_BY_NAME.get(name)?.takes}`, help));
  // The message does not quote what was typed, which may be a secret.
  if (valuesOf(flags, 'set').some((text) => text && !/^[^=]+=/.test(text)))
    problems.push(usage('--set takes NAME=VALUE', help));
  if (valuesOf(flags, 'source').some((text) => text && !/^[^=]+=./.test(text)))
    problems.push(usage('--source takes NAME=FOLDER', help));
  const format = formatOf(command, flags);
  if (format && command.formats && !command.formats.includes(format))
    problems.push(usage(`${command.name} has no format ${format}`, suggest(format, command.formats)));
  return problems;
}

const operandCount = ({ operand }: Command): number => (operand ? operand.split(' ').length : 0);

function strayOperand(command: Command, flags: Flags, operands: readonly string[]): Problem | undefined {
  if (command.operand?.endsWith('...') || operands.length <= operandCount(command)) return undefined;
  const mayBeSecret = flags.has('set') || command.name === 'encrypt';
  const stray = mayBeSecret ? 'an argument' : `the argument ${operands.at(-1)}`;
  return usage(`${command.name} does not expect ${stray}`, `Repeat a flag for each of its values. ${helpFor(command)}`);
}

function missingOperand(command: Command, operands: readonly string[]): Problem | undefined {
  const { name, operand } = command;
  if (!operand || operand.startsWith('[') || operands[operandCount(command) - 1]) return undefined;
  return usage(`${name} needs ${operand.replace('...', '')}`, helpFor(command));
}

function optionsOf({ all, on }: Pick<Given, 'all' | 'on'>): Options {
  return {
    modelDirs: all('model-dir'),
    configDirs: all('config-dir'),
    targetDir: all('target-dir')[0],
    apps: all('app'),
    remote: on('remote'),
    rules: all('rule'),
    sourceFolders: all('source').map(splitAssignment),
    assignments: all('set').map(splitAssignment),
    identityFiles: all('identity'),
    allowCommands: on('allow-commands'),
    showSecrets: on('show-secrets'),
    strict: on('strict'),
  };
}

export function argumentsFor(command: Command, line: CommandLine): Result<Given, Problem[]> {
  const { words, rest, flags, late } = line;
  const operands = [...words.slice(1), ...rest];
  const problems = flagProblems(command, line);
  // After a wrong flag, a stray word is most likely its value.
  const stray = strayOperand(command, flags, operands);
  if (stray && !problems.length) problems.push(stray);
  const missing = missingOperand(command, operands);
  if (missing) problems.push(missing);
  if (problems.length) return failure(problems);

  const all = (name: string): string[] => valuesOf(flags, name);
  const on = (name: FlagName): boolean | undefined => (flags.has(name) ? all(name).at(-1) === 'true' : undefined);
  const notices = late.map((name) =>
    notice('ambiguous-flag', `--${name} stands after the program's name, but is taken as overmodel's own`, {
      hint: "Put overmodel's flags first, then --, then the program.",
    }),
  );
  const format = formatOf(command, flags);
  return success({ operand: operands[0] ?? '', operands, format, notices, all, on, options: optionsOf({ all, on }) });
}
