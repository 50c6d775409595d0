// All that is used of smol-toml. Naming it lets the bundler leave out the rest.
export { parse } from 'smol-toml';
