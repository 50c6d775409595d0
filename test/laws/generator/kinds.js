// The kinds of value. Each is text here, whatever its type, and holds a token that is unique unless it is a switch.
const AWKWARD = [' two words', ': #hash', ' "quoted"', "'s", ' é€😀', '\\back', '=&<a>', ' $HOME', ',[b]', '\nline'];

const KINDS = {
  word: (dice) => dice.word(),
  awkward: (dice) => dice.word() + dice.pick(AWKWARD),
  number: (dice) => String(dice.integer(10_000, 65_000)),
  switch: (dice) => dice.pick(['true', 'false']),
  secret: (dice) => `Kiwi-${dice.word()}${dice.pick(['', '/+=', ' &"q'])}`,
};

const isSecret = ({ value = '' }) => value.startsWith('Kiwi-');

const tokenIn = (value = '') => /w\d{7}x|^\d{5}$/.exec(value)?.[0];

/** A token that can stand in the place of this one. */
const tokenLike = (token, dice) => (token.startsWith('w') ? KINDS.word(dice) : KINDS.number(dice));

/** As a format with types holds it. */
const typed = (value) => (/^(true|false|\d+(\.\d+)?)$/.test(value) ? JSON.parse(value) : value);

module.exports = { KINDS, isSecret, tokenIn, tokenLike, typed };
