const { exits, inFolder, project } = require('./project');

const PLATFORM = {
  'overmodel.yaml': 'modelDirs: [model]\nrules:\n  environment: {values: [dev, live], default: dev}\n',
  'model/base.yaml': 'db:\n  host: one\n  port: 5432\nspare: 1\n',
  'model/environment/live.yaml': 'db.host: live-one\n',
};

/** Commits these files to the repository in a folder, which is made if need be. Gives the commit. */
function publish(p, folder, files) {
  const git = (...args) => p.git('-C', p.path(folder), ...args);
  p.write(inFolder(folder, files));
  if (!p.exists(`${folder}/.git`)) git('init', '-q', '-b', 'main');
  git('add', '-A');
  git('commit', '-qm', 'change', '--allow-empty');
  return git('rev-parse', 'HEAD').trim();
}

/** A service in app/ that extends the repository platform/. Its one target is db.txt. */
function service(git = '../platform', files = {}) {
  const p = project({
    'app/overmodel.yaml': `extends: {git: '${git}', ref: main}\nmodelDirs: [model]\n`,
    'app/model/own.yaml': 'name: shop\n',
    'app/_overmodel/files/db.txt': '{{name}} {{db.host}}:{{db.port}}\n',
    ...files,
  });
  p.env.XDG_CACHE_HOME = p.path('cache');
  p.first = publish(p, 'platform', PLATFORM);
  p.moveHost = (host) =>
    publish(p, 'platform', { 'model/base.yaml': PLATFORM['model/base.yaml'].replace('one', host) });
  p.host = (...flags) => exits(0, p.run('get', 'db.host', ...flags)).trim();
  return p;
}

/** The same, with its lock written. */
function lockedService(...args) {
  const p = service(...args);
  exits(0, p.run('update'));
  return p;
}

module.exports = { lockedService, publish, service };
