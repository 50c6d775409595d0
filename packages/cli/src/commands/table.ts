import { conclude, error, failure, nearest, success, type Result } from '@overmodel/text';
import { usageError, type Command } from '../terminal/command';
import { commandHelp, completionScript, generalHelp } from '../terminal/help';
import { adoptCommand } from './adopt';
import { applyCommand } from './apply';
import { checkCommand } from './check';
import { compareCommand } from './compare';
import { diffCommand } from './diff';
import { docsCommand } from './docs';
import { encryptCommand } from './encrypt';
import { explainCommand } from './explain';
import { exportCommand } from './export';
import { getCommand } from './get';
import { impactCommand } from './impact';
import { importCommand } from './import';
import { initCommand } from './init';
import { lspCommand } from './lsp';
import { rekeyCommand } from './rekey';
import { renameCommand } from './rename';
import { renderCommand } from './render';
import { runCommand } from './run';
import { secretsCommand } from './secrets';
import { setCommand } from './set';
import { typesCommand } from './types';
import { unsetCommand } from './unset';
import { updateCommand } from './update';
import { validateCommand } from './validate';
import { watchCommand } from './watch';

// These two describe the table that they are in.
const completionCommand: Command = {
  name: 'completion',
  summary: 'Print a completion script for bash or zsh',
  operand: '[SHELL]',
  flags: [],
  examples: [['overmodel completion bash >> ~/.bashrc', 'Complete commands and flags with Tab']],
  async run({ operands: [shell] }) {
    if (shell && shell !== 'bash' && shell !== 'zsh')
      return usageError(`There is no completion for ${shell}`, 'Use bash or zsh.');
    return { report: conclude([]), text: await completionScript(shell), verbatim: true };
  },
};

export const helpCommand: Command = {
  name: 'help',
  summary: 'Show the commands, or the flags and examples of one',
  operand: '[COMMAND]',
  flags: [],
  examples: [['overmodel help apply', 'See the flags of apply']],
  async run({ operands: [name] }) {
    if (name === undefined) return { report: conclude([]), text: generalHelp(BY_TASK) };
    const command = findCommand(name);
    if (!command.ok) return { report: conclude([command.error]) };
    return { report: conclude([]), text: await commandHelp(command.value) };
  },
};

export const BY_TASK: Readonly<Record<string, readonly Command[]>> = {
  'Every day': [applyCommand, diffCommand, checkCommand, setCommand, getCommand, explainCommand],
  'Start from nothing, or from existing files': [initCommand, importCommand, adoptCommand],
  'Review a change': [validateCommand, impactCommand, compareCommand],
  'Maintain the model': [unsetCommand, renameCommand, updateCommand],
  'Secrets and keys': [secretsCommand, rekeyCommand, encryptCommand],
  'Use the values elsewhere': [runCommand, renderCommand, exportCommand, docsCommand, typesCommand],
  'While you work': [watchCommand, lspCommand, completionCommand, helpCommand],
};

export const COMMANDS: readonly Command[] = Object.values(BY_TASK).flat();

export function findCommand(name: string): Result<Command> {
  const found = COMMANDS.find((command) => command.name === name);
  if (found) return success(found);
  const near = nearest(
    name,
    COMMANDS.map((command) => command.name),
  );
  const hint = near ? `Did you mean ${near}?` : 'See: overmodel help';
  return failure(error('usage', `There is no command called ${name}`, { hint }));
}
