// Writes the committed files that follow from the source: the library's types, and the names in the schemas for editors.
// With --check, it fails if one is out of date. lerna has to build the packages' declarations first.
import { generateDtsBundle } from 'dts-bundle-generator';
import { buildSync } from 'esbuild';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';

async function generate(file, text) {
  const formatted = await format(text, { ...(await resolveConfig(file)), filepath: file });
  if (!process.argv.includes('--check')) writeFileSync(file, formatted);
  else if (readFileSync(file, 'utf8') !== formatted) {
    console.error(`${file} is out of date. Run: npm run generate`);
    process.exitCode = 1;
  }
}

function namesInSource() {
  const outfile = resolve('packages/core/dist/schema-names.cjs');
  const contents = "export { FORMAT_NAMES } from '@overmodel/render'; export { NOTICE_CODES } from '@overmodel/text';";
  const options = { bundle: true, platform: 'node', mainFields: ['module', 'main'], tsconfig: 'tsconfig.json' };
  buildSync({ stdin: { contents, resolveDir: resolve('.') }, outfile, logLevel: 'error', ...options });
  return createRequire(import.meta.url)(outfile);
}

async function setChoices(file, find, names) {
  const schema = JSON.parse(readFileSync(file, 'utf8'));
  if (find(schema).enum.join() === names.join()) return;
  find(schema).enum = names;
  await generate(file, JSON.stringify(schema));
}

const { FORMAT_NAMES, NOTICE_CODES } = namesInSource();
await setChoices('schemas/files.json', (schema) => schema.additionalProperties.properties.format, FORMAT_NAMES);
await setChoices('schemas/overmodel.json', (schema) => schema.properties.notices.propertyNames, ['*', ...NOTICE_CODES]);

const entry = {
  filePath: 'packages/operations/dist/library/library.d.ts',
  output: { noBanner: true, exportReferencedTypes: false },
};
const [types] = generateDtsBundle([entry], { preferredConfigPath: 'packages/operations/tsconfig.json' });
await generate('packages/operations/library.d.ts', `// Generated from the source. Do not edit.\n${types}`);
