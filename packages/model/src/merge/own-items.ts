// A key such as `images[name=web].tag` in the document that also writes `images`. It can find its item only after the list.
import { isAtOrBelow, nameOf } from '../names/key-path';
import { selectorOf } from '../settings/selector';
import type { Annotation, Flattened, Setting } from '../settings/setting';
import { indexedListsIn } from './as-other-tools';

interface Stages {
  readonly first: Flattened;
  /** The keys that name an item of a list of `first`. */
  readonly later: Flattened;
  /** The names of the lists of `first`. */
  readonly lists: readonly string[];
}

/** Nothing if the document has no such key. */
export function stagesOf(document: Flattened): Stages | undefined {
  const { settings, annotations } = document;
  if (!settings.some(({ name }) => name.includes('='))) return undefined;
  const written = settings.flatMap(({ name, node }) => (node.kind === 'list' ? name : []));
  const numbered = [...indexedListsIn(settings).keys()];
  const isOwnList = (name: string): boolean =>
    numbered.includes(name) || written.some((list) => isAtOrBelow(name, list));
  const isLater = ({ path }: Setting | Annotation): boolean =>
    path.some((step, depth) => typeof step === 'string' && selectorOf(step) && isOwnList(nameOf(path.slice(0, depth))));
  const part = (later: boolean): Flattened => ({
    ...document,
    settings: settings.filter((one) => isLater(one) === later),
    annotations: annotations.filter((one) => isLater(one) === later),
  });
  const [first, later] = [part(false), part(true)];
  // Each stage has to be smaller than the whole, since it may have stages in turn.
  if (!first.settings.length || !later.settings.length) return undefined;
  return { first, later, lists: [...written, ...numbered] };
}
