// An editor, on the protocol's own library, that talks to the built command. The benchmark uses it too.
const { spawn } = require('node:child_process');
const { EventEmitter, once } = require('node:events');
const { readFileSync } = require('node:fs');
const { join, relative } = require('node:path');
const { fileURLToPath, pathToFileURL } = require('node:url');
const { createProtocolConnection } = require('vscode-languageserver-protocol/node');

const LINE_END = /\r\n|\r|\n/;
const WIDTHS = {
  'utf-8': (text) => Buffer.byteLength(text),
  'utf-16': (text) => text.length,
  'utf-32': (text) => [...text].length,
};

/** `command` starts overmodel. Files are named from `root`. */
async function startEditor([program, ...args], root, { env, capabilities = {}, folders = [''], processId } = {}) {
  const child = spawn(program, [...args, 'lsp', '--stdio'], { cwd: root, env });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const news = new EventEmitter();
  const [texts, versions, published] = [new Map(), new Map(), new Map()];
  const uriOf = (name) => pathToFileURL(join(root, name)).href;
  const nameOf = (uri) => relative(root, fileURLToPath(uri)).replaceAll('\\', '/');
  const textOf = (name) => texts.get(name) ?? readFileSync(join(root, name), 'utf8').replace(/^\ufeff/, '');
  const widthOf = (text) => WIDTHS[self.capabilities.positionEncoding](text);

  function positionOf(text, offset) {
    const lines = text.slice(0, offset).split(LINE_END);
    return { line: lines.length - 1, character: widthOf(lines.at(-1)) };
  }

  function offsetOf(text, { line, character }) {
    const lines = text.split(/(?<=\n|\r(?!\n))/);
    let [start, own] = [lines.slice(0, line).join('').length, ''];
    for (const one of lines[line] ?? '') if (widthOf(own) < character) own += one;
    return start + own.length;
  }

  /** `place` is a piece of the file's text, with a | for the cursor. */
  function cursorAt(name, place) {
    const at = textOf(name).indexOf(place.replace('|', ''));
    if (at < 0) throw new Error(`${name} does not hold ${place}`);
    return { textDocument: { uri: uriOf(name) }, position: positionOf(textOf(name), at + place.indexOf('|')) };
  }

  const notify = (method, params) => void connection.sendNotification(method, params).catch(() => {});
  const nextVersion = (name) => versions.set(name, (versions.get(name) ?? 0) + 1).get(name);

  const self = {
    child,
    uriOf,
    nameOf,
    textOf,
    notify,
    /** All that the server has written, on both streams. */
    heard: '',
    logged: [],
    ended: once(child, 'close').then(([status]) => status),
    request: (method, params) => connection.sendRequest(method, params),
    ask: (what, name, place, more) => self.request(`textDocument/${what}`, { ...cursorAt(name, place), ...more }),
    textIn: (name, { start, end }) => textOf(name).slice(offsetOf(textOf(name), start), offsetOf(textOf(name), end)),

    /** Opens a file, or gives an open one a new text. */
    write(name, text = textOf(name)) {
      const textDocument = { uri: uriOf(name), version: nextVersion(name) };
      if (texts.has(name)) notify('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
      else notify('textDocument/didOpen', { textDocument: { ...textDocument, languageId: 'plaintext', text } });
      texts.set(name, text);
    },

    /** Replaces a piece of an open file, and sends only that. */
    type(name, old, text) {
      const [before, at] = [textOf(name), textOf(name).indexOf(old)];
      const range = { start: positionOf(before, at), end: positionOf(before, at + old.length) };
      const textDocument = { uri: uriOf(name), version: nextVersion(name) };
      notify('textDocument/didChange', { textDocument, contentChanges: [{ range, text }] });
      texts.set(name, before.slice(0, at) + text + before.slice(at + old.length));
    },

    close(name) {
      texts.delete(name);
      versions.delete(name);
      notify('textDocument/didClose', { textDocument: { uri: uriOf(name) } });
    },

    /** A file's text after some edits. */
    edited(name, edits) {
      const spans = edits.map(({ range, newText }) => [
        ...[range.start, range.end].map((position) => offsetOf(textOf(name), position)),
        newText,
      ]);
      const splice = (text, [start, end, newText]) => text.slice(0, start) + newText + text.slice(end);
      return spans.sort(([a], [b]) => b - a).reduce(splice, textOf(name));
    },

    /** Waits for diagnostics that satisfy `holds`. Those of an open file have to be of its present text. */
    async diagnostics(name, holds = () => true) {
      const signal = AbortSignal.timeout(60_000);
      for (;;) {
        const { version, diagnostics } = published.get(name) ?? {};
        if (diagnostics && version === versions.get(name) && holds(diagnostics)) return diagnostics;
        await once(news, 'published', { signal }).catch(() => {
          throw new Error(`No such diagnostics came for ${name}: ${JSON.stringify([[...published], self.logged])}`);
        });
      }
    },

    /** By file, once all that the server has sent has arrived. */
    async allDiagnostics() {
      await self.request('textDocument/hover', { textDocument: { uri: 'untitled:1' }, position: positionOf('', 0) });
      const marked = [...published].filter(([, { diagnostics }]) => diagnostics.length);
      return Object.fromEntries(marked.map(([name, { diagnostics }]) => [name, diagnostics]));
    },

    async stop() {
      child.stdin.end();
      await self.ended;
      connection.dispose();
    },
  };

  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (self.heard += data));
  child.stdin.on('error', () => {});
  connection.onClose(() => connection.dispose());
  connection.onRequest(() => null);
  for (const method of ['window/logMessage', 'window/showMessage'])
    connection.onNotification(method, ({ message }) => self.logged.push(message));
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    published.set(nameOf(params.uri), params);
    news.emit('published');
  });
  connection.listen();
  const workspaceFolders = folders.map((name) => ({ uri: uriOf(name), name }));
  ({ capabilities: self.capabilities } = await self.request('initialize', {
    processId,
    workspaceFolders,
    capabilities,
  }));
  notify('initialized', {});
  return self;
}

module.exports = { startEditor };
