import type { Scalar } from '@overmodel/render';
import { decode, failure, PAST, type Result } from '@overmodel/text';
import type { Unavailable } from '../outside/outside';
import type { SopsFile } from '../sops/sops-file';

/** What a file, a program or a decryption gave. */
export interface Contents extends Pick<Scalar, 'bytes' | 'endedLine'> {
  /** With LF line ends, less the final one. None for binary data. */
  readonly text: string | undefined;
  /** It is a file that SOPS encrypted. */
  readonly sops?: SopsFile;
  /** It is an age message without armor, which stays as it is. */
  readonly isBinaryAge?: boolean;
}

/** An age message, or the text of a SOPS file. */
export interface Sealed extends Pick<Contents, 'sops'> {
  readonly text: string;
}

export type Fetched = Result<Contents, Unavailable>;

export const TOO_LARGE: Fetched = failure({ code: 'limit', message: `is ${PAST.valueLength}` });

export function contentsOf(bytes: Uint8Array): Contents {
  const decoded = decode(bytes);
  const whole = decoded?.text.replaceAll('\r\n', '\n');
  const text = whole?.replace(/\n$/, '');
  const isUnicode = decoded && decoded.encoding.name !== 'Windows-1252';
  return { text, bytes: isUnicode ? undefined : bytes, endedLine: text !== whole && text?.includes('\n') };
}

/** The bytes to encrypt, so that `contentsOf` gives just this text. A CR before a line end and a first U+FEFF are doubled. */
export const plaintextOf = (text: string): Uint8Array =>
  Buffer.from(`${text}\n`.replaceAll('\r\n', '\r\r\n').replace(/^\ufeff/, '$&$&'));
