/** As an argument that can be pasted into a shell. */
export function shellWord(text: string): string {
  return /^[\w./@+=:,-]+$/.test(text)
    ? text.replace(/^-/, './-')
    : /["$`!\\]/.test(text)
      ? `'${text.replaceAll("'", "'\\''")}'`
      : `"${text}"`;
}
