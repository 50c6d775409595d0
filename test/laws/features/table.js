// Features are added in this order, so those that shape a project come before those that fill it.
const FEATURES = [
  ...require('./shape'),
  ...require('./hosts'),
  ...require('./values'),
  ...require('./merging'),
  ...require('./secrets'),
  ...require('./entries'),
  ...require('./sources'),
  ...require('./logic'),
  ...require('./targets'),
  ...require('./expressions'),
  ...require('./parts'),
  ...require('./spring'),
  ...require('./platforms'),
  ...require('./leaving'),
];

module.exports = { FEATURES };
