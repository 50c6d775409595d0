import { literally, type NonEmpty, type Problem } from '@overmodel/text';
import { declarationOf, type Declared } from './declaration';
import { valueOfRule, type Rule, type RuleSet } from './rule-set';

/** What `overmodel.yaml` may say of an entry of `modelDirs`. */
export interface EntryOptions {
  readonly optional?: boolean;
  readonly exclude?: NonEmpty<string>;
  readonly verbatim?: boolean;
  readonly secret?: boolean;
  readonly lists?: 'replace';
  readonly groups?: 'replace';
  readonly under?: string;
  readonly namespaces?: boolean;
  readonly through?: NonEmpty<string>;
}

export interface ModelDir extends EntryOptions {
  /** A folder, one file, or a pattern whose `{name}` parts are rules. */
  readonly path: string;
  /** The folder of the project file that lists it. */
  readonly home?: string;
  /** Other projects read it too: it comes from one that this one extends, from a git source or from a package. */
  readonly isShared?: boolean;
  /** It lies in a git source or in a package, where an edit would be lost. */
  readonly isReadOnly?: boolean;
  /** Why its git source cannot be had. Only an entry of secrets goes on without. */
  readonly absence?: Problem;
  /** Its place in the list, under `precedence: entries`. */
  readonly rank?: number;
}

const RULE_PART = /\{([\w.-]+)\}/g;

export const holdsRulePart = (path: string): boolean => path.search(RULE_PART) >= 0;

/** The entry itself, or the folder in which its pattern starts. */
export function baseOfEntry({ path }: ModelDir): string {
  const names = path.split('/');
  const first = names.findIndex(holdsRulePart);
  return first < 0 ? path : names.slice(0, first).join('/') || (first ? '/' : '.');
}

/** The names of the rules in an entry. */
export const rulesOfEntry = ({ path }: ModelDir): string[] =>
  Array.from(path.matchAll(RULE_PART), ([, name = '']) => name);

/** The path that an entry stands for under some rules. */
export function entryUnder({ path }: ModelDir, rules: RuleSet): string {
  return path.replace(RULE_PART, (_part, name: string) => valueOfRule(rules, name) ?? '');
}

/** The names of the rules in one part of a pattern. */
export const rulesOfPart = (part: string): string[] => rulesOfEntry({ path: part });

/** Gives the rules under which a file or folder of some name fits one part of a pattern. A rule with declared values takes only those. */
export function partMatcher(part: string, declared: Declared): (name: string) => Rule[] | undefined {
  const pieces = part.normalize().split(RULE_PART);
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return literally(piece);
    const { values, inherits } = declarationOf(declared, piece) ?? {};
    return values ? `(${[...values, ...(inherits?.values() ?? [])].map(literally).join('|')})` : '([^.].*?)';
  });
  const pattern = new RegExp(`^${source.join('')}$`);
  return (name) =>
    pattern
      .exec(name.normalize())
      ?.slice(1)
      .map((value, index) => ({ name: pieces[2 * index + 1] ?? '', value }));
}
