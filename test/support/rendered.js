const { compile, render, scalar } = require('@overmodel/render');

/** The output for plain values, with the codes of its problems and notices. */
function rendered(template, values, options) {
  const lookup = (name) => scalar(name, String(values[name]), 'plain');
  const { text, problems, notices } = render(compile('template', template), lookup, options);
  return { text, codes: [...problems, ...notices].map(({ code }) => code) };
}

module.exports = { rendered };
