function escapeMarkup(character: string): string {
  if (/[&<>|]/.test(character)) return `&#${character.charCodeAt(0)};`;
  if (character === '@') return '@&#8203;';
  return `\\${character}`;
}

/** Text that stays text in a table cell or a heading: no markup, no HTML, no mention, no new line. */
export function markdownText(text: string): string {
  return text.replace(/[&<>|\\`*[\]~$@#]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])/g, escapeMarkup).replace(/\r\n?|\n/g, '<br>');
}

/** A value in a table cell. A code span cannot hold everything, and the rest is escaped. */
export function markdownValue(text: string): string {
  const fitsCodeSpan = text !== '' && !/[`|\r\n<]|^\s|\s$/.test(text);
  if (fitsCodeSpan) return `\`${text}\``;
  return markdownText(text || '(empty)');
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

/** A fence that no line of the content can close. */
export function markdownFence(language: string, content: string): string {
  const longest = (content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${content.replace(/\n?$/, '\n')}${fence}\n`;
}

export function htmlText(text: string): string {
  return text.replace(/[&<>\r\n]/g, (c) => `&#${c.charCodeAt(0)};`);
}
