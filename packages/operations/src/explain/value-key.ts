import type { Workspace } from '@overmodel/core';
import { isAtOrBelow, ruleSetKey, selectLayers, type Layer, type RuleSet, type Setting } from '@overmodel/model';
import { compile, mayHoldTags, namesIn } from '@overmodel/render';
import { toPlain } from '@overmodel/text';

/** Gives a key that two sets of rules share if the name has one value under both: they select the same layers of those that say something of it, or of what it is built from. */
export function valueKeyOf(workspace: Workspace, name: string): (rules: RuleSet) => string {
  const { catalog } = workspace;
  const names = new Set([name]);
  const layers = new Set<Layer>();
  for (const one of names) {
    for (const layer of catalog.layers) {
      const { documents } = catalog.read(layer);
      const isAbout = (other: { readonly name: string }): boolean =>
        isAtOrBelow(one, other.name) || isAtOrBelow(other.name, one) || other.name.replace('.value.', '.') === one;
      const settings = documents.flatMap((document) => document.settings.filter(isAbout));
      if (
        settings.some(({ node }) => node.kind !== 'map') ||
        documents.some(({ annotations }) =>
          annotations.some((own) => isAbout(own) || (!own.name && own.key === 'each')),
        )
      )
        layers.add(layer);
      for (const text of settings.flatMap(({ node }) => textsIn(node)).filter(mayHoldTags))
        for (const tag of namesIn(compile('', text))) names.add(tag.name);
    }
  }
  const readsRules = [...names].some((one) => one.startsWith('@rules'));
  const relevant = catalog.layers.filter((layer) => layers.has(layer));
  return (rules) =>
    readsRules
      ? ruleSetKey(rules)
      : selectLayers(relevant, rules, workspace.project.declared)
          .map((layer) => relevant.indexOf(layer))
          .join();
}

function textsIn(node: Setting['node']): readonly string[] {
  if (node.kind === 'file' || node.kind === 'command') return node.kind === 'file' ? [node.path] : node.argv;
  return node.kind === 'scalar'
    ? [node.text]
    : node.kind === 'list'
      ? [JSON.stringify(toPlain(node)).replace(/\\"/g, "'")]
      : [];
}
