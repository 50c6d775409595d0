// Crossings that are known to break a law, each with its reason. A feature or a step of such a name is not generated, and
// other code asks `isLeftOut`. Delete the line in the commit that mends the fault. LEFT_OUT=none puts them all in.
const LEFT_OUT = {
  'encrypting for an heir':
    "A layer that inherits another's value gets the default recipients, not those of that value.",
  'import a shared secret': 'A secret that two environments share goes into a weaker layer, which other keys open.',
};

const isLeftOut = (name) => process.env.LEFT_OUT !== 'none' && Object.hasOwn(LEFT_OUT, name);

module.exports = { isLeftOut };
