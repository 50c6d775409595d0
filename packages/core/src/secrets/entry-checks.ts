// Entries of `secrets.recipients` that no layer would get. Its secrets would go to the keys of a wider entry.
import {
  areSameReaders,
  declarationOf,
  describeRules,
  hasAllRules,
  knownRules,
  namesOfReaders,
  nearestHolding,
  type Rule,
  type RuleDeclaration,
  type RuleSet,
} from '@overmodel/model';
import { error, nearest, notice, suggest, warning, type Notice, type Problem } from '@overmodel/text';
import type { Project } from '../project/project';
import { isLikelyTypo, rulesAtHand } from '../project/run-rules';
import type { Recipients } from '../project/secret-settings';
import type { Workspace } from '../project/workspace';

type Known = ReadonlyMap<string, ReadonlySet<string>>;

interface Fault {
  readonly why: string;
  readonly hint: string;
}

function listsOf({ secrets }: Project): (readonly Recipients[])[] {
  return [...new Set([secrets, ...(secrets.bases ?? [])].map(({ recipients = [] }) => recipients))];
}

/** Without declared rules, a name may just have no layer yet. */
function faultOfName({ name, value }: Rule, known: Known, declared: readonly RuleDeclaration[]): Fault | undefined {
  const withValue = [...known].find(([, values]) => values.has(value))?.[0];
  const near = nearest(name, known.keys()) ?? withValue;
  if (!near && !declared.length) return undefined;
  const hint = near ? `Did you mean ${near}? If not, list ${name} under rules.` : `List ${name} under rules.`;
  return { why: `the project has no rule ${name}`, hint };
}

function faultOf(rule: Rule, entry: RuleSet, known: Known, declared: readonly RuleDeclaration[]): Fault | undefined {
  const { name, value } = rule;
  const seen = known.get(name);
  if (!seen) return faultOfName(rule, known, declared);
  const { values, inherits, when } = declarationOf(declared, name) ?? {};
  if (values && !values.includes(value) && ![...(inherits?.values() ?? [])].includes(value))
    return { why: `${value} is not among the values of ${name}`, hint: suggest(value, values) };
  const twin = seen.has(value) ? undefined : [...seen].find((one) => one.toLowerCase() === value.toLowerCase());
  if (twin) return { why: `the project spells it ${twin}`, hint: `Write ${name}: ${twin}.` };
  const other = entry.find((one) => when?.get(one.name)?.includes(one.value) === false);
  return other && { why: `${name} is never set under ${describeRules([other])}`, hint: `See the \`when\` of ${name}.` };
}

/** `given` are rules that are about to get a layer. */
export function impossibleEntries({ project, catalog }: Workspace, given: RuleSet = []): Problem[] {
  const entries = listsOf(project).flat();
  if (!entries.some(({ rules }) => rules.length)) return [];
  const known = rulesAtHand(project, [...catalog.layers, { file: '', rules: given, sensitive: false }]);
  return entries.flatMap(({ rules, place }) => {
    const fault = rules.map((rule) => faultOf(rule, rules, known, project.declared)).find(Boolean);
    if (!fault) return [];
    const message = `The recipients of ${describeRules(rules)} can never apply: ${fault.why}`;
    return warning('unknown-rule', message, { ...place, hint: fault.hint });
  });
}

/** `env=production` is no rule of the project, and would get the widest keys. */
function mistakenRules({ project, catalog }: Workspace, given: RuleSet): Problem[] {
  const known = rulesAtHand(project, catalog.layers);
  const named = listsOf(project).flatMap((entries) => entries.flatMap(({ rules }) => rules));
  return given.flatMap(({ name, value }) => {
    const meant = named.find((rule) => rule.value === value);
    if (!meant || known.has(name) || named.some((rule) => rule.name === name)) return [];
    const hint = `Did you mean ${describeRules([meant])}? If not, list ${name} under rules.`;
    return error('unknown-rule', `The project has no rule ${name}, and ${value} has recipients of its own`, { hint });
  });
}

/** `given` are the rules of the layer that is to take the value. */
export function refusalsToEncrypt(workspace: Workspace, given: RuleSet = []): Problem[] {
  const ofEntries = impossibleEntries(workspace, given).map((one): Problem => ({
    ...one,
    severity: 'error',
    hint: `${one.hint}\nNothing is encrypted while this entry stands.`,
  }));
  return [...ofEntries, ...mistakenRules(workspace, given)];
}

/** A project's own list replaces that of the one which it extends. So it may widen rules that it never names. */
function replacedEntries({ secrets: { recipients = [], bases }, declared }: Project): Notice[] {
  return (bases?.at(-1)?.recipients ?? []).flatMap(({ rules, keys, place }) => {
    const own = nearestHolding(recipients, rules, declared).at(-1);
    if (!own || own.rules.length >= rules.length || areSameReaders([...keys, ...own.keys], keys)) return [];
    const message = `Your layers of ${describeRules(rules)} are for ${namesOfReaders(own.keys)}, though ${place.file} keeps them to ${namesOfReaders(keys)}`;
    const hint = 'Your list of recipients replaces that one. Repeat its entry in yours before you encrypt or rekey.';
    return notice('unused-recipients', message, { ...own.place, hint });
  });
}

/** An entry that a later one hides or that another list replaces, and one whose value looks like a typo of a rule that lists no values. */
export function doubtfulEntries({ project, catalog }: Workspace): Notice[] {
  const lists = listsOf(project).filter((entries) => entries.length);
  if (!lists.length) return [];
  const known = knownRules(catalog.layers, project.declared);
  const named = lists.flat().flatMap(({ rules }) => rules);

  function typosIn({ rules, place }: Recipients): Notice[] {
    return rules.flatMap(({ name, value }) => {
      const values = known.get(name);
      if (!values || values.has(value) || declarationOf(project.declared, name)?.values) return [];
      const without = [...values].filter((one) => !named.some((rule) => rule.name === name && rule.value === one));
      const near = nearest(value, without);
      if (!near || !isLikelyTypo(value, near)) return [];
      return notice('similar-name', `These recipients are for ${name}=${value}, which no layer has`, {
        ...place,
        hint: `Did you mean ${near}? If not, list the values of ${name} under rules.`,
      });
    });
  }

  function hiding({ rules, place }: Recipients, later: readonly Recipients[]): Notice[] {
    const wider = later.find((one) => hasAllRules(rules, one.rules));
    if (!wider) return [];
    const message = `The recipients of ${describeRules(rules)} never apply, since the entry at line ${wider.place.line} comes later and covers them`;
    return [
      notice('unused-recipients', message, { ...place, hint: 'The last entry wins, so put the wider one first.' }),
    ];
  }

  const inLists = lists.flatMap((entries) =>
    entries.flatMap((entry, index) => [...typosIn(entry), ...hiding(entry, entries.slice(index + 1))]),
  );
  return [...inLists, ...replacedEntries(project)];
}
