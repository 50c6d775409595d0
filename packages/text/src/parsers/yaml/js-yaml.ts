// All that is used of js-yaml. Naming it lets the bundler leave out the rest, which is most of it.
export { COLLECTION_STYLE, EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE } from 'js-yaml';
