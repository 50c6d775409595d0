const { codesIn } = require('./laid-out');
const { COMMAND, exits, inFolder, project, rules } = require('./project');
const { keyPair } = require('./sops');

const PAIRS = { ana: keyPair(), ben: keyPair(), ops: keyPair() };

const KEYS = Object.entries(PAIRS)
  .map(([name, { recipient }]) => `    ${name}: ${recipient}\n`)
  .join('');
const RULES =
  'rules:\n  environment: {values: [dev, stage, live, dr], inherits: {dr: live}}\n  region: {values: [eu, us]}\n';
const USUAL = ['{keys: [ana, ben]}', '{rules: {environment: live}, keys: [ops]}'];

const secretSettings = (entries = USUAL) =>
  `secrets:\n  keys:\n${KEYS}  recipients:\n${entries.map((entry) => `    - ${entry}\n`).join('')}`;

/** A project in app/ whose live secrets are for ops, and all others for Ana and Ben. Each has a key file beside it. */
function team(files = {}) {
  const p = project({
    ...Object.fromEntries(Object.entries(PAIRS).map(([name, { identity }]) => [name, identity])),
    ...inFolder('app', { 'model/base.yaml': 'db: {password: }\n', ...files }),
  });
  const self = {
    ...p,
    settle: (entries, declared = RULES) =>
      p.write({ 'app/overmodel.yaml': `modelDirs: [model]\n${declared}${secretSettings(entries)}` }),
    feed: (input, ...args) => p.exec(COMMAND, [...args], { input }),
    setSecret: (value, ...given) => self.feed(value, 'set', 'db.password', '--secret', ...rules(...given)),
    report: (...args) => JSON.parse(p.run(...args, '--json').stdout),
    /** Whose keys get this value for a name. */
    holdersOf(name, value, ...given) {
      const get = (holder) => p.run('get', name, '--show-secrets', '--identity', `../${holder}`, ...rules(...given));
      return Object.keys(PAIRS).filter((holder) => get(holder).stdout === `${value}\n`);
    },
    encrypted: (value, ...holders) =>
      exits(0, self.feed(value, 'encrypt', ...holders.flatMap((holder) => ['--recipient', PAIRS[holder].recipient]))),
  };
  self.settle();
  return self;
}

module.exports = { codesIn, PAIRS, RULES, secretSettings, team, USUAL };
