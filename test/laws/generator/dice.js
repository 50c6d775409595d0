const { createHash } = require('node:crypto');

/**
 * Choices that follow from one number. An item is chosen by its own hash and not by its position, so that a feature or a
 * step mostly makes the same choices while shrinking takes others away.
 */
function diceOf(roll) {
  let throws = 0;
  const fraction = (key = '') =>
    createHash('sha256')
      .update(JSON.stringify([roll, throws, key]))
      .digest()
      .readUInt32BE() /
    2 ** 32;
  const next = () => (throws++, fraction());

  function shuffled(items) {
    throws++;
    const ranked = items.map((item) => ({ item, rank: fraction(item) }));
    return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
  }

  return {
    shuffled,
    /** Nothing, if there are no items. */
    pick: (items) => shuffled(items)[0],
    some: (items, chance) => (throws++, items.filter((item) => fraction(item) < chance)),
    chance: (chance) => next() < chance,
    integer: (from, to) => from + Math.floor(next() * (to - from + 1)),
    /** A word that stands nowhere else in the project, so that it can be searched for and replaced. */
    word: () => `w${String(Math.floor(next() * 1e7)).padStart(7, '0')}x`,
    fork: (key) => diceOf([roll, throws, key]),
  };
}

module.exports = { diceOf };
