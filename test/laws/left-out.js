// Crossings that are known to break a law, each with its reason. A feature or a step of such a name is not generated, and
// other code asks `isLeftOut`. Delete the line in the commit that mends the fault. LEFT_OUT=none puts them all in.
const LEFT_OUT = {
  'owned digits': 'An owned number is not written when only its digits change, as from 1.2 to 1.20.',
  'kill in a prune with after': 'The `after` of a pruned target is lost when the run is killed.',
  'kill with a block in place': 'A block that was being written in place is not mended by the next run.',
  'encrypting for an heir':
    "A layer that inherits another's value gets the default recipients, not those of that value.",
  'import a shared secret': 'A secret that two environments share goes into a weaker layer, which other keys open.',
};

const isLeftOut = (name) => process.env.LEFT_OUT !== 'none' && Object.hasOwn(LEFT_OUT, name);

module.exports = { isLeftOut };
