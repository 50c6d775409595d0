export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few of a list, and how many more there are. */
export function someOf(items: readonly string[], most: number, separator = ', '): string {
  const shown = items.slice(0, most).join(separator);
  return items.length > most ? `${shown}${separator}and ${items.length - most} more` : shown;
}

/** Some rules, as a report has them. */
export function labelOf(rules: readonly string[]): string {
  return rules.join(', ') || 'no rules';
}

/** For the name of a format: "valid JSON", but "a valid shell script". */
export const validOne = (label: string): string =>
  label.replace(/^(an? )?/, (article) => (article ? 'a valid ' : 'valid '));
