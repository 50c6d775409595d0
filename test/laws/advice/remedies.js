// How a person follows a message without thinking. Each remedy finds its words in what was printed, and gives the command
// to run next, after any edit by hand. It knows nothing of what caused the message.
const { diffChars } = require('diff');

/** Without a `--rule` that the failed command had, advice for another command would mean other rules. */
const rulesIn = (command) => command.flatMap((word, at) => (word === '--rule' ? [word, command[at + 1]] : []));

/** As a shell reads them. No generated name has a space. */
const wordsOf = (text) => text.split(' ').map((word) => word.replace(/^"(.*)"$/, '$1'));

const addingFlag = (pattern) => ({ pattern, follow: ([, words], { command }) => [...command, ...wordsOf(words)] });

/** Of the words in a command, the one that is most like the suggestion. */
function nearest(words, suggestion) {
  const distance = (word) =>
    diffChars(word, suggestion).reduce((sum, { added, removed, count }) => sum + (added || removed ? count : 0), 0);
  return words.toSorted((a, b) => distance(a) - distance(b))[0];
}

const REMEDIES = {
  '--accept': addingFlag(/(--accept \S+)/),
  '--prune': addingFlag(/(--prune) removes it/),
  '--allow-commands': addingFlag(/Add (--allow-commands)/),
  '--show-secrets': addingFlag(/Add (--show-secrets)/),
  '--omit-secrets': addingFlag(/Add (--omit-secrets)/),
  '--new': addingFlag(/Add (--new)/),
  '--rule': addingFlag(/Give (--rule \w+=\w+)/),
  '--set': { pattern: /add --set (\S+)=VALUE/, follow: ([, name], { command }) => [...command, '--set', `${name}=1`] },
  '--prune with --accept': {
    pattern: /^kept +(\S+) .*--prune with --accept/m,
    follow: ([, path], { command }) => [...command, '--prune', '--accept', path],
  },
  'overmodel adopt': {
    pattern: /overmodel (adopt \S+)/,
    async follow([, words], { world, command }) {
      await world.succeed(wordsOf(words));
      return command;
    },
  },
  'overmodel apply': {
    pattern: /Run overmodel apply\.|Run:\n((?: +overmodel apply.*\n)+)/,
    async follow([, lines = 'overmodel apply'], { world, command }) {
      for (const line of lines.trim().split('\n'))
        await world.succeed(line.trim().replaceAll("'", '').split(' ').slice(1));
      return command;
    },
  },
  'overmodel rekey': {
    pattern: /run: overmodel (rekey.*)/,
    follow: async ([, words], { world, command }) => (await world.succeed(wordsOf(words)), command),
  },
  'overmodel update': {
    pattern: /Run: overmodel update/,
    follow: async (_found, { world, command }) => (await world.succeed(['update']), command),
  },
  'overmodel set --secret': {
    pattern: /run: overmodel (set \S+ --secret.*)/,
    async follow([, words], { world, command }) {
      await world.succeed(wordsOf(words), { input: 'Kiwi-plain' });
      world.git('add', '-u');
      return command;
    },
  },
  'Rename one': {
    pattern: /^(.+?)\/([^/]+): This template and .* both make [^]*Rename one(?![^]*Run overmodel apply)/m,
    async follow([, folder, name], { world, command }) {
      world.write({ [`${folder}/other.yaml`]: world.read(`${folder}/${name}`) });
      world.remove(`${folder}/${name}`);
      await world.succeed(['apply', ...rulesIn(command)]);
      return command;
    },
  },
  'the folder of a *': {
    pattern: /^(\S+)\/\*\S*: [^]*Or give the folder/m,
    follow: ([, folder], { command }) => command.map((word) => (word.includes('*') ? folder : word)),
  },
  git: {
    pattern: /: git (add \S+|(?:rm --cached|restore --staged) \S+?)\.?(?: If|$)/m,
    follow: ([, words], { world, command }) => (world.git(...wordsOf(words)), command),
  },
  'Did you mean': {
    pattern: /Did you mean ([^\s?]+)/,
    follow([, suggestion], { command }) {
      const words = command.flatMap((word) => [word, ...word.split('=')]);
      const typo = nearest(words, suggestion);
      return command.map((word) => word.replace(typo, suggestion));
    },
  },
  'Did you mean, in a file': {
    pattern:
      /^(\S+?):\d+(?::\d+)?: (?:warning: |(?:notice: )?This check names |The check `)?([^\s,]+)(?:, which)? (?:is not defined|overrides nothing|!= null` fails)[^]*?Did you mean ([\w.]+)/m,
    follow: ([, file, typo, suggestion], { world, command }) => (world.edit(file, typo, suggestion), command),
  },
};

module.exports = { REMEDIES };
