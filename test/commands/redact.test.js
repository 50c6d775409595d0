const fc = require('fast-check');
const { redactorFor } = require('../../packages/core/src/masking/redactor');
const { searchFor } = require('../../packages/core/src/masking/search');
const { COMMAND, exits, posixTest, project, until } = require('../support/project');

const SECRET = 'Fig9-héron"7';
const RUN = ['run', '--redact', '--model-dir', '../model'];
const withSecret = () => project({ 'model/a.json': JSON.stringify({ password: SECRET, host: 'shop' }) });
const inShell = (p, script) => p.run(...RUN, '--', 'sh', '-c', script);

test('however a stream is cut, it is masked as the whole text would be', () => {
  const word = fc.string({ unit: fc.constantFrom('a', 'b', 'é', ' ', '\n'), minLength: 4, maxLength: 10 });
  const plan = fc.tuple(
    fc.array(word, { minLength: 1, maxLength: 3 }),
    fc.array(fc.oneof(fc.nat(2), word)),
    fc.infiniteStream(fc.integer({ min: 1, max: 9 })),
  );
  fc.assert(
    fc.property(plan, ([words, pieces, cuts]) => {
      // Lengths are counted in bytes here and in letters there, so no secret is short by one count alone.
      const secrets = words.map((one) => (one.includes('é') ? `${one.replace(/\s/g, '')}abababab` : one));
      const text = pieces.map((piece) => (typeof piece === 'number' ? (secrets[piece] ?? '') : piece)).join('');
      const [bytes, redactor, out] = [Buffer.from(text), redactorFor(secrets)(), []];
      for (let at = 0; at < bytes.length;) out.push(redactor.push(bytes.subarray(at, (at += cuts.next().value))));
      expect(Buffer.concat([...out, redactor.end()]).toString()).toBe(searchFor(secrets)(text));
    }),
  );
});

test('both streams are masked, in the usual encodings too, and other bytes stay', () => {
  const script = `const s = process.env.PASSWORD;
    process.stdout.write(Buffer.concat([Buffer.from([0xff, 0]), Buffer.from(JSON.stringify([s, process.env.HOST]))]));
    console.error(encodeURIComponent(s), Buffer.from(s).toString('base64url')); process.exitCode = 3;`;
  const run = withSecret().exec(COMMAND, [...RUN, '--', process.execPath, '-e', script], {
    encoding: 'latin1',
  });
  expect(run).toMatchObject({ status: 3, stdout: '\xff\0["********","shop"]', stderr: '******** ********\n' });
});

posixTest('a secret in two chunks is masked, and a start that comes to nothing is passed on', () => {
  const script = 'printf "is %.5s" "$PASSWORD"; sleep 0.2; printf "%s and Fig9" "${PASSWORD#?????}"';
  expect(exits(0, inShell(withSecret(), script))).toBe('is ******** and Fig9');
});

posixTest('a script can open /dev/stderr, and the order of both streams holds where they are one', () => {
  const script = 'for n in 1 2 3; do echo out; echo $PASSWORD > /dev/stderr; done';
  const run = withSecret().exec('sh', ['-c', '"$@" 2>&1', 'sh', ...COMMAND, ...RUN, '--', 'sh', '-c', script]);
  expect(exits(0, run)).toBe('out\n********\n'.repeat(3));
});

posixTest('the run ends with the program, by its signal too, whatever that left running', () => {
  const p = withSecret();
  expect(inShell(p, 'echo $PASSWORD; kill -TERM $$')).toMatchObject({ signal: 'SIGTERM', stdout: '********\n' });
  const pid = Number(exits(0, inShell(p, 'sleep 300 & echo $!')));
  expect(process.kill(pid)).toBe(true);
  expect(exits(254, p.run(...RUN, '--', 'no-such-program'))).toContain('cannot be started');
});

posixTest('a signal reaches the program, and a reader that leaves ends it', async () => {
  const p = withSecret();
  const script = "trap 'echo $PASSWORD; exit 7' HUP; echo up; while :; do sleep 0.1; done";
  const running = p.start([...RUN, '--', 'sh', '-c', script]);
  await until(() => running.output === 'up\n');
  running.child.kill('SIGHUP');
  expect(await running.ended).toMatchObject({ status: 7, output: 'up\n********\n' });
  const piped = p.exec('sh', ['-c', '"$@" | head -1', 'sh', ...COMMAND, ...RUN, '--', 'yes']);
  expect(exits(0, piped)).toBe('y\n');
});

posixTest('under --watch, a new secret is masked too', async () => {
  const p = withSecret();
  const running = p.start([...RUN, '--watch', '--', 'sh', '-c', 'echo "$HOST has $PASSWORD"']);
  await until(() => running.output.includes('shop has ********'));
  p.write({ 'model/a.json': '{"password": "Oak2-lark", "host": "mill"}' });
  await until(() => running.output.includes('mill has ********'));
  running.child.kill();
  expect((await running.ended).output).not.toMatch(/Fig9|Oak2/);
});

posixTest('a private key that the program inherits is masked too', () => {
  const p = withSecret();
  p.env.OVERMODEL_AGE_KEY = 'AGE-SECRET-KEY-1TESTONLY';
  expect(exits(0, inShell(p, 'echo "key $OVERMODEL_AGE_KEY"'))).toBe('key ********\n');
});
