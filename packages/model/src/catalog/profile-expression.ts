// Spring's profile expressions, such as `(live | stage) & !eu`.
import { LIMITS } from '@overmodel/text';

/** One way for an expression to hold: all of some profiles, and none of others. */
interface Clause {
  readonly all: readonly string[];
  readonly none: readonly string[];
}

function both(left: readonly Clause[], right: readonly Clause[]): Clause[] | undefined {
  if (left.length * right.length > LIMITS.combinations) return undefined;
  const union = (one: readonly string[], other: readonly string[]): string[] => [...new Set([...one, ...other])];
  return left
    .flatMap((one) => right.map((other) => ({ all: union(one.all, other.all), none: union(one.none, other.none) })))
    .filter(({ all, none }) => !all.some((profile) => none.includes(profile)));
}

/** Nothing if it is malformed. As in Spring, `&` and `|` need brackets to stand together. */
export function clausesOf(expression: string): Clause[] | undefined {
  const tokens = (expression.match(/[()&|!]|[^()&|!]+/g) ?? []).map((token) => token.trim()).filter(Boolean);
  if (tokens.length > LIMITS.combinations) return undefined;
  let next = 0;

  function operand(isNegated: boolean, depth: number): Clause[] | undefined {
    const token = tokens[next++];
    if (token === undefined || /^[)&|]$/.test(token) || depth > LIMITS.depth) return undefined;
    if (token === '!') return operand(!isNegated, depth + 1);
    if (token !== '(') return [isNegated ? { all: [], none: [token] } : { all: [token], none: [] }];
    const inner = chain(isNegated, depth + 1);
    return tokens[next++] === ')' ? inner : undefined;
  }

  function chain(isNegated: boolean, depth: number): Clause[] | undefined {
    let clauses = operand(isNegated, depth);
    const operator = tokens[next];
    while (clauses && (operator === '&' || operator === '|') && tokens[next] === operator) {
      next++;
      const more = operand(isNegated, depth);
      clauses = more && ((operator === '&') === isNegated ? [...clauses, ...more] : both(clauses, more));
    }
    return clauses;
  }

  const clauses = chain(false, 0);
  return next === tokens.length ? clauses : undefined;
}
