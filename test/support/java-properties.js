const { getProperties } = require('properties-file');

/** An implementation other than the one that the product uses. */
module.exports = { readProperties: (text) => ({ ...getProperties(text) }) };
