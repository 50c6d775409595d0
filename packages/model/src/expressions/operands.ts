// The variables that an expression names.
import { nearest, type Span } from '@overmodel/text';
import { RULES } from '../layers/rule-set';
import { isAtOrBelow, nameBelow } from '../names/key-path';
import { ExpressionFault, type Path } from './translate';

/** Where an expression stands, which decides what its names mean. */
export interface Standpoint {
  /** The name of the variable that `self` is. */
  readonly self: string;
  /** It is judged for each member of a loop, whose fields come before other names. */
  readonly isInLoop?: boolean;
}

/** The path as a tag would spell it there. */
export function nameOfPath({ root, keys }: Path, { self, isInLoop }: Standpoint): string {
  const below = (above: string): string => keys.reduce(nameBelow, above);
  if (root === 'rules') return below(RULES);
  if (root === 'self') return below(isInLoop ? 'this' : self);
  return below(root === 'model' && isInLoop ? '@root' : '');
}

/** What there is under any rules. */
export interface KnownNames {
  readonly declares: (name: string) => boolean;
  readonly variableNames: () => readonly string[];
  readonly ruleNames: () => readonly string[];
}

function typoIn(text: string, { start, end }: Span, name: string, standpoint: Standpoint, known: KnownNames): string {
  const hyphenated = /^(?:-\w+)+/.exec(text.slice(end))?.[0];
  const written = text.slice(start, end);
  if (hyphenated && known.declares(name + hyphenated)) {
    const cut = written.lastIndexOf('.');
    return `CEL reads - as minus. Write ${cut < 0 ? 'model' : written.slice(0, cut)}["${written.slice(cut + 1)}${hyphenated}"].`;
  }
  const sibling = nameBelow(standpoint.self, name);
  if (known.declares(sibling)) return `Did you mean self.${name}?`;
  if (known.ruleNames().includes(name)) return `Did you mean rules.${name}?`;
  const near = nearest(name, known.variableNames());
  if (!near) return 'Declare it in the model, or put text in quotes.';
  const isOwn = standpoint.self !== '' && written.startsWith('self') && near.startsWith(`${standpoint.self}.`);
  return `Did you mean ${isOwn ? `self${near.slice(standpoint.self.length)}` : near}?`;
}

/** The first name that nothing declares, unless `has()` asks for it. A rule that no layer has yet may still be given. */
export function undeclaredIn(
  { text, paths }: { readonly text: string; readonly paths: readonly Path[] },
  standpoint: Standpoint,
  known: KnownNames,
): ExpressionFault | undefined {
  for (const path of paths) {
    const [rule] = path.root === 'rules' ? path.keys : [];
    const near = rule === undefined || known.ruleNames().includes(rule) ? undefined : nearest(rule, known.ruleNames());
    if (near) return new ExpressionFault(`names ${rule}, which is no rule`, path.start, `Did you mean rules.${near}?`);
    const name = nameOfPath(path, standpoint);
    if (path.root === 'rules' || !path.keys.length || known.declares(name)) continue;
    if (paths.some((other) => other.isAsked && isAtOrBelow(name, nameOfPath(other, standpoint)))) continue;
    const hint = typoIn(text, path, name, standpoint, known);
    return new ExpressionFault(`names ${name}, which is not defined`, path.start, hint);
  }
  return undefined;
}
