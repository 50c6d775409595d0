// Holds a report's changes to the difference between two full renders.
const { applyPatch } = require('diff');
const { posix } = require('node:path');
const { ruleFlags } = require('./rules');
const { outputsOf } = require('./targets');

/** The apps whose matrix lacks the value that one of these combinations has, so that it names no one output of theirs. */
const appsBeyond = ({ config }, ...combinations) =>
  Object.keys(config.apps).filter((app) =>
    Object.entries(config.apps[app].matrix ?? {}).some(([name, values]) =>
      combinations.some((rules) => !values.includes(rules[name])),
    ),
  );

/** Commands that take every combination cover a matrix as a bare apply writes it, with the defaults of other rules. */
function appsNotCovered(project, rules) {
  const { apps, rules: declared } = project.config;
  const isOffMatrix = ({ matrix }) =>
    matrix && Object.keys(rules).some((name) => !matrix[name] && rules[name] !== declared[name].default);
  return [...appsBeyond(project, rules), ...Object.keys(apps).filter((app) => isOffMatrix(apps[app]))];
}

/** An uncached render under one combination, by config dir and file name. */
async function renderByConfigDir(folder, project, rules, skipped = appsNotCovered(project, rules)) {
  const fresh = await folder.freshRender(ruleFlags(rules));
  const files = {};
  for (const { app, dir } of outputsOf(project, rules).filter(({ app }) => !skipped.includes(app)))
    for (const { stem } of project.templates.filter((one) => one.app === app))
      for (const [path, text] of Object.entries(fresh))
        if (posix.relative(dir, path).startsWith(`${stem}.`))
          files[`${project.config.apps[app].configDir}: ${posix.basename(path)}`] = text;
  return files;
}

function changeOf(before, after) {
  if (before === undefined) return 'added';
  return after === undefined ? 'removed' : 'changed';
}

/** The diff of a block is of its own lines. */
const withoutMarkers = (text) => text.replace(/^# (BEGIN|END) overmodel \S+\n/gm, '');

/** `reported` are the `targets` of `compare` or `impact`, with secrets shown. Gives the number of changes. */
function expectDifference(reported, before, after, about) {
  const changed = Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]);
  const keyOf = ({ configDir, path }) => `${configDir}: ${posix.basename(path)}`;
  expect({ about, changes: Object.fromEntries(reported.map((one) => [keyOf(one), one.change])) }).toEqual({
    about,
    changes: Object.fromEntries(changed.map((key) => [key, changeOf(before[key], after[key])])),
  });
  for (const one of reported) {
    const [old, now] = [before, after].map((files) => withoutMarkers(files[keyOf(one)] ?? ''));
    expect({ about, diff: one.diff, patched: applyPatch(old, one.diff) }).toEqual({
      about,
      diff: one.diff,
      patched: now,
    });
  }
  return changed.length;
}

module.exports = { appsBeyond, appsNotCovered, expectDifference, renderByConfigDir };
