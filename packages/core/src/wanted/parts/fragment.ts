import { posix } from 'node:path';
import { FORMATS, type FormatName, type Rendered } from '@overmodel/render';
import {
  failure,
  isItemKey,
  partitionPoint,
  success,
  type Flaw,
  type Result,
  type Span,
  type Spelled,
} from '@overmodel/text';
import { recordedConfigDir, type App } from '../../project/app';
import { DEFAULT_CONFIG_DIR } from '../../project/project';
import type { KeyValue } from '../../record/key-value';
import type { Part } from '../../record/owned';
import { holdsMarker } from './blocks';
import { ownedKeys } from './owned-keys';
import { repeatedKey, soleDocument, valueAt } from './read-parts';

/** A value or a block that a template owns, as it should be. */
export interface WantedPart {
  readonly owned: Part;
  /** What the record has the hash of. */
  readonly content: string;
  readonly secret: boolean;
  /** Only for a key. */
  readonly spelled?: Spelled;
  readonly value?: KeyValue;
}

/** Tells the blocks of several config dirs apart, and stays the same in every checkout. */
export function blockNameOf(app: App): string {
  const path = recordedConfigDir(app).replace(/^(?:\.\.\/)+/, '');
  return (posix.basename(path) === DEFAULT_CONFIG_DIR ? path : posix.basename(path)).replace(/\s|--/g, '_');
}

export function blockIn(file: string, name: string, { text, secret }: Rendered): Result<WantedPart[], Flaw> {
  if (holdsMarker(text)) return failure({ offset: 0, cause: 'it holds the marker of a block' });
  return success([
    {
      owned: { kind: 'block', path: file, name },
      content: text.replaceAll('\r\n', '\n').replace(/(?<=[^\n])$/, '\n'),
      secret,
    },
  ]);
}

export function keysIn(
  file: string,
  own: FormatName,
  rendered: Rendered,
  mergeBy: readonly string[] = [],
): Result<WantedPart[], Flaw> {
  const { editor, label } = FORMATS[own];
  if (!editor)
    return failure({
      offset: 0,
      cause: `${label} has no keys that overmodel can change; give it a \`format\`, or \`own: block\``,
    });
  const { text } = rendered;
  const document = soleDocument(editor.strictParser ?? editor.parser, text);
  if (!document.ok) return document;
  const found = document.value?.kind === 'map' ? ownedKeys(editor, text, document.value, mergeBy) : success([]);
  if (!found.ok) return found;
  const leaves = found.value;
  for (const { keys, pair } of leaves) {
    const repeated = repeatedKey(editor, document.value, keys);
    if (repeated) return failure(repeated);
    const cause = editor.flawIn?.(text, pair);
    if (cause) return failure({ offset: pair.start, cause });
  }
  const secrets = rendered.secret ? rendered.segments().filter(({ secret }) => secret) : [];
  // A secret in a key would be shown, and recorded.
  const texts = new Set(
    secrets.flatMap(({ value, text }) => (value?.kind === 'scalar' && text.length > 3 ? value.text : [])),
  );
  const isSecretKey = (key: string): boolean =>
    texts.has(key) ||
    (isItemKey(key) && [...texts].some((secret) => key.includes(JSON.stringify(secret).slice(1, -1))));
  const inKey = texts.size ? leaves.find(({ keys }) => keys.some(isSecretKey)) : undefined;
  if (inKey) return failure({ offset: inKey.pair.start, cause: 'one of its keys is a secret' });
  const holdsSecret = ({ start, end }: Span): boolean =>
    (secrets[partitionPoint(secrets, (secret) => secret.end < start)]?.start ?? Infinity) <= end;
  return success(
    leaves.map(({ keys, pair }) => {
      const value = valueAt(editor, keys, pair.node);
      return {
        owned: { kind: 'key', path: file, format: own, keys },
        content: value.recorded,
        secret: holdsSecret(pair.node),
        spelled: isItemKey(pair.key) ? { node: pair.node, text: '' } : editor.spelledIn(text, pair),
        value,
      };
    }),
  );
}
