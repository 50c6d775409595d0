import { once } from '@overmodel/text';

const vm = once((): typeof import('node:vm') => require('node:vm'));
const sandbox = once(() => ({ script: new (vm().Script)('pattern.test(text)'), context: vm().createContext({}) }));

const PATIENCE_MS = 1000;
/** A pattern that ran out of time once gets less, so that a long list of values cannot add up to a hang. */
const SHORT_PATIENCE_MS = 20;
const slowPatterns = new Set<string>();

export function compilePattern(pattern: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      // Unicode mode refuses harmless escapes such as \-, so the pattern is tried without it too.
    }
  }
  return undefined;
}

/** Whether the pattern matches, or nothing if that takes too long to tell. Only `vm` can interrupt a regular expression. */
export function testInTime(pattern: RegExp, text: string): boolean | undefined {
  const { script, context } = sandbox();
  try {
    const timeout = slowPatterns.has(pattern.source) ? SHORT_PATIENCE_MS : PATIENCE_MS;
    return script.runInContext(Object.assign(context, { pattern, text }), { timeout }) === true;
  } catch {
    slowPatterns.add(pattern.source);
    return undefined;
  }
}
