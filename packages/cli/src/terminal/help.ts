import { once } from '@overmodel/text';
import type { Argv } from 'yargs';
import type { Command, Example } from './command';
import { FLAGS, spelledFlag, type Flag } from './flags';

const yargs = once((): typeof import('yargs/yargs') => require('yargs/yargs'));

const WIDTH = 100;

function describeFlags(cli: Argv, command: Command): Argv {
  for (const name of [...command.flags, 'C'] as const) {
    const { takes, help }: Flag = FLAGS[name];
    const choices = name === 'format' ? command.formats : undefined;
    cli.option(name, {
      describe: takes && !choices ? `${takes}: ${help}` : help,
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
  for (const command of commands) cli.command(command.name, command.summary);
  return cli;
}

const examplesOf = (examples: readonly Example[]): string =>
  `Examples:\n${examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}\n`).join('\n')}`;
const tidy = (help: string): string => help.replace(/\s*\[boolean\]/g, '');

export function synopsisOf({ name, operand, startsProgram }: Command): string {
  return ['overmodel', name, '[flags]', startsProgram && '--', operand].filter(Boolean).join(' ');
}

export async function commandHelp(command: Command): Promise<string> {
  const cli = describeFlags(newCli().usage(`Usage: ${synopsisOf(command)}\n\n${command.summary}.`), command);
  return `${tidy(await cli.getHelp())}\n\n${examplesOf(command.examples)}`;
}

const listed = ({ name, summary, examples: [[example]] }: Command): string =>
  `  ${name.padEnd(12)}${summary}\n${' '.repeat(16)}${example}\n`;

export function generalHelp(groups: Readonly<Record<string, readonly Command[]>>): string {
  const head = 'Usage: overmodel [-C DIR] COMMAND [flags]\n       overmodel --version\n';
  const purpose = 'Writes the values of a central model into the config files of your applications.\n';
  const sections = Object.entries(groups).map(([task, commands]) => `${task}:\n${commands.map(listed).join('')}`);
  const closing = examplesOf([
    ['overmodel set db.host=db2 && overmodel apply', 'Change a value, and write it out'],
    ['overmodel help set', 'See the flags and more examples of one command'],
  ]);
  return [head, purpose, ...sections, closing].join('\n');
}

export function completionScript(shell = process.env.SHELL?.includes('zsh') ? 'zsh' : 'bash'): Promise<string> {
  // yargs tells zsh from bash by these two variables alone, so the script sets them again when it asks.
  Object.assign(process.env, { SHELL: shell, ZSH_NAME: '' });
  const asking = /(?:\S*\/)?overmodel(?= --get-yargs-completions)/;
  return new Promise((resolve) => {
    void newCli()
      .completion()
      .parse(['completion'], {}, (_error, _parsed, script) =>
        resolve(
          script
            .replace(asking, `SHELL=${shell} overmodel`)
            .replace("  _describe 'values' reply\n", "  _describe 'values' reply || _files\n"),
        ),
      );
  });
}

/** `words` is the command line so far, from the program's name to the word under the cursor. */
export async function completions(commands: readonly Command[], words: readonly string[]): Promise<string> {
  if (words[1] === '-C') return words.length > 3 ? completions(commands, words.toSpliced(1, 2)) : '';
  const [, name, ...rest] = words;
  const command = rest.length ? commands.find((one) => one.name === name) : undefined;
  // With no answer, the shell completes paths.
  const takesPath = /^(?:DIR|FILE|PATH)$/;
  const flag: Flag | undefined = Object.entries(FLAGS).find(([one]) => spelledFlag(one) === rest.at(-2))?.[1];
  if (command && !rest.at(-1)?.startsWith('-') && takesPath.test(flag?.takes ?? command.operand ?? '')) return '';
  const found = await (command
    ? describeFlags(newCli(), command).getCompletion(rest)
    : withCommands(newCli(), commands).getCompletion(['']));
  return found.map((line) => `${line}\n`).join('');
}
