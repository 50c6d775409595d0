// All that was done, as a shell script that does it again.
const { posix } = require('node:path');

const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
const commandLine = (words) => words.map(quoted).join(' ');

function writing(path, text) {
  if (!text.endsWith('\n')) return `printf %s ${quoted(text)} > ${quoted(path)}`;
  return `cat > ${quoted(path)} <<'END'\n${text}END`;
}

function newTranscript() {
  const entries = [];
  return {
    /** Of the lines that only `look`, just the last few are printed. */
    add: (folder, line, { looks = false } = {}) => entries.push({ folder, line, looks }),
    addFile(folder, path, text) {
      const line = `mkdir -p ${quoted(posix.dirname(path))}`;
      if (path.includes('/') && !entries.some((one) => one.folder === folder && one.line === line))
        entries.push({ folder, line });
      entries.push({ folder, line: writing(path, text) });
    },
    /** Takes out what happened in a copy that showed nothing wrong. */
    forget: (folder) => entries.splice(0, Infinity, ...entries.filter((entry) => entry.folder !== folder)),
    /** Gives a function that takes out all that is added from now on. */
    mark() {
      const { length } = entries;
      return () => entries.splice(length);
    },
    script() {
      const shown = entries.filter(({ looks }, at) => !looks || at >= entries.length - 4);
      const moves = (at) => shown[at].folder !== (shown[at - 1]?.folder ?? 'project');
      const lines = shown.map(({ folder, line }, at) =>
        moves(at) ? `mkdir -p ../${folder} && cd ../${folder}\n${line}` : line,
      );
      return ['cd "$(mktemp -d)" && mkdir project && cd project', ...lines].join('\n');
    },
  };
}

module.exports = { commandLine, newTranscript, quoted };
