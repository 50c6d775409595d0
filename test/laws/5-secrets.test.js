const { isSecret, tokenIn } = require('./generator/kinds');
const { IS_LONG, holds } = require('./law');
const { recipientsOf } = require('./oracle/keys');
const { combinationsOf, ruleFlags, ruleTexts, rulesOfLayer } = require('./oracle/rules');
const { modelOf } = require('./oracle/values');
const { HOLDERS, identitiesOf, messagesIn, publicKeyOf } = require('./world/age');

/** Every secret that a history has had. Its token is searched for, which no escape changes. */
const secretsByWorld = new WeakMap();

function knownSecrets(world) {
  const now = world.project.settings.filter(isSecret).map(({ value }) => tokenIn(value));
  secretsByWorld.set(world, [...new Set([...(secretsByWorld.get(world) ?? []), ...now])]);
  return secretsByWorld.get(world);
}

function expectNoSecret(world, where, text) {
  const shown = knownSecrets(world).filter((token) => text.includes(token));
  if (shown.length) throw new Error(`${where} shows the secret Kiwi-${shown[0]}:\n${text.slice(0, 4000)}`);
}

function reportsOf(world, dice) {
  const flags = world.flags();
  const [from, to] = dice.shuffled(combinationsOf(world.project)).map((rules) => ruleTexts(rules).join());
  const secret = dice.pick(world.project.settings.filter(isSecret)).name;
  const name = dice.pick(world.project.variables).name;
  return [
    ['check'],
    ['check', '--staged'],
    ['validate'],
    ['impact', '--since', 'HEAD', '--format', dice.pick(['text', 'markdown'])],
    ['compare', '--from', from, '--to', to],
    ['docs', '--format', dice.pick(['markdown', 'html', 'env'])],
    ['export', '--format', dice.pick(['json', 'yaml', 'env']), ...dice.some(['--omit-secrets'], 0.7), ...flags],
    ['types'],
    ['secrets'],
    ['run', '--redact', ...flags, '--', process.execPath, '-p', 'JSON.stringify(process.env)'],
    ...[secret, secret.split('.')[0], name].flatMap((one) => [
      ['get', one, ...flags],
      ['explain', one, ...flags],
    ]),
  ];
}

async function expectReportsMasked({ world, dice, reach }, commands) {
  for (const command of commands) {
    const argv = [...command, ...dice.some(['--json'], 0.3)];
    const { output, status } = await world.run(argv);
    expect({ argv, status }).not.toMatchObject({ status: 253 });
    expectNoSecret(world, `overmodel ${argv.join(' ')}`, output);
    if (output.includes('********')) reach(`a mask in ${command[0]}`);
  }
}

/** Backups are copies of targets, and targets hold their secrets. */
function expectNoneStored(world) {
  for (const [path, text] of Object.entries(world.tree()))
    if (/^config\/|\.overmodel\/(?!backup\/)/.test(path)) expectNoSecret(world, path, text);
}

/** Age itself says which keys open each message, and the oracle which should. */
async function expectOwnKeysOnly({ world, reach }) {
  const { project } = world;
  const layers = Object.entries(world.tree()).filter(([path]) => /^(central|model|sensitive)\//.test(path));
  const messages = await messagesIn(layers.map(([, text]) => text).join('\n'));
  for (const { file, value } of project.settings.filter((one) => isSecret(one) && (one.encrypted || one.imported))) {
    expect({ value, plainIn: layers.filter(([, text]) => text.includes(tokenIn(value))) }).toEqual({
      value,
      plainIn: [],
    });
    const holders = [...new Set(messages.filter(({ text }) => text === value).flatMap((one) => one.holders))];
    const readers = project.settings
      .filter((one) => one.value === value)
      .flatMap((one) => recipientsOf(project, rulesOfLayer(project, one.file)));
    expect({ file, value, holders: holders.sort() }).toEqual({ file, value, holders: [...new Set(readers)].sort() });
    reach(`opened by ${holders.includes('ops') ? 'ops' : 'others'}`);
  }
}

/** Without a key, `secrets --key` finds just the values that this key opens. */
async function expectKeyListed({ world, dice, reach }) {
  const { project } = world;
  const holder = dice.pick(HOLDERS);
  const { secrets } = await world.report(['secrets', '--key', publicKeyOf(holder)]);
  const { name } = project.variables.find(({ encrypted }) => encrypted);
  const listed = secrets.filter(({ variable, recipients }) => variable === name && recipients).map(({ file }) => file);
  for (const { file, value } of project.settings.filter((one) => one.name === name)) {
    const message = (await messagesIn(world.read(file))).find(({ text }) => text === value);
    const says = secrets.find((one) => one.variable === name && one.file === file);
    if (message.holders.includes(holder)) expect({ file, says }).toEqual({ file, says: expect.anything() });
    else expect(listed).not.toContain(file);
  }
  reach('a key that is listed');
}

async function expectOtherKeyRefused({ world, dice, reach }) {
  const { project } = world;
  const { name } = project.variables.find(({ encrypted }) => encrypted);
  const rules = dice.pick(combinationsOf(project));
  const { value } = modelOf(project, rules).winner(name);
  const messages = await messagesIn(Object.values(world.tree()).join('\n'));
  const { holders } = messages.find(({ text }) => text === value);
  world.write({ '../other-keys.txt': identitiesOf(HOLDERS.filter((holder) => !holders.includes(holder))) });
  const env = { OVERMODEL_AGE_KEY_FILE: '../other-keys.txt' };
  const refused = await world.report(['get', name, '--show-secrets', ...ruleFlags(rules)], { env });
  expect(refused).toMatchObject({ ok: false, problems: [{ code: 'wrong-key' }] });
  reach('a key that is refused');
}

test(
  'a secret is in no report, and opens only with the keys of its own rules',
  holds({
    runs: 1,
    always: ['secret by name'],
    often: ['set a secret', 'rekey', 'change a value', 'edit a target and accept it'],
    reaches: [
      'a mask in diff',
      'a mask in explain',
      'opened by ops',
      'opened by others',
      'a key that is refused',
      'a key that is listed',
    ],
    async around(context) {
      const { world, dice, move, play } = context;
      const pending = [['diff', ...world.flags()], ...dice.shuffled(reportsOf(world, dice)).slice(0, IS_LONG ? 6 : 1)];
      await expectReportsMasked(context, pending);
      const run = await play();
      if (!run) return;
      expectNoSecret(world, `overmodel ${move.command.join(' ')}`, run.output);
      expectNoneStored(world);
      if (world.project.config.secrets) await expectOwnKeysOnly(context);
    },
    async atEnd(context) {
      await expectReportsMasked(context, reportsOf(context.world, context.dice));
      if (!context.world.project.config.secrets) return;
      await expectKeyListed(context);
      await expectOtherKeyRefused(context);
    },
  }),
);
