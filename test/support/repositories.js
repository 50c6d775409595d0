const { exits, inFolder, project } = require('./project');

const SERVICE = {
  'overmodel.yaml': 'modelDirs: [model]\n',
  'model/base.yaml': 'port: 80\n',
  '_overmodel/files/app.conf': 'port {{port}}\n',
};

/** app/ is a repository with a project in `folder`, applied and committed. */
function committed(files = SERVICE, folder = '.') {
  const p = project(inFolder(`app/${folder}`, files));
  p.env = { ...p.env, GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'protocol.file.allow', GIT_CONFIG_VALUE_0: 'always' };
  p.git('init', '-q', '-b', 'main');
  exits(0, p.run('-C', folder, 'apply'));
  p.commit();
  return p;
}

/** Makes a repository of these files beside app/, and adds it to app/ at `path`. */
function addSubmodule(p, path, files) {
  p.write(inFolder('origin', files));
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    ['commit', '-qm', 'first'],
  ])
    p.git('-C', '../origin', ...args);
  p.git('submodule', 'add', '-q', '../origin', path);
}

module.exports = { SERVICE, addSubmodule, committed };
