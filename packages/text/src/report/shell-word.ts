/** As an argument that can be pasted into a shell. */
export function shellWord(text: string): string {
  if (/^[\w./@+=:,-]+$/.test(text)) return text.replace(/^-/, './-');
  if (/["$`!\\]/.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  return `"${text}"`;
}
