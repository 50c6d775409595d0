// A template is committed, so no line that is new to it may hold a secret.
import { keyBefore, leafVariables, scalarsOf, searchFor, secretsInRemark, secretSpansIn } from '@overmodel/core';
import {
  finderOf,
  isDistinctive,
  knownSecrets,
  looksRandom,
  namesSecret,
  secretPartsOf,
  wordsOfName,
  type Model,
  type Variable,
} from '@overmodel/model';
import { isValue, orBinary } from '@overmodel/render';
import { error, notice, once, placeOf, type NonEmpty, type Notice, type Problem } from '@overmodel/text';

const ASSIGNMENT = /([\w.-]*\w)["']?(?:[ \t]*(?:=>|[=:>])[ \t]*|[ \t]+)["']?([^\s"'<\0,;{[][^\s"'<]*)/g;
const URL_PASSWORD = /:\/\/[^\s/:@]*:[^\s/@\0]+@/;

/** The secrets whose key, file, command or environment variable is not at hand. */
function unknownSecrets(model: Model): Variable[] {
  return leafVariables(model).filter(
    (variable) => model.isSecret(variable) && !isValue(orBinary(model.lookup(variable.name))),
  );
}

/** The one of those secrets that a line may hold, to judge by its keys. */
function mayHold(line: string, unknown: readonly Variable[]): Variable | undefined {
  const keys = [...line.matchAll(ASSIGNMENT)]
    .filter(([, , value = '']) => !/^(?:\$[{(]|(?:true|false|null)\b)/i.test(value))
    .map(([, key = '']) => key);
  const named = unknown.find(({ name }) => keys.some((key) => wordsOfName(key).at(-1) === wordsOfName(name).at(-1)));
  if (keys.some(namesSecret) || URL_PASSWORD.test(line)) return named ?? unknown[0];
  return named;
}

export function secretProblems(
  before: string,
  after: string,
  file: string,
  edited: string,
  models: NonEmpty<Model>,
): Problem[] {
  // Resolving everything makes known the secrets that are encrypted, or come from files.
  const openValues = scalarsOf(models[0]).filter(({ secret }) => !secret);
  const open = new Set(openValues.map(({ text }) => text));
  const secrets = models.flatMap((model) => [...knownSecrets(model)]);
  // A password that is the user's name too is told by the key that it stands under.
  const search = searchFor(secrets.filter((secret) => !open.has(secret)));
  const searchOpen = searchFor(secrets.filter((secret) => open.has(secret)));
  const isUnderSecretKey = (line: string): boolean =>
    [...line.matchAll(ASSIGNMENT)].some(([, key = '', value = '']) => namesSecret(key) && searchOpen(value) !== value);
  const unknown = unknownSecrets(models[0]);
  const literalLines = (text: string): string[] =>
    text.replace(/\{\{[\w.[\] -]+\}\}|<<[\w.[\] -]+>>/g, '\0').split(/\r?\n/);
  const old = new Set(literalLines(before));
  const hint = 'Take it out, adopt the rest, and write its tag in the template by hand.';
  return literalLines(after).flatMap((line) => {
    if (old.has(line)) return [];
    const holds = search(line) !== line || isUnderSecretKey(line);
    const doubt = !holds && unknown.length ? mayHold(line, unknown) : undefined;
    if (!holds && !doubt) return [];
    const parts = line.split('\0');
    const at = edited.indexOf(
      parts.find((part) => search(part) !== part) ?? parts.toSorted((a, b) => b.length - a.length)[0] ?? line,
    );
    const place = { file, line: at < 0 ? undefined : placeOf({ file, text: edited }, at).line };
    if (!doubt)
      return error('secret', 'This line holds a secret, which must not go into a template', { ...place, hint });
    return error('secret', `This line may hold the secret ${doubt.name}, which cannot be read here`, {
      ...place,
      variable: doubt.name,
      hint: `Give its key, command or environment variable, so that it can be tagged. Or: ${hint}`,
    });
  });
}

/** The last words of the secrets' names, and of the keys that the template writes one under. */
function secretKeysIn(template: string, model: Model): Set<string | undefined> {
  const secrets = new Set(
    leafVariables(model)
      .filter(model.isSecret)
      .map(({ name }) => name),
  );
  const tags = [...template.matchAll(/(?:\{\{|<<) ?([\w.-]+) ?(?:\}\}|>>)/g)].filter(([, name = '']) =>
    secrets.has(name),
  );
  const keys = tags.map(({ index }) => keyBefore(template, index)).filter((key) => key && key !== 'value');
  return new Set([...keys, ...secrets].map((key) => wordsOfName(key).join('.')));
}

/** An old password is no longer in the model, so it is known by the key that it stands under, or by its looks. */
export function oldSecretsInRemarks(
  before: string,
  after: string,
  file: string,
  edited: string,
  model: Model,
): Problem[] {
  const keys = once(() => secretKeysIn(`${before}\n${after}`, model));
  const isSecretKey = (key: string): boolean => keys().has(wordsOfName(key).join('.'));
  const old = new Set(before.split(/\r?\n/).flatMap((line) => secretsInRemark(line, isSecretKey)));
  return after.split(/\r?\n/).flatMap((line) => {
    const byLooks = secretsInRemark(line);
    // A file that is adopted whole may have its makers' examples in its comments. Those get a notice.
    const isExample = (secret: string): boolean =>
      !before && byLooks.includes(secret) && !line.match(/[\w.-]+/g)?.some(isSecretKey);
    const secret = secretsInRemark(line, isSecretKey).find((one) => !old.has(one) && !isExample(one));
    if (secret === undefined) return [];
    const at = edited.split('\n').findIndex((one) => secretsInRemark(one, isSecretKey).includes(secret));
    return error('secret', 'This comment seems to hold a secret, which must not go into a template', {
      file,
      line: at < 0 ? undefined : at + 1,
      hint: 'Take it out, and adopt the rest. If it is no secret, add it to the template by hand.',
    });
  });
}

/** New lines that look like a secret which the model does not have. */
export function likelyLeaks(before: string, after: string, file: string, edited: string): Notice[] {
  const byReader = secretSpansIn(file, edited).flatMap(({ start, end }) => edited.slice(start, end).split('\n'));
  const find = finderOf(byReader.map((line) => line.trim()).filter(isDistinctive));
  const old = new Set(before.split(/\r?\n/));
  const hint = 'If it is one, move it into the model, and write its tag here before you commit.';
  return after.split(/\r?\n/).flatMap((line, index) => {
    const isNamed = [...line.matchAll(ASSIGNMENT)].some(
      ([, key = '', value = '']) =>
        namesSecret(key) && !/^[{<$]/.test(value) && /\d/.test(value) && /[a-z]/i.test(value),
    );
    const hasItsLooks = secretPartsOf(line).some(looksRandom) || secretsInRemark(line).length > 0;
    if (old.has(line) || !(isNamed || hasItsLooks || find(line) >= 0)) return [];
    return notice('likely-secret', 'This new line of the template looks like a secret', {
      file,
      line: index + 1,
      hint,
    });
  });
}
