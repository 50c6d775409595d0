import { isEncrypted, spellsGroup, type Model, type Setting, type Variable } from '@overmodel/model';
import { plural } from '@overmodel/text';
import type { Mask } from '../../masking/mask';

/** The variables that have, or are declared to have, a value of their own. A list counts as one. */
export function leafVariables(model: Model, from: Variable = model.root): Variable[] {
  return [...(from.members?.values() ?? [])].flatMap((variable) => {
    const { winner, members, settings } = variable;
    if (winner?.node.kind === 'list') return [variable];
    const hasOwnValue = winner || (!members?.size && !settings.some(spellsGroup));
    const below = leafVariables(model, variable);
    return hasOwnValue ? [variable, ...below] : below;
  });
}

/** What a layer says of a value, as it is written there. */
export function describeSetting({ node }: Setting, secret: boolean, mask: Mask): string {
  switch (node.kind) {
    case 'scalar':
      return isEncrypted(node.text) ? '(encrypted)' : mask.text(node.text, secret);
    case 'list':
      return `(a list of ${plural(node.items.length, 'item')})`;
    case 'file':
      return `(the file ${node.path})`;
    case 'command':
      return `(the output of ${node.argv[0]})`;
    case 'map':
      return '(declared)';
    default:
      return '(no value)';
  }
}
