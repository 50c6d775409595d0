// All that is used of jsonc-parser. Naming it lets the bundler leave out the rest.
export { printParseErrorCode, visit } from 'jsonc-parser';
