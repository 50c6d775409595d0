const Ajv = require('../../dist/libraries/ajv');
const { FILE_KEYS } = require('../../packages/core/src/templates/file-settings');
const { ENTRY_KEYS } = require('../../packages/core/src/project/model-dirs');
const { PROJECT_KEYS } = require('../../packages/core/src/project/project-file');
const { RULE_KEYS } = require('../../packages/core/src/project/rule-settings');
const filesSchema = require('../../schemas/files.json');
const modelSchema = require('../../schemas/model.json');
const projectSchema = require('../../schemas/overmodel.json');
const { exits, rules } = require('../support/project');
const { CONF, conf, site } = require('../support/site');

const settings = (text) =>
  site({ 'app/overmodel.yaml': `modelDirs: [../model]\nconfigDir: ../config\n${text}`, 'app/src/keep': '' });

test('a bare apply works from any folder below the project file', () => {
  const p = settings('');
  p.cwd = 'app/src';
  exits(0, p.run('apply'));
  expect(p.read(CONF)).toBe(conf('base', 80));
  exits(0, p.run('apply', '--config-dir', '../../config'));
  expect(p.exists('app/src/etc/a.conf')).toBe(true);
});

test('a rule comes from a flag, else the environment, else its default', () => {
  const p = settings('strict: true\nrules:\n  environment: {env: STAGE, default: staging}\n  developer: {env: WHO}');
  const port = (...args) => exits(0, p.run('get', 'port', ...args));
  p.env.WHO = 'nobody';
  expect(port()).toBe('81\n');
  p.env.STAGE = 'production';
  expect([port(), port(...rules('environment=staging'))]).toEqual(['80\n', '81\n']);
  exits(254, p.run('apply', ...rules('developer=nobody')));
  exits(0, p.run('apply', ...rules('developer=nobody'), '--no-strict'));
});

test('a required rule must be given, with an allowed value', () => {
  const p = settings('rules:\n  environment: {required: true, values: [staging, production, test]}');
  expect(exits(254, p.run('apply'))).toContain('--rule environment=staging|production|test');
  expect(exits(254, p.run('apply', ...rules('environment=prodution')))).toContain('Did you mean production?');
  exits(0, p.run('apply', ...rules('environment=test'), '--strict'));
});

test('the declared order of rules beats the order of flags', () => {
  const p = settings('rules:\n  environment:\n  region:');
  p.write({ 'model/region/eu.yaml': 'port: 90' });
  expect(exits(0, p.run('get', 'port', ...rules('region=eu', 'environment=staging')))).toBe('90\n');
});

test.each([
  ['stirct: true', 'Did you mean strict?'],
  ['rules: {e: {requird: true}}', 'Did you mean required?'],
  ['rules: {e: {values: [a], default: b}}', 'not among the values'],
  ['rules: {e: {inherits: {a: b, b: a}}}', 'a -> b -> a'],
])('%s is an error at its line', (text, words) => {
  expect(exits(254, settings(text).run('apply'))).toMatch(new RegExp(`overmodel.yaml:3[^]*${words.replace('?', '')}`));
});

test('the schemas for editors know the keys and choices that the program knows', () => {
  const keysOf = (schema) => Object.keys(schema.properties);
  expect(keysOf(projectSchema)).toEqual(Object.keys(PROJECT_KEYS));
  expect(keysOf(projectSchema.properties.rules.additionalProperties)).toEqual(Object.keys(RULE_KEYS));
  expect(keysOf(projectSchema.properties.modelDirs.items)).toEqual(Object.keys(ENTRY_KEYS));
  expect(keysOf(filesSchema.additionalProperties)).toEqual(Object.keys(FILE_KEYS));
  for (const [key, { choices }] of Object.entries(FILE_KEYS))
    expect(filesSchema.additionalProperties.properties[key].enum).toEqual(choices);
  const ajv = new Ajv({ allowUnionTypes: true });
  expect(
    [{ a: { mode: '0600', verify: ['x'] } }, { a: { mood: 1 } }].map((data) => ajv.validate(filesSchema, data)),
  ).toEqual([true, false]);
  expect(
    [{ modelDirs: ['m'], rules: { e: null } }, { strict: 'x' }].map((data) => ajv.validate(projectSchema, data)),
  ).toEqual([true, false]);
});

test('the schema of a model file knows every key of the metadata, at any depth', () => {
  const { METADATA_KEYS } = require('../../packages/model/src');
  expect(Object.keys(modelSchema.definitions.metadata.properties)).toEqual(Object.keys(METADATA_KEYS));
  const isValid = (checks) =>
    new Ajv({ strict: false }).validate(modelSchema, { a: [{ b: { _metadata: { checks } } }] });
  expect([['a > 1', { rule: 'a', severity: 'warning' }], [{ rul: 'a' }]].map(isValid)).toEqual([true, false]);
});

test('requires takes the version of the package, and no later one', () => {
  const { version } = require('../../package.json');
  exits(0, settings(`requires: '${version}'`).run('get', 'port'));
  expect(exits(254, settings("requires: '99.0'").run('get', 'port'))).toContain(`this is ${version}`);
});
