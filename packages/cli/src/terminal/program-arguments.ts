// Where our own arguments end, and those of the program that `run` starts begin.
import type { Command } from './command';
import { FLAGS_BY_NAME } from './flags';

export interface SplitArguments {
  readonly ours: readonly string[];
  /** The program and its arguments, if no `--` stands before it. */
  readonly program: readonly string[];
  /** Flags of ours that stood among them. The empty name is `--`. */
  readonly late: readonly string[];
}

/** Other programs have these flags too, so after a program's name they are never ours. */
const THEIRS = ['watch', 'redact'];

const nameOfFlag = (word: string): string => (word === '-C' ? 'C' : (/^--(?:no-)?([^=]+)/.exec(word)?.[1] ?? ''));

/** How many words a flag takes up. yargs lets a switch be followed by `true` or `false`. */
function widthOf(flag: string, next = ''): number {
  const known = FLAGS_BY_NAME.get(nameOfFlag(flag));
  return known && !flag.includes('=') && next !== '--' && (known.takes || /^(?:true|false)$/.test(next)) ? 2 : 1;
}

export function splitAtProgram(argv: readonly string[], commands: readonly Command[]): SplitArguments {
  const [ours, program, late]: [string[], string[], string[]] = [[], [], []];
  let command: Command | undefined;
  for (let at = 0, word; (word = argv[at]) !== undefined; at++) {
    if (word === '--')
      return { ours: [...ours, ...argv.slice(at)], program, late: program.length ? [...late, ''] : late };
    if (
      word.startsWith('-') &&
      (!program.length || command?.flags.some((name) => name === nameOfFlag(argv[at] ?? '') && !THEIRS.includes(name)))
    ) {
      const width = widthOf(word, argv[at + 1]);
      if (program.length) late.push(nameOfFlag(word));
      ours.push(...argv.slice(at, at + width));
      at += width - 1;
    } else if (command) {
      program.push(word);
    } else {
      command = commands.find(({ name, startsProgram }) => startsProgram && name === argv[at]);
      if (!command) return { ours: argv, program, late };
      ours.push(word);
    }
  }
  return { ours, program, late };
}
