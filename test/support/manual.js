// Follows a page of the manual as a reader would. CONTRIBUTING.md has the conventions of its code blocks.
const { chmodSync, readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { STAND_IN } = require('./hosts');
const { COMMAND_LINE, project, ROOT } = require('./project');

const IN_DOCS = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const PAGES = [
  ...['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'examples/central/README.md', 'editors/vscode/README.md'],
  ...IN_DOCS.map((name) => `docs/${name.replaceAll('\\', '/')}`),
];

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each with the file that the line before it names, if that line is only a path. */
const blocksIn = (text) =>
  [...text.matchAll(/^(?:`([^`\n]+)`:\n\n)?```(\w*)\n([^]*?)^```$/gm)].map(([, file, language, body]) => ({
    file,
    language,
    body,
  }));

/** An empty repository, with overmodel installed. Its hosts are folders, and its keys lie in a home of its own. */
function readersMachine() {
  const p = project({
    'bin/overmodel': `#!/bin/sh\nexec ${COMMAND_LINE} "$@"\n`,
    'node_modules/.keep': '',
    'home/.keep': '',
  });
  chmodSync(p.path('bin/overmodel'), 0o755);
  symlinkSync(ROOT, p.path('node_modules/overmodel'));
  const programs = [p.path('bin'), join(__dirname, 'stand-ins'), STAND_IN, dirname(process.execPath)];
  Object.assign(p.env, {
    PATH: [...programs, p.env.PATH].join(delimiter),
    HOME: p.path('home'),
    HOSTS: p.path('hosts'),
    USER: 'nobody',
    XDG_CACHE_HOME: p.path('cache'),
  });
  p.git('init', '-q', '-b', 'main');
  return p;
}

/** `ana: age1…` gets the public key of ~/ana.key, or of the file that a comment names. */
const withKeys = (p, text) =>
  text.replace(
    /(\w+): age1…(?: # (\S+))?/g,
    (_all, name, file = `${name}.key`) => `${name}: ${/age1\w+/.exec(p.read(`home/${file}`))[0]}`,
  );

function patched(text, diff) {
  const lines = diff.split(/^/m);
  const [before, after] = ['+', '-'].map((sign) =>
    lines.flatMap((line) => (line.startsWith(sign) ? [] : line.slice(1))).join(''),
  );
  if (text.split(before).length !== 2) throw new Error(`This change does not fit one place:\n${diff}`);
  return text.replace(before, () => after);
}

/** Each command has a shell of its own, so `cd` and `export` are done here. */
function outputOf(p, command) {
  const [, folder] = /^cd (\S+)$/.exec(command) ?? [];
  const [, name, value] = /^export (\w+)=(\S+)$/.exec(command) ?? [];
  if (folder) p.cwd += `/${folder}`;
  else if (name) p.env[name] = value.replace(/^~/, p.env.HOME);
  else return p.exec('sh', ['-c', `exec 2>&1; ${command}`]).stdout;
  return '';
}

const fits = (shown, output) =>
  new RegExp(`^${shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.*')}$`).test(output);

/** Writes the page's files and runs its commands. An output that fits what the page shows is given as that. */
function* follow(p, text) {
  for (const { file, language, body } of blocksIn(text)) {
    if (file) {
      const [path, content] = [`${p.cwd}/${file}`, withKeys(p, body)];
      p.write({ [path]: language === 'diff' ? patched(p.read(path), content) : content });
    }
    if (language !== 'console') continue;
    for (const [, command, shown] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const output = outputOf(p, command);
      yield { command, shown, output: fits(shown, output) ? shown : output };
    }
  }
}

module.exports = { blocksIn, follow, PAGES, readersMachine, textOf };
