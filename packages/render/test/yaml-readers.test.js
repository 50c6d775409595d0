const yaml = require('js-yaml');
const toml = require('smol-toml');
const { awkwardText, bare } = require('../../../test/support/awkward');
const { render } = require('../../../test/support/library');
const { allReadBack, describeWith, printed, script } = require('../../../test/support/readers');
const fc = require('fast-check');

const RUBY = `puts JSON.generate(JSON.parse(File.read('outputs.json')).map { |text| YAML.unsafe_load(text).map { |v| [String, TrueClass, FalseClass, Integer, Float].include?(v.class) ? v : v.class.name } })`;
const likeNumbers = fc
  .array(fc.constantFrom(...'0178,_.:-+exb', '80', 'ab'), { maxLength: 5 })
  .map((all) => all.join(''));

describeWith(
  'ruby',
  '-ryaml',
  '-e',
  'YAML.unsafe_load("a")',
)('ruby', () => {
  allReadBack(
    'yaml',
    script('ruby', '-ryaml', '-rjson', '-e', RUBY),
    { values: ['- {{v}}\n- "{{w}}"\n', (v, w) => [bare(v), w]] },
    { texts: fc.oneof(awkwardText, likeNumbers).filter((text) => !/^-?\d+\.\d*0$/.test(text)), runs: 1500 },
  );
});

describeWith('docker-compose', '--version')('Compose', () => {
  // `config` prints a Compose file again, in which every `$` that is text is doubled, and YAML 1.1's line breaks stand raw.
  function readAll(outputs) {
    const services = outputs.map((output, index) => `  s${index}:\n    image: a\n    environment:\n${output}`).join('');
    const config = printed(
      { 'docker-compose.yml': `version: '3'\nservices:\n${services}` },
      'docker-compose',
      ['config'],
      { env: { X: 'x' } },
    );
    const read = yaml.load(config, { schema: yaml.FAILSAFE_SCHEMA }).services;
    return outputs.map((_, index) =>
      Object.values(read[`s${index}`].environment).map((text) => text.replaceAll('$$', '$')),
    );
  }
  allReadBack(
    'compose',
    readAll,
    { values: ['      A: "{{v}}"\n      B: ${X}/{{v}}{{w}}\n', (v, w) => [v, `x/${v}${w}`]] },
    { texts: awkwardText.filter((text) => !/\$\{|[\x85\u2028]/.test(text)), runs: 200 },
  );
});

test('Compose gets an interpolation that a value spells out, and no dollar is doubled twice', () => {
  const values = { a: '${TAG:-1}$x', b: 'kiwi$mango' };
  expect(render('- {{a}}\n- {{replace b "$" "$$"}}\n', values, { format: 'compose' })).toBe(
    '- ${TAG:-1}$$x\n- kiwi$$mango\n',
  );
});

const inner = (parse) => (outputs) => outputs.map((text) => parse(Object.values(yaml.load(text).data)[0]));
const block = (key, ...lines) => `data:\n  ${key}: |\n${lines.map((line) => `    ${line}\n`).join('')}  z: 1\n`;

describe('a file in a block scalar', () => {
  allReadBack('yaml', inner(JSON.parse), {
    JSON: [block('app.json', '{', '  "a": "{{v}}",', '  "b": ["x {{w}}"]', '}'), (v, w) => ({ a: v, b: [`x ${w}`] })],
  });
  allReadBack('yaml', inner(yaml.load), {
    YAML: [block('app.yaml', 'a: "{{v}}"', 'b:', '  - x {{w}}'), (v, w) => ({ a: v, b: [`x ${w}`] })],
  });
  allReadBack(
    'yaml',
    inner((text) => ({ ...toml.parse(text) })),
    {
      TOML: [block('app.toml', 'a = "{{v}}"', "b = 'x {{w}}'"), (v, w) => ({ a: v, b: `x ${w}` })],
    },
  );

  test('a group keeps its keys under their parent', () => {
    const g = { a: 1, b: { c: 2 } };
    const output = render(block('app.yaml', 'top:', '  {{yaml g}}'), { g }, { format: 'yaml' });
    expect(inner(yaml.load)([output])).toEqual([{ top: g }]);
  });
});
