import type { MapNode, ScalarNode, Span } from '@overmodel/text';

/** One value of a SOPS file, encrypted or not. */
export interface SopsLeaf {
  /** Its keys, each with a colon after it. An item has those of its list. */
  readonly path: string;
  /** Its text is the ciphertext, or the value as SOPS reads it. */
  readonly node: ScalarNode;
  /** The MAC leaves it out. */
  readonly isComment?: boolean;
}

/** What one of SOPS's formats finds in a file, without a key. */
export interface SopsContent {
  /** In the order that the MAC takes them. */
  readonly leaves: readonly SopsLeaf[];
  /** With those leaves in them, and without SOPS's own keys. */
  readonly documents: readonly MapNode[];
  /** SOPS's own keys, flat as its env and INI files have them: `age__list_0__map_enc`. */
  readonly metadata: ReadonlyMap<string, string>;
  /** Where those are written. */
  readonly ownSpans: readonly Span[];
}

/** A decrypted value, with the type that SOPS stored beside it. */
export interface Plaintext {
  readonly bytes: Buffer;
  readonly type: string;
}

const CIPHERTEXT = /^ENC\[AES256_GCM,data:.*,type:(\w+)\]$/;

/** Nothing for a text that is no ciphertext. */
export const typeOfCiphertext = (text: string): string | undefined => CIPHERTEXT.exec(text)?.[1];
