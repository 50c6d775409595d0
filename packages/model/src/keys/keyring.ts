import { failure, getOrAdd, once, success, type Result } from '@overmodel/text';
import type { Outside, Unavailable } from '../outside/outside';
import { isPassive } from '../outside/passive';
import { FILE_ARGUMENT } from '../outside/programs';
import type { PrivateKey } from './age-jobs';
import { runAge } from './age-program';
import { askAge } from './age-thread';
import { identitiesIn, type Identities, type LockedKey } from './identities';
import { ownKeyPlaces, sopsKeyPlaces, type KeyPlace } from './key-places';
import { stanzasOf, withoutArmor, type Envelope } from './message';
import { lockedOut, type Miss, type Verdict } from './misses';

export interface KeyOptions {
  readonly allowCommands?: boolean;
  /** Files of private keys. */
  readonly identityFiles?: readonly string[];
}

/** With `quiet`, no command runs and nobody is asked for a passphrase. That is for a value which a run can do without. */
export type Effort = 'quiet' | 'full';

type Opened = Result<Uint8Array, Unavailable>;

/** Makes each effort at most once, and none after one has succeeded. */
export function keepingBest<T>(open: (effort: Effort) => Result<T, Unavailable>): typeof open {
  const answers = new Map<Effort, Result<T, Unavailable>>();
  return (effort) => [...answers.values()].find(({ ok }) => ok) ?? getOrAdd(answers, effort, () => open(effort));
}

type Attempt = Result<Uint8Array, Verdict>;

const OTHER_KEY: Attempt = failure({ kind: 'wrong-key' });
const unusable = (why: string): Attempt => failure({ kind: 'unusable', why });

const WHAT_IT_IS: Readonly<Record<LockedKey['kind'], string>> = {
  file: 'has a passphrase',
  ssh: 'has a passphrase',
  plugin: "is a plugin's key",
};

function withReadyKeys(keys: readonly PrivateKey[], { armored }: Envelope): Attempt {
  if (!keys.length) return failure({ kind: 'bad-key' });
  const message = withoutArmor(armored);
  if (!message) return failure({ kind: 'damaged' });
  const answer = askAge('decrypt', new Uint8Array(message), keys);
  if (!answer.ok) return failure({ kind: 'no-answer' });
  return typeof answer.value === 'string' ? failure({ kind: answer.value }) : success(answer.value);
}

/** The private keys of one run. Each place is read once, and a passphrase that failed is not asked for again. */
export class Keyring {
  private readonly ownPlaces: () => readonly KeyPlace[];
  private readonly sopsPlaces: () => readonly KeyPlace[];
  private readonly contents = new Map<KeyPlace, Map<string, Result<Identities, string> | undefined>>();
  /** The keys of a file with a passphrase, or why a locked key cannot be used. */
  private readonly unlocked = new Map<LockedKey, Result<readonly PrivateKey[], string>>();

  constructor(
    private readonly outside: Outside,
    { allowCommands = false, identityFiles = [] }: KeyOptions,
  ) {
    this.ownPlaces = once(() => ownKeyPlaces(outside, identityFiles));
    this.sopsPlaces = once(() => sopsKeyPlaces(outside, allowCommands));
  }

  /** The plaintext of the first of these messages that some key opens. */
  open(envelopes: readonly Envelope[], kind: 'age' | 'sops', effort: Effort): Opened {
    if (isPassive()) return failure({ code: 'no-key', message: 'is encrypted' });
    for (const place of this.ownPlaces()) {
      const found = this.identitiesAt(place);
      if (found?.ok === false)
        return failure({
          code: 'no-key',
          message: `is encrypted, and the identity file ${place.label} ${found.error}`,
        });
    }
    const all = kind === 'sops' ? [...this.ownPlaces(), ...this.sopsPlaces()] : this.ownPlaces();
    const places = all.filter(({ isCommand }) => effort === 'full' || !isCommand);
    const misses: Miss[] = [];
    for (const [place, attempt] of this.attempts(places, envelopes, effort)) {
      if (attempt.ok) return attempt;
      misses.push({ place, ...attempt.error });
    }
    return failure(lockedOut(misses, envelopes, kind));
  }

  /** Every key that needs no asking comes before any that does. */
  private *attempts(
    places: readonly KeyPlace[],
    envelopes: readonly Envelope[],
    effort: Effort,
  ): Generator<readonly [KeyPlace, Attempt]> {
    const later: (readonly [KeyPlace, LockedKey, Envelope])[] = [];
    for (const place of places) {
      for (const envelope of envelopes) {
        const found = this.identitiesAt(place, envelope.recipient);
        if (found?.ok === false) yield [place, unusable(found.error)];
        if (!found?.ok) continue;
        const { ready, locked } = found.value;
        if (ready.length || !locked.length) yield [place, withReadyKeys(ready, envelope)];
        for (const key of locked) later.push([place, key, envelope]);
      }
    }
    for (const [place, key, envelope] of later) yield [place, this.withLockedKey(place, key, envelope, effort)];
  }

  /** Only a command is told the recipient, and may answer with another key for each. */
  private identitiesAt(place: KeyPlace, recipient = ''): Result<Identities, string> | undefined {
    const byRecipient = getOrAdd(this.contents, place, () => new Map());
    return getOrAdd(byRecipient, place.isCommand ? recipient : '', () => {
      const read = place.read(recipient);
      return read?.ok ? success(identitiesIn(read.value)) : read;
    });
  }

  private withLockedKey(place: KeyPlace, key: LockedKey, envelope: Envelope, effort: Effort): Attempt {
    if (key.kind === 'ssh' && key.tag && !stanzasOf(envelope.armored).some(([, tag]) => tag === key.tag))
      return OTHER_KEY;
    const known = this.unlocked.get(key);
    if (known?.ok) return withReadyKeys(known.value, envelope);
    if (known) return unusable(known.error);
    if (effort === 'quiet') return unusable(WHAT_IT_IS[key.kind]);

    const answer = this.askProgram(place, key, withoutArmor(envelope.armored) ?? new Uint8Array());
    if (answer.ok && key.kind !== 'file') return answer;
    if (!answer.ok && key.kind !== 'file' && answer.error.includes('no identity matched')) return OTHER_KEY;
    this.unlocked.set(
      key,
      answer.ok
        ? success(identitiesIn(answer.value).ready)
        : failure(`${WHAT_IT_IS[key.kind]}, and the age program ${answer.error}`),
    );
    return this.withLockedKey(place, key, envelope, effort);
  }

  /** For a file of keys it gives those keys, and otherwise the plaintext. */
  private askProgram({ path }: KeyPlace, key: LockedKey, message: Uint8Array): Result<Uint8Array, string> {
    if (key.kind === 'file') return runAge(this.outside, ['--decrypt'], { input: key.message });
    // Given the path, the program names the key in its prompt, and finds the `.pub` file that an old one needs.
    if (key.kind === 'ssh' && path) return runAge(this.outside, ['--decrypt', '--identity', path], { input: message });
    return runAge(this.outside, ['--decrypt', '--identity', '-', FILE_ARGUMENT], {
      input: Buffer.from(key.text),
      file: { name: 'message', bytes: message },
    });
  }
}
