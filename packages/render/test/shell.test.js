const { spawnSync } = require('node:child_process');
const { tmpdir } = require('node:os');
const dotenv = require('dotenv');
const { readsBack } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

const SHELLS = ['sh', 'bash'].filter((shell) => spawnSync(shell, ['-c', ':']).status === 0);

function runIn(shell, script) {
  const { stdout, stderr } = spawnSync(shell, ['-c', script], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    cwd: tmpdir(),
    env: { PATH: process.env.PATH, X: 'x' },
  });
  return stderr + stdout;
}

const describeWithShell = SHELLS.length ? describe : describe.skip;
const endsDocument = (text) => /^(EOF\r?$|E(OF?)?[^\0-\x7f])/m.test(text);
const P = "printf '<%s>'";

describeWithShell('shell', () => {
  readsBack(
    'shell',
    (script) => SHELLS.map((shell) => runIn(shell, script)),
    {
      'words and quotes': [
        `${P} {{v}} a{{v}}{{w}} "{{v}}'" '"{{w}}' # it's {{v}}\n`,
        (v, w) => `<${v}><a${v}${w}><${v}'><"${w}>`,
      ],
      'an assignment': [`a={{v}}; ${P} "$a" $X{{v}} "$X{{w}}"`, (v, w) => `<${v}><x${v}><x${w}>`],
      'a substitution': [`${P} "$(${P} {{v}} "{{w}}") {{v}}"`, (v, w) => `<<${v}><${w}> ${v}>`],
      'a case in a substitution': [`${P} "$(case a in a) ${P} {{v}};; esac) {{w}}"`, (v, w) => `<<${v}> ${w}>`],
      'a default': [`${P} "\${U:-{{v}}}" \${U:-a{{w}}}`, (v, w) => `<${v}><a${w}>`, (v) => /[<>]\(/.test(v)],
      'a here-document': [
        `cat <<EOF\n{{v}}\n"$X" {{w}}\nEOF\n${P} {{v}}`,
        (v, w) => `${v}\n"x" ${w}\n<${v}>`,
        endsDocument,
      ],
      'a quoted here-document': [`cat <<'EOF'\n$X '{{v}}\nEOF\n${P} {{w}}`, (v, w) => `$X '${v}\n<${w}>`, endsDocument],
      'a here-document that strips tabs': [
        'cat <<-EOF\n\t{{v}}\n\tEOF\n',
        (v) => `${v}\n`,
        (v) => /^\t/m.test(v) || endsDocument(v),
      ],
      backticks: [`${P} "\`${P} {{v}}\`"`, (v) => `<<${v}>>`, (v) => !/^\w+$/.test(v)],
    },
    { runs: 40 },
  );

  const inShell = (text) => runIn('sh', `${text}\nprintf '%s\\0' "$A" "$B"`).split('\0');
  const readBoth = (text) => [inShell(text).slice(0, -1), Object.values(dotenv.parse(text))];
  // Every refusal needs a single quote, a carriage return or a backslash.
  readsBack(
    'env',
    readBoth,
    {
      bare: ['A={{v}}\nB={{w}} # note\n', (v, w) => [v, w]],
      'with text around': ['# {{v}}\nexport A=a/{{v}}:{{w}}\nB=1\n', (v, w) => [`a/${v}:${w}`, '1']],
      'in quotes': ['A="{{v}}"\nB=\'b {{w}}\'\n', (v, w) => [v, `b ${w}`]],
    },
    { runs: 80, mayRefuse: (v) => /['\r]|\\$/.test(v) },
  );
});

const shell = (template, values) => render(template, values, { format: 'shell' });

test('a simple value stays bare', () => {
  expect(shell('run --host={{v}} $(( {{n}} + 1 ))', { v: 'db.example.com:80/a', n: 2 })).toBe(
    'run --host=db.example.com:80/a $(( 2 + 1 ))',
  );
  expect(render('A={{v}}\nB="{{v}}"\n', { v: 'https://h/a?b=1' }, { format: 'env' })).toBe(
    'A=https://h/a?b=1\nB="https://h/a?b=1"\n',
  );
});

test('a number does not become a file descriptor, nor text an expression', () => {
  expect(shell('echo {{n}}>f', { n: 2 })).toBe("echo '2'>f");
  expect(problemsOf(() => shell('$(( {{v}} ))', { v: 'a[$(id)]' }))).toMatchObject([{ variable: 'v' }]);
  expect(problemsOf(() => shell('echo "${{v}}"', { v: '5' }))).toMatchObject([{ variable: 'v' }]);
});

test("an env value keeps the author's own expansion working", () => {
  expect(render('A=${HOME}/{{v}}\n', { v: 'a b' }, { format: 'env' })).toBe('A="${HOME}/a b"\n');
  expect(problemsOf(() => render('A="${HOME}/{{v}}"\n', { v: '$x' }, { format: 'env' }))).toMatchObject([
    { variable: 'v' },
  ]);
});
