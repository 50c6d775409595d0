const fc = require('fast-check');
const { FORMAT_NAMES } = require('@overmodel/render');
const { awkwardText } = require('../../../test/support/awkward');
const { OvermodelError, render, resolveModelSync } = require('../../../test/support/library');
const { project } = require('../../../test/support/project');

const soup = (...parts) =>
  fc
    .array(fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...parts) }, awkwardText), { maxLength: 14, size: 'max' })
    .map((chosen) => chosen.join(''));

/** A result, or problems that each say what is wrong. */
function expectResultOrProblems(action) {
  try {
    expect(action()).toBeDefined();
  } catch (error) {
    if (!(error instanceof OvermodelError)) throw error;
    expect(error.problems.map(({ message }) => message)).toEqual(error.problems.map(() => expect.stringMatching(/\w/)));
  }
}

const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count) });

test('any soup of tags gives a result or a problem', () => {
  const template = soup(
    '{{',
    '}}',
    '<<',
    '>>',
    '{{{',
    '}}}',
    '~',
    '!',
    '!--',
    '#if ',
    '#each ',
    '/if',
    'else',
    ' ',
    'v',
    'l',
    '(',
    ')',
    'upper ',
    '"',
    '|',
    ' as |',
    '=',
    '> ',
    '../',
    '@key',
    '{{#if v}}',
    '{{/if}}',
    '{{#each l}}',
    '{{/each}}',
    '{{else}}',
    '{{{{verbatim}}}}',
  );
  fc.assert(
    fc.property(template, (text) => expectResultOrProblems(() => render(text, { v: 'x', l: [1] }))),
    runs(3000),
  );
});

test.each(FORMAT_NAMES)('any soup of %s around tags gives a result or a problem', (format) => {
  const template = soup(
    '{{v}}',
    '{{v}}',
    '{{{v}}}',
    '{{l}}',
    '{{indent (yaml l) 2}}',
    'k',
    ': ',
    '=',
    '\n',
    '\n  ',
    '"',
    "'",
    '"""',
    "'''",
    '\\',
    '|',
    '- ',
    '[',
    ']',
    '<a ',
    '>',
    '<![CDATA[',
    '<!--',
    '<script>',
    '$(',
    '${',
    '`',
    ')',
    '}',
    '<<E\n',
    '#',
  );
  fc.assert(
    fc.property(template, awkwardText, (text, v) =>
      expectResultOrProblems(() => render(text, { v, l: [1] }, { format })),
    ),
    runs(700),
  );
});

test.each(['json', 'yaml', 'properties', 'ini', 'env', 'toml', 'json5', 'xml'])(
  'any soup in a .%s model file gives a result or a problem',
  (extension) => {
    const p = project();
    const text = soup(
      'a',
      '.',
      '0',
      '[0]',
      'value',
      '_metadata',
      '.type',
      ': ',
      '=',
      '\n',
      '\n  ',
      '- ',
      '"',
      '{',
      '}',
      '[',
      ']',
      ',',
      '&x ',
      '*x',
      '<<: ',
      'null',
      '{{a}}',
      '---\n',
      '\\u',
    );
    const read = (content) => {
      p.write({ [`model/a.${extension}`]: content });
      return resolveModelSync({ cwd: p.root, modelDirs: [`model/a.${extension}`] }).toObject();
    };
    fc.assert(
      fc.property(text, (content) => expectResultOrProblems(() => read(content))),
      runs(400),
    );
  },
);

test.each(['<<', '<<a ', '<<!', '{{', '{{ "', '{{!--', '<< A >>\n', '{{{{verbatim}}}}', ' ', '\\', '"', '<a ', '$('])(
  'a long run of %j gives a result or a problem',
  (piece) => {
    const text = piece.repeat(60_000 / piece.length);
    for (const format of FORMAT_NAMES)
      expectResultOrProblems(() => render(`k={{v}}${text}{{v}}`, { v: 'x' }, { format }));
  },
);
