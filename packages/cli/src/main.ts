// The entry point: the only code that prints or exits.
import { causeOf, conclude, error, formatProblem, once, printable } from '@overmodel/text';
import { COMMANDS, findCommand, helpCommand } from './commands/table';
import { parseArguments, type CommandLine } from './terminal/arguments';
import { usageError, type Outcome, type Terminal } from './terminal/command';
import { EXIT, exitCodeOf } from './terminal/exit-codes';
import { completions } from './terminal/help';
import { likeOnesOnce } from './terminal/notices';
import { painter } from './terminal/paint';
import { defuseCommands, formatAnnotation } from './terminal/problems';
import { areOneFile, openStream } from './terminal/streams';
import { argumentsFor } from './terminal/usage';
import { enterFolders } from './terminal/working-folder';

/** The bundler fills it in. */
declare const OVERMODEL_VERSION: string;

const systemConstants = once((): typeof import('node:os').constants => require('node:os').constants);

const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;

function openTerminal({ flags, words, folders }: CommandLine): Terminal {
  const { env } = process;
  const [stdout, stderr] = [openStream(1), openStream(2)];
  const colour = !env.NO_COLOR && env.TERM !== 'dumb';
  const paintError = painter(colour && stderr.isTerminal);
  const annotates = env.GITHUB_ACTIONS === 'true';
  const safe = annotates ? defuseCommands : String;
  const quiet = flags.get('quiet') === true;
  let progressDue = Date.now() + PROGRESS_AFTER_MS;
  let progressShown = false;
  function clearProgress(): void {
    if (progressShown) stderr.write('\r\x1b[K');
    progressShown = false;
  }
  function remark(text: string): void {
    clearProgress();
    stderr.write(quiet ? '' : `${text}\n`);
  }
  function progress(done: number, total: number, what = 'rule combinations'): void {
    if (!stderr.isTerminal || quiet || Date.now() < progressDue) return;
    stderr.write(`\r${done} of ${total} ${what}\x1b[K`);
    progressDue = Date.now() + PROGRESS_EVERY_MS;
    progressShown = true;
  }
  return {
    console: stderr.isTerminal && !env.CI ? { isQuiet: quiet, remark, progress } : undefined,
    paint: painter(colour && stdout.isTerminal),
    show({ report, text, bytes, verbatim, outOfDate }) {
      clearProgress();
      const json = flags.get('json') === true;
      const found = [...report.problems, ...(quiet ? [] : likeOnesOnce(report.notices))];
      let remarks = '';
      if (!json) remarks += found.map((one) => safe(formatProblem(one, paintError))).join('');
      const advises =
        !json &&
        (report.problems.some(({ code }) => code !== 'usage') || (outOfDate && words[0] === 'check' && !quiet));
      if (annotates) remarks += found.map((one) => formatAnnotation(one, env)).join('');
      stderr.write(remarks);
      // `watch` prints a report for each apply, one on a line.
      if (json) stdout.write(`${JSON.stringify(report, undefined, words[0] === 'watch' ? undefined : 2)}\n`);
      else if (bytes) stdout.write(bytes);
      else if (text && !quiet) stdout.write(verbatim ? text : safe(text));
      if (advises && folders.some(Boolean))
        stderr.write(safe(`These paths and commands start in ${printable(folders.filter(Boolean).join('/'))}.\n`));
    },
    remark,
    outlets: () => ({ stdout: stdout.write, stderr: stderr.write, areOne: areOneFile(1, 2) }),
    progress,
  };
}

async function dispatch(argv: readonly string[], parsed: CommandLine, terminal: Terminal): Promise<Outcome> {
  const { words, flags } = parsed;
  const plain = (text: string): Outcome => ({ report: conclude([]), text, verbatim: true });
  if (argv[0] === '--get-yargs-completions') return plain(await completions(COMMANDS, argv.slice(1)));
  if (flags.get('version') || flags.get('v')) return plain(`${OVERMODEL_VERSION}\n`);
  if (flags.get('help') || flags.get('h')) {
    return dispatch(
      [],
      { ...parsed, words: [helpCommand.name, ...words.slice(0, 1)], rest: [], flags: new Map(), complaint: undefined },
      terminal,
    );
  }
  const [name] = words;
  if (name === undefined) {
    const hint = `The commands are: ${COMMANDS.map((command) => command.name).join(', ')}.\nSee: overmodel help`;
    return usageError('No command was given', hint);
  }
  const command = findCommand(name);
  if (!command.ok) return { report: conclude([command.error]) };
  const given = argumentsFor(command.value, parsed);
  if (!given.ok) return { report: conclude(given.error) };
  const barred = enterFolders(parsed.folders);
  if (barred) return { report: conclude([barred]) };
  return command.value.run(
    { ...given.value, options: { ...given.value.options, console: terminal.console } },
    terminal,
  );
}

/** Runs one command, and gives its exit code. */
export async function execute(argv: readonly string[]): Promise<number | NodeJS.Signals> {
  const parsed = parseArguments(argv, COMMANDS);
  const terminal = openTerminal(parsed);
  try {
    const outcome = await dispatch(argv, parsed, terminal);
    if (outcome.exit !== undefined) return outcome.exit;
    terminal.show(outcome);
    return exitCodeOf(outcome.report, outcome.outOfDate);
  } catch (cause) {
    if (process.env.OVERMODEL_DEBUG) throw cause;
    const hint =
      'If this looks like a fault in overmodel, run it again with OVERMODEL_DEBUG=1 and report what it prints.';
    terminal.show({
      report: conclude([error('unexpected', `overmodel could not go on: ${causeOf(cause)}`, { hint })]),
    });
    return EXIT.problem;
  }
}

export async function main(): Promise<void> {
  const ending = await execute(process.argv.slice(2));
  if (typeof ending === 'number') {
    process.exitCode = ending;
    // All output is written by now, except to a Windows console, and exiting at once saves tearing the heap down.
    if (process.platform !== 'win32') process.exit();
    return;
  }
  // Dying of the same signal tells the caller what happened. The code serves where Node ignores that signal.
  process.exitCode = 128 + systemConstants().signals[ending];
  if (ending !== 'SIGUSR1') process.kill(process.pid, ending);
}
