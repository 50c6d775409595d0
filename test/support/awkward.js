const fc = require('fast-check');
const { OvermodelError, render } = require('../../packages/operations/src/library/library');

const FRAGMENTS = [
  ...'"\'\\ \t\n\r#:,-?=!&*|>%@`$(){}[]<;/~.+_aeEnu01é€😀\u0085\u2028\u00a0\ufeff\u007f\u0001¤',
  ...[
    '\r\n',
    ': ',
    ' #',
    '- ',
    '---',
    '...',
    ']]>',
    ']]',
    '--',
    '*/',
    '"""',
    "'''",
    '$(id)',
    '${x}',
    '&amp;',
    'EOF',
    '\nEOF\n',
    '</script>',
    '{{x}}',
  ],
  ...['true', 'no', 'null', '007', '0x1F', '1.10', '1e3', '8080', '1:30', '2025-03-01', '.inf', '<<', 'word'],
];

/** Text made of what breaks config files. */
const awkwardText = fc.oneof(
  { weight: 6, arbitrary: fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 6 }).map((parts) => parts.join('')) },
  { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 8 }) },
);

/** The output, or nothing if a value was refused by its name. */
function renderOrRefuse(template, values, format) {
  try {
    return render(template, values, { format });
  } catch (error) {
    const named =
      error instanceof OvermodelError &&
      error.problems.every(({ code, variable }) => code === 'unwritable-value' && variable in values);
    if (named) return undefined;
    throw error;
  }
}

/**
 * For each context, a property: `read` gets back from the output what `expected` says. Only values that `mayRefuse`
 * allows may be refused instead.
 */
function readsBack(format, read, contexts, { mayRefuse = () => false, runs } = {}) {
  test.each(Object.entries(contexts))(
    `${format} reads back any text: %s`,
    (_name, [template, expected, refusable = mayRefuse]) => {
      const property = fc.property(awkwardText, awkwardText, (v, w) => {
        const output = renderOrRefuse(template, { v, w, list: [1, 2] }, format);
        if (output === undefined) expect(refusable(v, w) || refusable(w, v)).toBe(true);
        else for (const result of read(output)) expect(result).toEqual(expected(v, w));
      });
      fc.assert(property, runs && !process.env.RUNS ? { numRuns: runs } : {});
    },
  );
}

/** Outside quotes, a boolean and a number that reads back the same stay bare. */
function bare(text) {
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

module.exports = { awkwardText, bare, readsBack, renderOrRefuse };
