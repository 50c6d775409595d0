// A `test` that fails.
const { templateFile } = require('../generator/files');

/** It needs no shell, and fails once the target dir has a damaged `refuse.log`. */
const REFUSING_TEST = ['git', 'config', '--file', 'refuse.log', '--default', 'x', '--get', 'no.such'];

const withoutNotes = (tree) => Object.entries(tree).filter(([path]) => !/\.overmodel\/clean-/.test(path));

/** Whatever else the apply had to write on that machine goes back too. */
const failTest = {
  name: 'fail a test',
  async take(world) {
    const template = world.project.templates.find(({ stem }) => stem === 'tested');
    const file = templateFile(world.project, template);
    const text = world.read(file);
    const { dir } = world.targets().find((target) => target.template === template);
    const refusal = `${dir}/refuse.log`;
    // The machines that were done before a host stay so.
    const state = () => withoutNotes(world.tree()).filter(([path]) => template.app !== 'edge' || path.startsWith(dir));
    world.write({ [file]: `${text}\n`, [refusal]: '[' });
    const before = state();
    const { problems } = await world.report(['apply', ...world.flags(), '--prune']);
    expect(problems.map(({ code }) => code)).toContain('test-failed');
    expect(state()).toEqual(before);
    world.write({ [file]: text });
    world.remove(refusal);
    return { command: ['apply', ...world.flags()] };
  },
};

module.exports = { failTest, REFUSING_TEST };
