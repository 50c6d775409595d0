const library = require('../../packages/operations/src/library/library');
const { inFolder, project } = require('./project');

/** The model that these files make. */
function modelOf(files, options = {}) {
  return library.resolveModelSync({
    cwd: project(inFolder('model', files)).root,
    modelDirs: ['model'],
    env: {},
    ...options,
  });
}

/** The problems that an action throws. */
function problemsOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof library.OvermodelError) return error.problems;
    throw error;
  }
  throw new Error('Nothing was refused');
}

module.exports = { ...library, modelOf, problemsOf };
