// Jest starts the largest files first. The laws are small and slow, and would leave a core idle at the end.
const Sequencer = require('@jest/test-sequencer').default;

const isLaw = ({ path }) => /[\\/]test[\\/]laws[\\/]/.test(path);

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => Number(isLaw(b)) - Number(isLaw(a)));
  }
};
