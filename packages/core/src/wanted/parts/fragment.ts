import { posix } from 'node:path';
import { FORMATS, type FormatName, type Rendered } from '@overmodel/render';
import { failure, leafPairs, meaningOf, success, type Flaw, type Result, type Spelled } from '@overmodel/text';
import { recordedConfigDir, type App } from '../../project/app';
import { DEFAULT_CONFIG_DIR } from '../../project/project';
import type { Part } from '../../record/owned';
import { holdsMarker } from './blocks';
import { repeatedKey, soleDocument } from './read-parts';

/** A value or a block that a template owns, as it should be. */
export interface WantedPart {
  readonly owned: Part;
  /** As `partReader` gives it. */
  readonly content: string;
  readonly secret: boolean;
  /** Only for a key. */
  readonly spelled?: Spelled;
}

/** Tells the blocks of several config dirs apart, and stays the same in every checkout. */
export function blockNameOf(app: App): string {
  const path = recordedConfigDir(app).replace(/^(?:\.\.\/)+/, '');
  return (posix.basename(path) === DEFAULT_CONFIG_DIR ? path : posix.basename(path)).replace(/\s|--/g, '_');
}

export function blockIn(file: string, app: App, { text, secret }: Rendered): Result<WantedPart[], Flaw> {
  if (holdsMarker(text)) return failure({ offset: 0, cause: 'it holds the marker of a block' });
  return success([
    {
      owned: { kind: 'block', path: file, name: blockNameOf(app) },
      content: text.replaceAll('\r\n', '\n').replace(/(?<=[^\n])$/, '\n'),
      secret,
    },
  ]);
}

export function keysIn(file: string, own: FormatName, rendered: Rendered): Result<WantedPart[], Flaw> {
  const { editor, label } = FORMATS[own];
  if (!editor)
    return failure({
      offset: 0,
      cause: `${label} has no keys that overmodel can change; give it a \`format\`, or \`own: block\``,
    });
  const { text } = rendered;
  const document = soleDocument(editor, text);
  if (!document.ok) return document;
  const leaves =
    document.value?.kind === 'map' ? leafPairs(document.value).filter(({ pair }) => pair.node.kind !== 'map') : [];
  for (const { keys, pair } of leaves) {
    const repeated = repeatedKey(editor, document.value, keys);
    if (repeated) return failure(repeated);
    const cause = editor.flawIn?.(text, pair);
    if (cause) return failure({ offset: pair.start, cause });
  }
  const secrets = rendered.secret ? rendered.segments().filter(({ secret }) => secret) : [];
  // A secret in a key would be shown, and recorded.
  const inKey = leaves.find(({ keys }) =>
    secrets.some((one) => one.value?.kind === 'scalar' && one.text.length > 3 && keys.includes(one.value.text)),
  );
  if (inKey) return failure({ offset: inKey.pair.start, cause: 'one of its keys is a secret' });
  return success(
    leaves.map(({ keys, pair }) => ({
      owned: { kind: 'key', path: file, format: own, keys },
      content: meaningOf(pair.node, editor.typed),
      secret: secrets.some(({ start, end }) => start <= pair.node.end && end >= pair.node.start),
      spelled: editor.spelledIn(text, pair),
    })),
  );
}
