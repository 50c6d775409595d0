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
    name: 'decomposed name',
    add: ({ template }) => template('cafe\u0301', { shows: ['db.host'] }),
  },
];
