import { partitionPoint } from '@overmodel/text';
import { needlesOf, scanFor, UNMISTAKABLE } from './search';

/** Masks one stream. Each call gives what can be passed on by then, and every other byte stays as it is. */
export interface Redactor {
  push(chunk: Buffer): Buffer;
  end(): Buffer;
}

/** Gives a maker of redactors. Only an end of a chunk that may be the start of a secret is held back. */
export function redactorFor(secrets: Iterable<string>): () => Redactor {
  // In Latin-1 each byte is one character, so a chunk may end in the middle of a letter, or be no text at all.
  const needles = [...needlesOf(secrets)].map((needle) => Buffer.from(needle).toString('latin1')).sort();
  const scan = scanFor(new Set(needles));
  const longest = needles.reduce((most, { length }) => Math.max(most, length), 0);

  /** A short secret counts only as a word of its own, so it needs the character after it too. */
  function needsMore(tail: string): boolean {
    const first = partitionPoint(needles, (needle) => needle < tail);
    const isOpen = (needle = ''): boolean => needle.startsWith(tail) && (needle !== tail || tail.length < UNMISTAKABLE);
    return isOpen(needles[first]) || isOpen(needles[first + 1]);
  }

  return () => {
    /** The character that was passed on last, and then what is held back. */
    let text = '\n';
    let done = 1;
    function passOn(to: number): Buffer {
      const found = scan(text, 1, to, done);
      text = text.slice(to - 1);
      done = found.done - to + 1;
      return Buffer.from(found.masked, 'latin1');
    }
    return {
      push(chunk) {
        text += chunk.toString('latin1');
        let to = Math.max(1, text.length - longest);
        while (to < text.length && !needsMore(text.slice(to))) to++;
        return passOn(to);
      },
      end: () => passOn(text.length),
    };
  };
}
