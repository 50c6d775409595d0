// The files that a project starts with.
const { extname } = require('node:path');
const { recipientsOf } = require('../oracle/keys');
const { crossed, rulesOfLayer } = require('../oracle/rules');
const { encrypt, HOLDERS, publicKeyOf, sops } = require('../world/age');
const { LAYER_FORMATS } = require('./formats');
const { typed } = require('./kinds');

const configDirOf = (project, { app }) => project.config.apps[app].configDir;
const templateFile = (project, template) => `${configDirOf(project, template)}/files/${template.path}`;
const partialFile = (project, template, name) => `${configDirOf(project, template)}/partials/${name}.txt`;
const settingsFile = (project, template) => `${configDirOf(project, template)}/files.yaml`;

const onDisk = (file) => file.replace('(git)/', '../');

async function layerText(project, file) {
  const data = {};
  for (const { name, value, metadata, encrypted, inGroup } of project.settings.filter((one) => one.file === file)) {
    const keys = name.split('.').slice(inGroup ? 1 : 0);
    const parent = keys.slice(0, -1).reduce((group, key) => (group[key] ??= {}), data);
    const stored = encrypted ? await encrypt(value, recipientsOf(project, rulesOfLayer(project, file))) : typed(value);
    parent[keys.at(-1)] = metadata ? { ...(value !== undefined && { value: stored }), _metadata: metadata } : stored;
  }
  if (project.settings.some((one) => one.file === file && one.sops)) return JSON.stringify(sops().tree(data));
  return LAYER_FORMATS[extname(file).slice(1)](data);
}

/** The project's data has the names of keys. Its file has them too if it `namesKeys`. */
function secretSettings({ recipients }, namesKeys) {
  if (namesKeys) return { keys: Object.fromEntries(HOLDERS.map((name) => [name, publicKeyOf(name)])), recipients };
  return { recipients: recipients.map((entry) => ({ ...entry, keys: entry.keys.map(publicKeyOf) })) };
}

/** The project's data has the values of a matrix by name. Its file may have either of the other forms. */
const MATRIX_FORMS = { values: (matrix) => matrix, names: Object.keys, combinations: crossed };

function projectFiles({ config, extended, namesKeys, entryOptions, matrixForm }) {
  const spelled = ([name, app]) => [name, app.matrix ? { ...app, matrix: MATRIX_FORMS[matrixForm](app.matrix) } : app];
  const whole = {
    ...config,
    modelDirs: config.modelDirs.map((path) => (entryOptions[path] ? { path, ...entryOptions[path] } : path)),
    apps: Object.fromEntries(Object.entries(config.apps).map(spelled)),
    ...(config.secrets && { secrets: secretSettings(config.secrets, namesKeys) }),
  };
  if (!extended) return { 'overmodel.yaml': LAYER_FORMATS.yaml(whole) };
  const { rules, secrets, precedence, modelDirs, ...own } = whole;
  return {
    'overmodel.yaml': LAYER_FORMATS.yaml({ extends: extended.file, modelDirs: modelDirs.slice(1), ...own }),
    [extended.file]: LAYER_FORMATS.yaml({ modelDirs: extended.modelDirs, precedence, rules, secrets }),
  };
}

/** The files.yaml of this template's app. */
function settingsText(project, { app }) {
  const own = project.templates.filter((one) => one.app === app && Object.keys(one.settings).length);
  return LAYER_FORMATS.yaml(Object.fromEntries(own.map(({ stem, settings }) => [`${stem}.*`, settings])));
}

async function filesOf(project) {
  const files = { ...projectFiles(project), ...project.files };
  for (const { file } of project.settings) files[onDisk(file)] ??= await layerText(project, file);
  for (const template of project.templates) {
    files[templateFile(project, template)] = template.text;
    if (Object.keys(template.settings).length) files[settingsFile(project, template)] = settingsText(project, template);
    for (const [name, text] of Object.entries(template.partials)) files[partialFile(project, template, name)] = text;
  }
  return files;
}

module.exports = { filesOf, onDisk, partialFile, projectFiles, settingsFile, settingsText, templateFile };
