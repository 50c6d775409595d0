// Seeded sequences of what a team does with overmodel and git. No edit is lost, drift is called just where someone
// edited, check agrees with apply, and no secret is shown or committed.
const fc = require('fast-check');
const { exits, inFolder, project } = require('../support/project');

const NAMES = ['a', 'b', 'c'];
const TARGETS = ['open.conf', 'own.conf'];
const LINES = NAMES.map((name) => `${name} {{${name}}}\n${name}1\n${name}2\n`).join('');

function team() {
  const p = project(
    inFolder('app', {
      '.gitignore': '/own.conf\n/secret/\n',
      'overmodel.yaml': 'modelDirs: [model, secret]\n',
      ...Object.fromEntries(NAMES.map((name) => [`model/${name}.yaml`, `${name}: 0\n`])),
      'secret/base.yaml': 'password: Hidden0word\n',
      '_overmodel/files/open.conf': LINES,
      '_overmodel/files/own.conf': `password {{password}}\n${LINES}`,
    }),
  );
  let count = 0;
  const all = (pattern) =>
    Object.entries(p.tree())
      .flatMap(([name, text]) => (pattern.test(name) ? text : []))
      .join('');
  const editsIn = (text) => text.match(/edit\d+;/g) ?? [];
  const isEdited = (name) => editsIn(p.read(`app/${name}`)).some((edit) => !all(/^_overmodel/).includes(edit));

  function run(...args) {
    const before = editsIn(all(/conf$/));
    const { stdout, output } = p.run(...args, '--json');
    expect(editsIn(all(/conf$/))).toEqual(expect.arrayContaining(before));
    expect(output + all(/^_overmodel|record\.jsonl/)).not.toMatch(/Hidden|could not go on/);
    return JSON.parse(stdout);
  }

  function apply(...flags) {
    const edited = TARGETS.filter(isEdited);
    const drifted = ({ targets }) =>
      targets.flatMap(({ path, state, action }) => ((state ?? action) === 'drift' ? path : []));
    expect(drifted(run('check'))).toEqual(edited);
    expect(drifted(run('check', '--record-only'))).toEqual(edited);
    expect(drifted(run('apply', ...flags))).toEqual(flags.length ? [] : edited);
  }

  const change = (n) => p.write({ [`app/model/${NAMES[n % 3]}.yaml`]: `${NAMES[n % 3]}: v${++count}\n` });
  const commit = () => (p.git('add', '-A'), p.git('commit', '-qm', 'x', '--allow-empty'));
  const settle = () => (run('apply', '--accept-all'), commit());
  p.git('init', '-qb', 'main');
  exits(0, p.run('apply'));
  commit();
  return {
    change,
    commit,
    apply: () => apply(),
    accept: () => apply('--accept-all'),
    rotate: () => p.write({ 'app/secret/base.yaml': `password: Hidden${++count}word\n` }),
    edit: (n) => p.edit(`app/${TARGETS[n % 2]}`, /$/, `edit${++count};\n`),
    adopt: (n) => run('adopt', TARGETS[n % 2]),
    join(n) {
      settle();
      const side = `side${++count}`;
      for (const step of [0, 1]) {
        p.git('switch', '-q', ...(step ? ['main'] : ['-c', side]));
        change(n + step);
        settle();
      }
      p.git(...(n % 2 ? ['merge', '-qm', 'x', side] : ['rebase', '-q', side]));
    },
  };
}

const step = fc.tuple(
  fc.constantFrom('change', 'commit', 'apply', 'accept', 'rotate', 'edit', 'edit', 'adopt', 'join'),
  fc.nat(5),
);
const sequences = fc.sample(fc.array(step, { minLength: 7, maxLength: 9 }), Number(process.env.RUNS ?? 6));

test.each(sequences.map((steps) => [steps.map((one) => one.join(' ')).join(', '), steps]))('%s', (_title, steps) => {
  const actions = team();
  for (const [name, n] of steps) actions[name](n);
  actions.apply();
});
