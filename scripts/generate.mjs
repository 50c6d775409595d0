// Writes what is committed but follows from the source: the library's types, the names in the schemas, and parts of the reference.
// With --check, it fails if one is out of date. lerna has to build the packages' declarations first.
import { generateDtsBundle } from 'dts-bundle-generator';
import { buildSync } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { referenceBlocks, withBlocks } from './reference.mjs';

async function generate(file, text) {
  const formatted = await format(text, { ...(await resolveConfig(file)), filepath: file });
  if (!process.argv.includes('--check')) writeFileSync(file, formatted);
  else if (readFileSync(file, 'utf8') !== formatted) {
    console.error(`${file} is out of date. Run: npm run generate`);
    process.exitCode = 1;
  }
}

function tablesInSource() {
  const outfile = resolve('packages/cli/dist/tables.cjs');
  const contents = `
    export { FORMAT_NAMES } from '@overmodel/render';
    export { NOTICE_CODES, PAST } from '@overmodel/text';
    export { BY_TASK, COMMANDS } from './commands/table';
    export { FLAGS_BY_NAME, spelledFlag } from './terminal/flags';
    export { synopsisOf } from './terminal/help';`;
  const options = { bundle: true, platform: 'node', mainFields: ['module', 'main'], tsconfig: 'tsconfig.json' };
  buildSync({ stdin: { contents, resolveDir: resolve('packages/cli/src') }, outfile, logLevel: 'error', ...options });
  return createRequire(import.meta.url)(outfile);
}

const readSchema = (name) => JSON.parse(readFileSync(`schemas/${name}.json`, 'utf8'));

async function setChoices(name, find, names) {
  const schema = readSchema(name);
  if (find(schema).enum.join() === names.join()) return;
  find(schema).enum = names;
  await generate(`schemas/${name}.json`, JSON.stringify(schema));
}

const source = tablesInSource();
const { FORMAT_NAMES, NOTICE_CODES } = source;
await setChoices('files', (schema) => schema.additionalProperties.properties.format, FORMAT_NAMES);
await setChoices('overmodel', (schema) => schema.properties.notices.propertyNames, ['*', ...NOTICE_CODES]);

const schemas = Object.fromEntries(['overmodel', 'model', 'files'].map((name) => [name, readSchema(name)]));
const pages = readdirSync('docs/reference')
  .map((name) => `docs/reference/${name}`)
  .map((file) => [file, readFileSync(file, 'utf8')]);
for (const [file, text] of withBlocks(pages, referenceBlocks(source, schemas))) await generate(file, text);

const entry = {
  filePath: 'packages/operations/dist/library/library.d.ts',
  output: { noBanner: true, exportReferencedTypes: false },
};
const [types] = generateDtsBundle([entry], { preferredConfigPath: 'packages/operations/tsconfig.json' });
await generate('packages/operations/library.d.ts', `// Generated from the source. Do not edit.\n${types}`);
