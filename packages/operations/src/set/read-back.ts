import { layersUnder, readVariable, type NewValue, type Workspace } from '@overmodel/core';
import { isEncrypted, withIndexes, type Layer, type Model } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { error, isError, type Problem } from '@overmodel/text';

// What stops `set`, once it sees the project as it would be.

export interface Change {
  readonly layer: Layer;
  /** Dotted. */
  readonly name: string;
  readonly typed: string;
  /** No layer had the name. */
  readonly isNew: boolean;
  /** The model under the layer's rules, without this change. */
  readonly was: Model;
  /** The same, with it. */
  readonly now: Model;
  readonly before: Workspace;
  readonly after: Workspace;
}

/** Reads the layer back. Its file may have metadata that gives the name another value. */
export function readBack({ layer, name: dotted, typed, now, after }: Change, text: string, value: NewValue): Problem[] {
  const alike = layer.when ? after.catalog.layers.filter(({ when }) => when) : layersUnder(after, layer.rules);
  const own = alike.filter(({ file }) => file === layer.file);
  // An item that is named by a field may come from a weaker layer.
  const selected = now.layers;
  const upToOwn = dotted.includes('=')
    ? selected.slice(0, selected.findLastIndex((one) => own.includes(one)) + 1)
    : own;
  const alone = after.modelFor(layer.rules, { standIns: 'sources', only: upToOwn });
  const name = withIndexes(alone, dotted);
  const [node, found] = [alone.variables.get(name)?.winner?.node, alone.lookup(name)];
  const squeezed = (one: string): string => one.replace(/\s/g, '');
  function holds(): boolean {
    if (value.list) return found.kind === 'list' || now.metadata.get(name)?.type === 'list';
    if (node?.kind !== 'scalar') return false;
    if (isEncrypted(value.text)) return squeezed(node.text) === squeezed(value.text);
    if (node.text !== value.text) return false;
    // Whether tags are text depends on other layers too.
    if (!mayHoldTags(text) || now.variables.get(name)?.winner?.layer.file !== layer.file) return true;
    const resolved = now.lookup(name);
    return resolved.kind === 'scalar' && resolved.text === text;
  }
  if (holds() && !alone.problems.some(isError)) return [];
  const extras = { file: layer.file, variable: name, hint: 'Make the change by hand.' };
  return [error('not-editable', `This file would not give ${typed} just that value`, extras)];
}

/** The tags of a reference have to be tags there, and to name what exists. */
export function referenceProblems({ layer, name, now, after }: Change, text: string): readonly Problem[] {
  if (!mayHoldTags(text))
    return [
      error('usage', '--reference takes a value with a tag in it', { hint: "Write it as 'url=https://{{host}}/'." }),
    ];
  const found = readVariable(now, name);
  // What it refers to may get its value only from a narrower layer.
  const isDeclared = ({ code, variable = '' }: Problem): boolean =>
    code === 'no-value' || (code === 'undefined-variable' && after.union().variables.has(variable));
  if (found.kind === 'failed') return found.problems.filter((problem) => !isDeclared(problem));
  if (found.kind !== 'scalar' || found.text !== text) return [];
  return [
    error('not-editable', `Tags are text in ${name}`, {
      file: layer.file,
      variable: name,
      hint: 'See its metadata `literal` or `verbatim`.',
    }),
  ];
}

/** A value that an alias shares may be secret only through it, and a copy beside the alias would not be. */
export function revealedSecrets({ layer, name, was, now }: Change): Problem[] {
  if (!was.anchors.size) return [];
  const revealed = [...now.variables.values()].find((variable) => {
    const old = was.variables.get(variable.name);
    return variable.name !== name && old !== undefined && was.isSecret(old) && !now.isSecret(variable);
  });
  const extras = { file: layer.file, hint: 'First give it the metadata `secret: true`.' };
  return revealed
    ? [error('not-editable', `${revealed.name} would get a copy of its value, and no longer be secret`, extras)]
    : [];
}
