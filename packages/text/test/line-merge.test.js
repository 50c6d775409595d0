const { mergeLines } = require('../src');

test('changes on adjacent lines merge', () => {
  expect(mergeLines(['a', 'b'], ['A', 'b'], ['a', 'B'])).toEqual(['A', 'B']);
});

test('two changes of one line merge only if they are the same', () => {
  expect(mergeLines(['a', 'b'], ['A', 'b'], ['A', 'b'])).toEqual(['A', 'b']);
  expect(mergeLines(['a', 'b'], ['A', 'b'], ['X', 'b'])).toBeUndefined();
});
