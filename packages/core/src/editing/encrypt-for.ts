import { encrypt, type Layer } from '@overmodel/model';
import { error } from '@overmodel/text';
import { keysFor, recipientsOf } from '../secrets/recipients';
import type { Editing } from './edit-project';

interface ToEncrypt {
  readonly variable: string;
  readonly layer: Layer;
  /** Other layers that the value will stand in. */
  readonly sharers?: readonly Layer[];
  /** Where the message is to lie, if not in the layer's own file. */
  readonly file?: string;
}

/** A message for the layer's recipients, which the edit's report then names. Nothing if that is refused. */
export function encryptFor(
  { workspace, problems, encrypted, plaintexts }: Editing,
  { variable, layer, sharers, file = layer.file }: ToEncrypt,
  plaintext: Uint8Array,
): string | undefined {
  const { project } = workspace;
  const keys = keysFor(workspace, layer, sharers);
  if (!keys.ok) return void problems.push(...keys.error);
  const armored = encrypt(project.inputs, plaintext, keys.value);
  if (!armored.ok) {
    const { message, hint, isBadKey } = armored.error;
    const place = recipientsOf(project, layer)?.place;
    return void problems.push(error(isBadKey ? 'bad-setting' : 'command-failed', message, { ...place, hint }));
  }
  encrypted.push({ variable, file, recipients: keys.value.map(({ name }) => name) });
  plaintexts.set(armored.value, plaintext);
  return armored.value;
}
