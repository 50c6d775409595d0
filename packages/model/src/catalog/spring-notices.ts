// Keys by which Spring would load more than these rules do.
import { notice, toPlain, type Notice } from '@overmodel/text';
import { declarationOf, splitAtCommas, splitRules, type Declared } from '../layers/declaration';
import { SPRING_RULE } from '../layers/layer';
import type { RuleSet } from '../layers/rule-set';
import { placeOfSetting, type Flattened, type Setting } from '../settings/setting';

const LOADS_MORE = /^spring\.(?:config\.import|profiles\.(?:(active|default|include)|group\.(.+?)))(?:\.\d+)?$/;

const HINTS = {
  import: 'List what it imports in modelDirs. If nothing of it is needed, write `notices: {spring-key: off}`.',
  profiles: `Give them with --rule ${SPRING_RULE}, or as its \`default\` or \`implies\` in overmodel.yaml.`,
};

function profilesIn({ node }: Setting): string[] {
  if (node.kind !== 'scalar' && node.kind !== 'list') return [];
  return [toPlain(node)].flat().flatMap((item) => splitAtCommas(String(item)));
}

/** None for a key whose profiles the run has already, or that Maven has yet to fill in. */
export function springNotices(documents: readonly Flattened[], rules: RuleSet, declared: Declared): Notice[] {
  const active = splitRules(rules, declared).flatMap(({ name, value }) => (name === SPRING_RULE ? value : []));
  const isImplying = (group: string): boolean => declarationOf(declared, SPRING_RULE)?.implies?.has(group) ?? false;
  const settings = documents.flatMap((document) => document.settings.filter(({ name }) => name.startsWith('spring.')));
  return settings.flatMap((setting) => {
    const [key, kind, group] = LOADS_MORE.exec(setting.name) ?? [];
    const isImport = kind === undefined && group === undefined;
    const lacking = profilesIn(setting).filter(
      (profile) => isImport || !(active.includes(profile) || /^@.+@$/.test(profile)),
    );
    const isSettled = group === undefined ? !isImport && kind !== 'include' && active.length > 0 : isImplying(group);
    if (!key || !lacking.length || isSettled) return [];
    const message = `Spring would load more for ${key.replace(/\.\d+$/, '')}, which is only data here`;
    return notice('spring-key', message, { ...placeOfSetting(setting), hint: HINTS[isImport ? 'import' : 'profiles'] });
  });
}
