import { once } from '@overmodel/text';

const picomatch = once((): typeof import('picomatch') => require('picomatch'));

/** Matches a path that is spelled the same, lies in the folder so named, or fits the glob. Dot-files are ordinary. */
export function globMatcher(given: string): (path: string) => boolean {
  const pattern = given.normalize().replace(/^(?:\.\/)+|\/+$/g, '');
  // A tag in a template's name is not a brace expansion.
  const glob = pattern.replace(/\{\{[^{}]*\}\}/g, (tag) => tag.replace(/[{}[\]()]/g, '\\$&'));
  const fits = /[*?[{(!]/.test(pattern) ? picomatch()(glob, { dot: true }) : undefined;
  return (stored) => {
    const path = stored.normalize();
    return path === pattern || path.startsWith(`${pattern}/`) || (fits?.(path) ?? false);
  };
}
