// A process that runs the built command many times, which takes a fraction of the time of starting it anew for each.
// It does age's work too, since jest cannot load age-encryption, which is an ES module.
const age = require('age-encryption');
const { command } = require('../../../dist/overmodel.js').load();

const REQUESTS = {
  run({ argv, cwd, env }) {
    process.chdir(cwd);
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, env);
    return command.execute(argv).finally(() => process.chdir(__dirname));
  },
  async keyPair() {
    const identity = await age.generateIdentity();
    return { identity, recipient: await age.identityToRecipient(identity) };
  },
  async encrypt({ text, recipients }) {
    const encrypter = new age.Encrypter();
    for (const recipient of recipients) encrypter.addRecipient(recipient);
    return age.armor.encode(await encrypter.encrypt(text));
  },
  decrypt({ base64, identity }) {
    const decrypter = new age.Decrypter();
    decrypter.addIdentity(identity);
    return decrypter.decrypt(new Uint8Array(Buffer.from(base64, 'base64')), 'text').catch(() => null);
  },
};

process.on('message', async ({ kind, ...request }) => process.send({ answer: await REQUESTS[kind](request) }));
