const { exits, inFolder, project, rules } = require('./project');

/** A project in app/ with this project file. */
function laidOut(settings, files = {}) {
  const p = project(inFolder('app', { 'overmodel.yaml': settings, ...files }));
  return Object.assign(p, {
    report: (...args) => JSON.parse(p.run(...args, '--json').stdout),
    /** All of the model. It fails if anything is said about it. */
    data(...given) {
      const run = p.run('export', '--format', 'json', '--show-secrets', ...rules(...given));
      exits(0, run);
      expect(run.stderr).toBe('');
      return JSON.parse(run.stdout);
    },
  });
}

const codesIn = ({ problems, notices }) => [...problems, ...notices].map(({ code }) => code);

module.exports = { codesIn, laidOut };
