import { isDeclaredOpen, knownSecrets, secretsAtHand, type Model } from '@overmodel/model';
import { mapScalars, scalar, toJson, type Data, type Rendered, type Scalar } from '@overmodel/render';
import { once } from '@overmodel/text';
import { maskedDiff, type Side } from './masked-diff';
import { maskRemarks } from './remarks';
import { MASK, searchFor, type Search } from './search';

/**
 * The one way by which a value, a file's content or another program's output gets into a report. Messages are written
 * without any of those. Secrets are masked by position first, and then by searching for those that are known.
 */
export interface Mask {
  /** A scalar as its text; a list or group as JSON. */
  value(data: Data): string;
  /** Text from a model file. */
  text(text: string, secret?: boolean): string;
  /** Text that someone typed into a target. */
  typed(text: string, secret: boolean): string;
  diff(name: string, before: Side | undefined, after: Side | undefined): string;
  /** What a program printed about rendered files. It may quote any piece of them. */
  foreign(output: string, about: readonly (Rendered | undefined)[]): string;
}

export function maskedText(rendered: Rendered): string {
  if (!rendered.secret) return rendered.text;
  return rendered
    .segments()
    .map(({ text, secret }) => (secret ? MASK : text))
    .join('');
}

export function createMask(models: readonly Model[], union: () => Model, showSecrets: boolean): Mask {
  const secrets = once(() => models.flatMap((model) => [...knownSecrets(model)]));
  // Someone may have pasted any secret into a file, under whichever rules it holds.
  const searchAll = once(() => searchFor([...secrets(), ...knownSecrets(union()), ...secretsAtHand(union())]));
  // What the model wrote is masked by position. A secret that is an ordinary word matches there only by chance, and
  // masking `image: postgres` would tell what the password is.
  const searchRendered = once(() => searchFor(secrets().filter((secret) => !/^[a-z]+$/.test(secret))));
  const incomplete = models.some((model) => model.incomplete);
  function shown(given: string, secret: boolean, search: () => Search): string {
    if (showSecrets) return given;
    return secret ? MASK : search()(given);
  }
  const text = (given: string, secret = false): string => shown(given, secret || incomplete, searchRendered);

  const isOpen = (name: string): boolean =>
    models.some((model) => {
      const variable = model.variables.get(name);
      return variable !== undefined && isDeclaredOpen(model, variable);
    });

  const scalarText = (value: Scalar): string =>
    value.standIn && !value.secret ? '(out of reach)' : text(value.text, value.secret);

  function masked(value: Scalar): Scalar {
    const own = scalarText(value);
    return own === value.text ? value : scalar(value.name, own, 'string');
  }

  return {
    text,
    typed: (given, secret) => shown(given, secret, searchAll),
    value: (data) => (data.kind === 'scalar' ? scalarText(data) : toJson(mapScalars(data, masked))),
    diff(name, before, after) {
      if (showSecrets) return maskedDiff(name, before, after);
      if (incomplete) return 'No diff is shown while the model has errors.\n';
      return maskRemarks(
        maskedDiff(name, before, after, { old: (line) => searchAll()(line), now: searchRendered(), isOpen }),
      );
    },
    foreign(output, about) {
      if (showSecrets) return output;
      const segments = about.flatMap((rendered) => rendered?.segments() ?? []);
      const written = segments.filter(({ secret }) => secret).map(({ text }) => text);
      const words = written.flatMap((secret) => secret.match(/[\p{L}\p{N}]{3,}/gu) ?? []);
      return searchAll()(searchFor([...written, ...words], 1)(output));
    },
  };
}
