// `impact` passes over the rules that a change cannot reach. These changes touch no layer and no template.
const { exits, project } = require('../support/project');

const SETTINGS = 'modelDirs: [model]\nrules: {group: {values: [a], required: true}}\n';

test.each([
  ['`requires`', '<<optional x>>', `${SETTINGS}requires: '2.2'\n`, '+v=1'],
  ['`multiple`', '{{json @rules.group}}', SETTINGS.replace('required', 'multiple: true, required'), '+v=["a"]'],
])('impact shows what a new %s does to a target', (_what, tag, settings, line) => {
  const p = project({
    'app/overmodel.yaml': SETTINGS,
    'app/model/base.yaml': 'x: 1',
    'app/_overmodel/files/a.properties': `v=${tag}\n`,
  });
  p.git('init', '-q');
  p.commit();
  p.write({ 'app/overmodel.yaml': settings });
  expect(exits(0, p.run('impact', '--since', 'HEAD'))).toContain(line);
});
