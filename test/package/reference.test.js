// What the manual says by hand, against the source. scripts/generate.mjs checks what is generated.
const { existsSync, readdirSync } = require('node:fs');
const { join, posix } = require('node:path');
const { EXIT } = require('../../packages/cli/src/terminal/exit-codes');
const { VALUE_TYPES } = require('../../packages/model/src/metadata/value-types');
const { FORMAT_NAMES } = require('../../packages/render/src/formats/table');
const { HELPERS } = require('../../packages/render/src/helpers/table');
const { NOTICE_CODES, PROBLEM_CODES } = require('../../packages/text/src/problems/codes');
const { PAGES, textOf } = require('../support/manual');
const { ROOT } = require('../support/project');

const withoutCode = (text) => text.replace(/^```[^]*?^```$/gm, '');

/** The first word of each piece of code in the first column, of the tables with this heading there. */
function namesUnder(page, heading) {
  const tables = textOf(`docs/reference/${page}.md`).match(new RegExp(`^\\| ${heading} .*\\n(?:\\|.*\\n)+`, 'gm'));
  const cells = tables.flatMap((table) => table.match(/^\|[^|]*/gm));
  return cells.flatMap((cell) => [...cell.matchAll(/`([\w-]+)[^`]*`/g)].map(([, name]) => name));
}

test.each([
  ['messages', 'code', [...PROBLEM_CODES, ...NOTICE_CODES]],
  ['exit-codes', 'code', Object.values(EXIT).map(String)],
  ['helpers', 'call', [...HELPERS.keys()]],
  ['formats', 'format', FORMAT_NAMES],
  ['metadata', 'type', Object.keys(VALUE_TYPES)],
  ['library', 'export', Object.keys(require('../../dist/library'))],
])('%s.md has one row for each %s of the source, and no other', (page, heading, names) => {
  expect(namesUnder(page, heading).sort()).toEqual([...names].sort());
});

test('environment-variables.md has every variable of our own that the build reads', () => {
  const bundles = readdirSync(join(ROOT, 'dist')).filter((name) => name.endsWith('.js'));
  const read = bundles.flatMap((name) => textOf(`dist/${name}`).match(/\bOVERMODEL_[A-Z_]+/g) ?? []);
  const listed = namesUnder('environment-variables', 'variable').filter((name) => name.startsWith('OVERMODEL_'));
  expect(listed.sort()).toEqual([...new Set(read)].sort());
});

const anchorsOf = (page) =>
  [...withoutCode(textOf(page)).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...withoutCode(textOf(page)).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    file: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));

test('every link leads to a file and a heading, and the README links every page of docs/', () => {
  const isBroken = ({ file, anchor }) => !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor));
  expect(PAGES.flatMap(linksOf).filter(isBroken)).toEqual([]);
  const linked = linksOf('README.md').map(({ file }) => file);
  expect(PAGES.filter((page) => page.startsWith('docs/') && !linked.includes(page))).toEqual([]);
});

test("CONTRIBUTING's examples are lines of the source", () => {
  const quotes = [...textOf('CONTRIBUTING.md').matchAll(/^From `(.+)`:\n\n```\w+\n([^]*?)^```$/gm)];
  expect(quotes).not.toEqual([]);
  for (const [, file, lines] of quotes) expect(textOf(file)).toContain(lines);
});
