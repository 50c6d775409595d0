// The parts of docs/reference that the source and the schemas already know. Each stands between two comments that give its name.

const code = (text) => `\`${text}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');

function commandBlock(command, { synopsisOf }) {
  const examples = command.examples.map(([line, purpose]) => `# ${purpose}\n${line}`);
  const choices = command.formats?.length < 10 ? ` ${command.formats.join('|')}` : '';
  const flags = command.flags.map((name) => code(`--${name}${name === 'format' ? choices : ''}`));
  const usage = ['```sh', [synopsisOf(command), ...examples].join('\n\n'), '```'].join('\n');
  return [`${command.summary}.`, usage, flags.length ? `Flags: ${flags.join(', ')}.` : []].flat().join('\n\n');
}

function indexBlock({ BY_TASK }) {
  const linked = (commands) => commands.map(({ name }) => `[${code(name)}](#${name})`).join(', ');
  const rows = Object.entries(BY_TASK).map(([task, commands]) => [task, linked(commands)]);
  return table(['task', 'commands'], rows);
}

function flagsBlock({ FLAGS_BY_NAME, spelledFlag }) {
  const flags = [...FLAGS_BY_NAME].sort(([a], [b]) => a.localeCompare(b, 'en'));
  const rows = flags.map(([name, { takes, help }]) => [code([spelledFlag(name), takes ?? []].flat().join(' ')), help]);
  return table(['flag', 'meaning'], rows);
}

function meaningOf({ description, enum: all = [], default: usual }) {
  const choices = all.filter((choice) => choice !== null).map(code);
  return [
    description,
    choices.length > 0 &&
      choices.length < 10 &&
      `It takes ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(choices)}.`,
    usual !== undefined && `The default is ${code(usual)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function keysBlock({ properties }) {
  const rows = Object.entries(properties).map(([key, schema]) => [code(key), meaningOf(schema)]);
  return table(['key', 'meaning'], rows);
}

const LIMITED = {
  modelFileBytes: 'The size of a model file',
  valueLength: 'The size of a resolved value',
  targetBytes: 'The size of a text template, or of its output',
  depth: 'Nesting, also of an expression, and chains of references or partials',
  nodes: 'A model file after its YAML aliases, or a value',
  tags: 'A template',
  tagLength: 'A tag',
  loopSteps: 'The loops and partials of one target',
  combinations: 'Combinations of rules. Past it, [some are taken](rules.md#combinations)',
  expressionLength: 'An expression',
  expressionSteps: 'The work of an expression. A turn of a loop is one step for every 8 characters of its body',
};

function limitsBlock({ PAST }) {
  const rows = Object.entries(PAST).map(([name, words]) => {
    if (!LIMITED[name]) throw new Error(`scripts/reference.mjs does not say what the limit ${name} is about`);
    return [LIMITED[name], /[\d,]+ \w+/.exec(words)[0]];
  });
  return table(['what', 'limit'], rows);
}

/** `source` has the tables of the source, and `schemas` the three schemas by name. */
export function referenceBlocks(source, { overmodel: { properties: project }, model, files }) {
  return new Map([
    ['commands', indexBlock(source)],
    ...source.COMMANDS.map((command) => [`overmodel ${command.name}`, commandBlock(command, source)]),
    ['flags', flagsBlock(source)],
    ['project file', keysBlock({ properties: project })],
    ['modelDirs', keysBlock(project.modelDirs.items)],
    ['rules', keysBlock(project.rules.additionalProperties)],
    ['secrets', keysBlock(project.secrets)],
    ['extends', keysBlock(project.extends)],
    ['apps', keysBlock(project.apps.additionalProperties)],
    ['metadata', keysBlock(model.definitions.metadata)],
    ['files.yaml', keysBlock(files.additionalProperties)],
    ['limits', limitsBlock(source)],
  ]);
}

/** The pages with their blocks filled in. Every block needs one place, so a new command cannot be left out. */
export function withBlocks(pages, blocks) {
  const unplaced = new Map(blocks);
  const filled = pages.map(([file, text]) => [
    file,
    text.replace(/<!-- generated: (.+?) -->[^]*?<!-- end -->/g, (_all, name) => {
      if (!unplaced.delete(name)) throw new Error(`${file}: the block "${name}" is unknown, or has another place`);
      return `<!-- generated: ${name} -->\n\n${blocks.get(name)}\n\n<!-- end -->`;
    }),
  ]);
  for (const name of unplaced.keys())
    throw new Error(`A page of docs/reference needs: <!-- generated: ${name} --><!-- end -->`);
  return filled;
}
