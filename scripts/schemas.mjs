// Writes the names that the code's own tables have into the schemas for editors, so that a new row needs no second edit.
import { buildSync } from 'esbuild';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';

const outfile = resolve('packages/core/dist/schema-names.cjs');
const contents = "export { FORMAT_NAMES } from '@overmodel/render'; export { NOTICE_CODES } from '@overmodel/text';";
buildSync({
  stdin: { contents, resolveDir: resolve('packages/core') },
  bundle: true,
  platform: 'node',
  mainFields: ['module', 'main'],
  tsconfigRaw: {},
  outfile,
  logLevel: 'error',
});
const { FORMAT_NAMES, NOTICE_CODES } = createRequire(import.meta.url)(outfile);

async function setChoices(file, find, names) {
  const schema = JSON.parse(readFileSync(file, 'utf8'));
  if (find(schema).enum.join() === names.join()) return;
  find(schema).enum = names;
  writeFileSync(file, await format(JSON.stringify(schema), { ...(await resolveConfig(file)), filepath: file }));
}

await setChoices('schemas/files.json', (schema) => schema.additionalProperties.properties.format, FORMAT_NAMES);
await setChoices('schemas/overmodel.json', (schema) => schema.properties.notices.propertyNames, ['*', ...NOTICE_CODES]);
