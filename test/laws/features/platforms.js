// What another system does to a project's files.
module.exports = [
  {
    name: 'litter of a file manager',
    add({ project }) {
      for (const folder of ['model', 'config/shop/files'])
        project.files[`${folder}/desktop.ini`] = '[db]\nhost={{litter}}\n';
    },
  },
  {
    name: 'CRLF template',
    add({ variable, template }) {
      variable('slogan', 'awkward');
      const made = template('crlf', { shows: ['slogan'], format: 'yaml' });
      made.text = made.text.replaceAll('\n', '\r\n');
    },
  },
  {
    name: 'symlink checked out as text',
    rare: true,
    add({ project, dice, template }) {
      const [file, value] = ['model/zz-linked.yaml', dice.word()];
      project.files['kept/linked.yaml'] = `linked: ${value}\n`;
      project.files[file] = '../kept/linked.yaml';
      project.textLinks.push(file);
      project.variables.push({ name: 'linked', readOnly: true });
      project.settings.push({ file, name: 'linked', value });
      template('linked', { shows: ['linked'] });
    },
  },
  {
    name: 'decomposed name',
    add: ({ template }) => template('cafe\u0301', { shows: ['db.host'] }),
  },
];
