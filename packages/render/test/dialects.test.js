const dotenv = require('dotenv');
const { expand } = require('dotenv-expand');
const { awkwardText } = require('../../../test/support/awkward');
const { render } = require('../../../test/support/library');
const { allReadBack, describeWith, printed, script } = require('../../../test/support/readers');

const PHP = `echo json_encode(array_map(fn($ini) => @parse_ini_string($ini), json_decode(file_get_contents('outputs.json'))));`;

describeWith('php', '--version')('php', () => {
  allReadBack(
    'ini-php',
    script('php', '-r', PHP),
    {
      bare: ['a = {{v}}\nb = x/{{v}}{{w}} ; note\n', (v, w) => ({ a: v, b: `x/${v}${w}` })],
      'in quotes': [
        `; {{v}}\na = "{{v}}"\nb = '{{w}}'\nc = "x {{v}}{{w}}"\n`,
        (v, w) => ({ a: v, b: w, c: `x ${v}${w}` }),
      ],
    },
    // A switch is meant for PHP to read as one.
    { texts: awkwardText.filter((text) => !/^(true|no)$/.test(text)) },
  );
});

test("PHP's switches and error levels stay its own", () => {
  const values = { a: 'Off', b: 'E_ALL & ~E_NOTICE', c: '128M' };
  expect(render('a={{a}}\nb={{b}}\nc={{c}}\n', values, { format: 'ini-php' })).toBe(
    'a=Off\nb=E_ALL & ~E_NOTICE\nc=128M\n',
  );
});

function inGit(outputs) {
  const config = outputs.map((output, index) => `[s${index}]\n${output}`).join('');
  const entries = printed({ all: config }, 'git', ['config', '--file', 'all', '--list', '-z']).split('\0');
  const all = outputs.map(() => []);
  for (const entry of entries.slice(0, -1)) all[parseInt(entry.slice(1))].push(entry.slice(entry.indexOf('\n') + 1));
  return all;
}

allReadBack('ini-git', inGit, {
  bare: ['a = {{v}}\n\tb = x {{v}}{{w}} # note {{v}}\n', (v, w) => [v, `x ${v}${w}`]],
  'in quotes': ['a = "{{v}}"\nb = !"x {{w}}"{{v}}\n', (v, w) => [v, `!x ${w}${v}`]],
});

const CONFIGPARSER = `
import configparser, io, json
def read(text):
    parser = configparser.ConfigParser()
    try:
        parser.read_file(io.StringIO(text, newline=None))
        return dict(parser['s'])
    except Exception as error: return str(error)
print(json.dumps([read(text) for text in json.load(open('outputs.json', encoding='utf8'))]))`;

describeWith('python3', '--version')('python3', () => {
  allReadBack('ini-python', script('python3', '-c', CONFIGPARSER), {
    values: [
      '[s]\n# {{v}}\na = {{v}}\nb: %(c)s/{{w}}/\nc = 1\n',
      (v, w) => ({ a: v, b: `1/${w}/`, c: '1' }),
      (v) => /^[\s\x85]|[\s\x85]$|[\r\n]/.test(v),
    ],
  });
});

const expanded = (outputs) => outputs.map((text) => expand({ parsed: dotenv.parse(text), processEnv: {} }).parsed);
const hasNoQuotes = (v) => /\r|'/.test(v);

allReadBack('env-expand', expanded, {
  values: ['A={{v}}\nB="b {{w}}" # note\n', (v, w) => ({ A: v, B: `b ${w}` }), hasNoQuotes],
  "beside the author's expansion": ['X=x\nA=${X}/{{v}}\n', (v) => ({ X: 'x', A: `x/${v}` }), hasNoQuotes],
});

allReadBack('env-literal', (outputs) => outputs, {
  'the rest of the line': ['A={{v}}\nB="{{w}}"\n', (v, w) => `A=${v}\nB="${w}"\n`, (v) => /[\r\n]/.test(v)],
});

describeWith('systemd-analyze', '--version')('systemd', () => {
  // It prints each variable raw, so a name of our own tells where one ends.
  function readAll(outputs) {
    const units = outputs.map((output, index) => [
      `u${index}.service`,
      `[Service]\nExecStart=/bin/true\n${output}Environment=END=\n`,
    ]);
    const dump = printed(
      Object.fromEntries(units),
      'systemd-analyze',
      ['verify', '--man=no', ...units.map(([name]) => `./${name}`)],
      {
        env: { SYSTEMD_LOG_LEVEL: 'debug' },
      },
    );
    return dump
      .split(/^\t-> Unit u\d+\.service:/m)
      .slice(1)
      .map((unit) => unit.split('\n\t\tEnvironment: ').slice(1, -1));
  }
  allReadBack(
    'systemd',
    readAll,
    {
      'Environment=': [
        `Environment=A={{v}} "B=b {{w}}"\nEnvironment='C={{v}}{{w}}' D="{{v}}"\n`,
        (v, w) => [`A=${v}`, `B=b ${w}`, `C=${v}${w}`, `D=${v}`],
      ],
    },
    { runs: 100 },
  );
});

test('a unit keeps a percentage, and the words of a command', () => {
  const template = 'CPUQuota={{a}}\nExecStart=/bin/x {{b}} "{{c}}"\n';
  expect(render(template, { a: '50%', b: '-v --log %h', c: 'say "hi"' }, { format: 'systemd' })).toBe(
    'CPUQuota=50%\nExecStart=/bin/x -v --log %%h "say \\"hi\\""\n',
  );
});
