import type { Argv } from 'yargs';
import type { Command } from '../commands/command';
import { yargs } from '../libraries';
import { FLAGS, type Flag } from './flags';

const WIDTH = 100;

function describeFlags(cli: Argv, command: Command): Argv {
  for (const name of command.flags) {
    const { takes, help }: Flag = FLAGS[name];
    const choices = name === 'format' ? command.formats : undefined;
    cli.option(name, {
      describe: takes && !choices ? `${takes}: ${help}` : help,
      type: takes ? 'string' : 'boolean',
      choices,
      default: choices?.[0],
    });
  }
  return cli;
}

function newCli(): Argv {
  return yargs()([]).scriptName('overmodel').detectLocale(false).exitProcess(false).wrap(WIDTH).version(false);
}

function withCommands(cli: Argv, commands: readonly Command[]): Argv {
  for (const command of commands) cli.command(command.name, command.summary, (inner) => describeFlags(inner, command));
  return cli;
}

const examplesOf = (examples: Command['examples']): string =>
  `Examples:\n${examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}\n`).join('\n')}`;
const tidy = (help: string): string => help.replace(/\s+\[(?:string|boolean)\]/g, '');

export async function commandHelp(command: Command): Promise<string> {
  const operand = command.operand ? ` ${command.operand.endsWith('...') ? '-- ' : ''}${command.operand}` : '';
  const cli = describeFlags(
    newCli().usage(`Usage: overmodel ${command.name} [flags]${operand}\n\n${command.summary}.`),
    command,
  );
  return `${tidy(await cli.getHelp())}\n\n${examplesOf(command.examples)}`;
}

export async function generalHelp(commands: readonly Command[]): Promise<string> {
  const cli = withCommands(
    newCli().usage(
      'Usage: overmodel COMMAND [flags]\n\nWrites the values of a central model into the config files of an application.',
    ),
    commands,
  );
  const examples = [
    ...commands.find(({ name }) => name === 'init')!.examples,
    ...commands[0]!.examples,
    ['overmodel help apply', 'See the flags of one command'] as const,
  ];
  return `${tidy(await cli.option('version', { describe: 'Show the version', type: 'boolean' }).getHelp())}\n\n${examplesOf(examples)}`;
}

/** yargs tells zsh from bash by these two variables alone, and answers through a callback. */
function askYargs(commands: readonly Command[], argv: readonly string[], shell: string | undefined): Promise<string> {
  if (shell) Object.assign(process.env, { SHELL: shell, ZSH_NAME: '' });
  const cli = withCommands(
    newCli(),
    commands.filter(({ name }) => name !== 'completion'),
  ).completion('completion', 'Print a shell completion script');
  return new Promise(
    (resolve) => void cli.parse([...argv], {}, (_error, _parsed, output) => resolve(output && `${output}\n`)),
  );
}

export async function completionScript(commands: readonly Command[], shell: string | undefined): Promise<string> {
  const script = await askYargs(commands, ['completion'], shell);
  // The script says which shell it is for, since the user's login shell may be another.
  return script.replace(
    /(?:\S*\/)?overmodel(?= --get-yargs-completions)/,
    `SHELL=${script.startsWith('#compdef') ? 'zsh' : 'bash'} overmodel`,
  );
}

export function completions(commands: readonly Command[], argv: readonly string[]): Promise<string> {
  return askYargs(commands, argv, undefined);
}
