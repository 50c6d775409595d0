// A file whose documents have Spring's conditions. A setting with `profiles` counts only under one of them.

/** Each holds under just that profile. */
const CONDITIONS = {
  blue: ['!green', 'blue & !green', '(blue | green) & !green'],
  green: ['!blue', 'green & !blue', '!(blue | !green)'],
};

const SPELLINGS = [
  (text) => `spring.config.activate.on-profile: '${text}'\n`,
  (text) => `spring:\n  config:\n    activate:\n      onProfile: '${text}'\n`,
  (text) => `spring.config.activate: {on-profile: '${text}', on-cloud-platform: none}\n`,
];

module.exports = [
  {
    name: "Spring's conditions",
    rare: true,
    add({ project, dice, setting, template }) {
      project.config.rules.profile = { values: Object.keys(CONDITIONS), default: 'blue' };
      const [file, profile] = ['model/aa-application.yml', dice.pick(Object.keys(CONDITIONS))];
      const [usual, own] = [dice.word(), dice.word()];
      const condition = dice.pick(SPELLINGS)(dice.pick(CONDITIONS[profile]));
      project.files[file] = `bean: ${usual}\n---\n${condition}bean: ${own}\n`;
      setting('bean', usual, { file });
      setting('bean', own, { file, profiles: [profile] });
      template('bean', { shows: ['bean'] });
    },
  },
];
