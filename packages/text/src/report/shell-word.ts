/** As an argument that can be pasted into a shell. */
export function shellWord(text: string): string {
  if (/^[\w./@+=:,-]+$/.test(text)) return text.replace(/^-/, './-');
  if (/["$`!\\]/.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  return `"${text}"`;
}

/** Flags and their values take turns. Each word gets a space before it. */
export const asTyped = (words: readonly string[]): string =>
  words.map((word, index) => ` ${index % 2 ? shellWord(word) : word}`).join('');
