// Checks, documents under a condition, and final and deprecated names.
const { placesOf, ruleFlags } = require('../oracle/rules');

const mark = (project, name, facts) =>
  Object.assign(
    project.variables.find((one) => one.name === name),
    facts,
  );

module.exports = [
  {
    name: 'checks',
    add({ project, variable, template }) {
      // Every value that another step gives them passes.
      variable('workers.least', 'number');
      variable('ceiling', 'number');
      for (const name of ['workers.least', 'ceiling']) mark(project, name, { inExpression: true });
      mark(project, 'ceiling', { isCeiling: true });
      project.files['model/zz-checks.yaml'] =
        "_metadata:\n  checks:\n    - workers.least * 1.5 > 0\n    - {rule: 'ceiling + workers.least > 0', message: Too low}\n";
      template('checked', { shows: ['workers.least'] });
    },
    steps: [
      {
        name: 'break a check',
        async take(world) {
          const { name } = world.project.variables.find(({ isCeiling }) => isCeiling);
          const { applied, problems } = await world.report(['apply', '--set', `${name}=-99999`, ...world.flags()]);
          expect({ applied, message: problems[0]?.message }).toEqual({ applied: false, message: 'Too low' });
        },
      },
    ],
  },
  {
    name: 'final',
    add({ project, layer, setting, template }) {
      setting('audited', 'true', { file: layer({}, project.config.modelDirs[0]), metadata: { final: true } });
      mark(project, 'audited', { readOnly: true });
      template('audited', { shows: ['audited'] });
    },
    steps: [
      {
        name: 'override a final value',
        async take(world, dice) {
          const rules = dice.pick(placesOf(world.project).filter((one) => Object.keys(one).length));
          const { applied, problems } = await world.report(['set', 'audited=false', ...ruleFlags(rules)]);
          expect({ applied, code: problems[0]?.code }).toEqual({ applied: false, code: 'final-value' });
        },
      },
    ],
  },
  {
    name: 'deprecated',
    // Its notice keeps a run from leaving a note.
    rare: true,
    add({ project, dice, layer, setting, template }) {
      const file = layer({}, project.config.modelDirs[0]);
      setting('outdated', dice.word(), { file, metadata: { deprecated: 'Use db.host.' } });
      template('outdated', { shows: ['outdated'] });
    },
  },
  {
    name: 'layer under a condition',
    add({ project, dice, variable, template }) {
      const [base, file, value] = ['model/aa-route.yaml', 'model/zz-canary.yaml', dice.word()];
      variable('canary', 'switch');
      mark(project, 'canary', { inExpression: true });
      project.files[base] = 'route: stable\n';
      project.files[file] = `_metadata: {when: 'canary && rules.environment != "nowhere"'}\nroute: ${value}\n`;
      project.variables.push({ name: 'route', readOnly: true });
      project.settings.push(
        { file: base, name: 'route', value: 'stable' },
        { file, name: 'route', value, when: 'canary' },
      );
      template('route', { shows: ['route'] });
    },
  },
  {
    name: 'expression in when:',
    add({ variable, template }) {
      variable('metrics.live', 'switch');
      template('metrics', {
        settings: { when: 'metrics.live == (1 < 1.5)' },
        shows: ['db.host'],
        uses: ['metrics.live'],
      });
    },
  },
];
