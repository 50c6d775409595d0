const { compile, render, scalar } = require('@overmodel/render');
const { applyPatch } = require('diff');
const fc = require('fast-check');
const { mergeEdits } = require('../src/adopt/merge');
const { maskedDiff } = require('../../core/src/masking/masked-diff');

const textOf = (...lines) =>
  fc.array(fc.constantFrom(...lines), { maxLength: 14, size: 'max' }).map((chosen) => chosen.join(''));
const lookupWith = (secret) => (name) => scalar(name, name === 's' ? secret : `value-${name}`, 'quoted', name === 's');
const NO_SEARCH = { old: String, now: String, isOpen: () => false };
const runs = { numRuns: Number(process.env.RUNS ?? 1000) };

test('a diff is a patch that another implementation applies', () => {
  const text = textOf('a\n', 'b\n', 'c\n', 'a\n', '\n', 'd');
  const property = fc.property(text, text, (before, after) => {
    fc.pre(before !== after);
    expect(applyPatch(before, maskedDiff('f', { text: before }, { text: after }, NO_SEARCH))).toBe(after);
  });
  fc.assert(property, runs);
});

test('whatever the template, rotating every value shows neither secret', () => {
  const template = textOf('{{s}}', '{{s}}', '{{a}}', 'key', 'key ', ' = ', '"', '-p', '\n', '\n', '\n');
  const property = fc.property(template, fc.constantFrom('', '\nkiwi'), (text, more) => {
    const old = render(compile('t', text), lookupWith(`kiwi${more}`)).text.replaceAll('value', 'older');
    const now = render(compile('t', text), lookupWith(`mango${more.replace('kiwi', 'mango')}`));
    expect(maskedDiff('f', { text: old }, { text: now.text, segments: now.segments() }, NO_SEARCH)).not.toMatch(
      /kiwi|mango/,
    );
  });
  fc.assert(property, runs);
});

test('any edit merges into a template without logic, which then renders what the merge says', () => {
  const template = textOf(
    'a {{a}}\n',
    'b = "{{b}}"\n',
    '{{a}}:{{b}}\n',
    'text\n',
    '\n',
    '{{#if a}}\nin {{b}}\n{{/if}}\n',
  );
  const edit = fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom('', 'x', '\n', 'new\n', ' '));
  const property = fc.property(template, fc.array(edit, { maxLength: 2 }), (text, edits) => {
    const base = compile('t', text);
    const rendered = render(base, lookupWith(''));
    const edited = edits.reduce(
      (all, [at, length, added]) =>
        all.slice(0, at % (all.length + 1)) + added + all.slice((at % (all.length + 1)) + length),
      rendered.text,
    );
    const merge = mergeEdits(base, rendered, edited, 'both', true);
    if (!merge.valueEdits.length) expect(merge.expected).toBe(edited);
    // An edit can join a line to a block tag's. adopt renders its result before it writes, and refuses that.
    if (!base.hasLogic) expect(render(compile('t', merge.text), lookupWith('')).text).toBe(merge.expected);
  });
  fc.assert(property, runs);
});
