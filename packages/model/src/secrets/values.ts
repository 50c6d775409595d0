// What a value says of its own secrecy.
import { getOrAdd } from '@overmodel/text';
import { secrecyOfName, type Confidence } from './names';

const SWITCH = /^(?:true|false|yes|no|on|off)$/i;
const PATH =
  /^(?:file:)?(?:\/+(?:etc|var|run|opt|usr|home|root|srv|mnt|tmp|data|secrets?|certs?)|~|\.\.?)(?:\/[\w.@%{}:$-]+)+\/?$|^(?:[A-Z]:)?(?:[\w.-]*[\\/])+[\w.-]+\.(?:pem|key|crt|json|txt|p12|pfx|jks|ya?ml)$/;
/** Another program fills it in. */
const PLACEHOLDER =
  /^(?:\$\{[^{}]*\}|\$\([^()]*\)|\$[A-Z_]+|%\{[^{}]*\}|%\w+%|%\(\w+\)s|\{\{[^{}]*\}\}|<<?[^<>]*>>?|\*+)$/;

/** A switch, or the path of a file, is no secret whatever its name. */
export const isHarmless = (text: string): boolean => text.length < 300 && (SWITCH.test(text) || PATH.test(text));

/** One word of letters and digits that is not the name of a file, a host or a resource. */
export const looksRandom = (text: string): boolean =>
  /^(?=.*\d)(?=.*[A-Za-z])\S{8,4000}$/.test(text) &&
  !/^\/?[a-z]+\d{0,3}(?:[-_.:/][a-z]*(?:\d{1,4}[a-z]{0,2})?)+$|^[A-Z]+\d?(?:_[A-Z\d]+)+$|:\/\/|^arn:|[{<]{2}/.test(
    text,
  ) &&
  !isHarmless(text);

/** Long, and with letters and digits as mixed as a generator leaves them. */
const looksGenerated = (text: string): boolean =>
  /^[\w+/=~-]{20,}$/.test(text) && (text.match(/\d[A-Za-z]|[a-z][A-Z]{2}/g)?.length ?? 0) >= 3 && looksRandom(text);

/** Whether a value is the secret that its name suggests. */
export function bearsOut(said: Confidence | undefined, text: string): boolean {
  if (said === 'faint') return !text.includes('://') && text.split(/[\s"',;:]/).some(looksGenerated);
  return said === 'perhaps' ? looksRandom(text) || /^\d{16,}$/.test(text) : said !== undefined;
}

/** `${NAME:default}` and the shell's `${NAME:-default}`. In `${vault:path}`, the first word says where to look. */
const WITH_DEFAULT =
  /\$\{(?!(?:env|sys|file|vault|ssm|sm|secrets?|aws|gcp|kv|base64|self|opt|cf|s3|param|ctx):)([\w.]+)(?::[-=]|:(?![?+/]))([^{}]+)\}/gi;

const isFilledIn = (text: string): boolean =>
  [...text.matchAll(WITH_DEFAULT)].some(([, , value = '']) => !PLACEHOLDER.test(value) && !isHarmless(value));

/** Another program fills it in, and it has no value of its own to fall back on. */
export const isPlaceholder = (text: string): boolean => PLACEHOLDER.test(text) && !isFilledIn(text);

/** Whether a value under this key is a secret, as far as the two of them tell. */
export const isNamedSecret = (name: string, text: string): boolean =>
  text !== '' && bearsOut(secrecyOfName(name), text) && !isHarmless(text) && !isPlaceholder(text);

const PRIVATE_KEY =
  /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY|PuTTY-User-Key-File|AGE-SECRET-KEY-1|LS0tLS1CRUdJTi(?:BQUklWQVRF|BSU0EgUFJJVkFU|BFQyBQUklWQVRF|BPUEVOU1NI)/;
const TOKEN =
  /\b(?:gh[pousr]_\w{20,}|github_pat_\w{20,}|gl(?:pat|rt|dt)-[\w-]{16,}|xox[abeprs]-[\w-]{10,}|[sr]k_(?:live|test)_\w{10,}|whsec_\w{16,}|sk-(?:proj-|ant-)[\w-]{20,}|sk-[A-Za-z\d]{32,}|(?:AKIA|ASIA)[A-Z\d]{16}\b|AIza[\w-]{30,}|npm_[A-Za-z\d]{30,}|pypi-[\w-]{40,}|hv[sb]\.[\w-]{20,}|SG\.[\w-]{16,}\.[\w-]{16,}|dop_v1_\w{30,}|hf_[A-Za-z]{30,}|eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]+|hooks\.slack\.com\/services\/[\w/]{20,})|\$(?:2[aby]|[156y]|apr1|argon2id?)\$[\w$./=,+-]{20,}/g;
/** The `@` that starts a name in a tag ends no password. */
const IN_URL =
  /:\/\/[^\s/:@]{0,200}:(?!\d+[/?])((?:[^\s@]|(?<=\{\{|<<)@){1,300})(?<!\{\{|<<)@|:(?:thin|oci):[^\s/@]{1,100}\/([^\s@]{1,200})@|^\w{1,60}:([^\s@]{1,200})@tcp\(/g;
const URL_USER = /:\/\/([\w.~%+=-]{16,300})(?::[\w-]{0,13})?@/g;
/** Whoever has the address of a hook may post to it. Hosted blockchain nodes have their key in the path too. */
const HOOK =
  /(?:http|ws)s?:\/\/(?=[^\s"']{0,200}?(?:hook|\/receiver\/|hc-ping\.|telegram\.org\/bot|\b(?:infura\.io|alchemy(?:\.com|api\.io)|quiknode\.pro|getblock\.\w+|chainstack\.com|ankr\.com)\/))[^\s/"']+\/([^\s?"']+)/gi;
const LOGIN = /(?:^|[\s,;"'=])(?!sha|md5)[\w.@-]{1,60}:([A-Za-z\d]{16,200})(?![^\s,;"'])/gi;
/** Programs that take a password after a short flag. */
const IN_COMMAND =
  /\b(?:(?:mysql\w*|mariadb)\b[^\n|;&]{0,200}? -p|sshpass +-p *|(?:docker|podman) login\b[^\n|;&]{0,200}? -p +|redis-cli\b[^\n|;&]{0,200}? -a +|curl\b[^\n|;&]{0,200}? (?:-u|--user) +["']?[^\s:]+:)["']?([^\s"']+)/g;
const IN_SQL =
  /\b(?:IDENTIFIED(?: WITH \w+)? BY|(?:ROLE|USER|WITH|LOGIN|ENCRYPTED)\b[^\n';]{0,80}? PASSWORD) +E?'((?:[^'\n]|''){1,300})'/gi;
const IN_HEADER = /\b(?:Bearer|Basic) ((?=[A-Za-z]*[\d=])[\w.~+/=-]{12,})/g;
const ASSIGNED =
  /(?<![\w.-])(?:-D|--?)?([A-Za-z_][\w.-]{0,80})(?:["']?[ \t]*=[ \t]*|["']:[ \t]*|:[ \t]+|(?<=--[\w-]+) (?!-))(?:"([^"\n]*)"|'([^'\n]*)'|(\{\{[^{}]*\}\}|[^\s;&,"']+))/g;

const NONE: readonly string[] = [];

/** Such a text can be a token, but has no room for a URL, a header or an assignment. */
export const isOneWord = (text: string): boolean => !/[:=@ ]/.test(text);

function addAssignedSecrets(found: string[], text: string): void {
  for (const [, name = '', doubleQuoted, singleQuoted, bare] of text.matchAll(ASSIGNED)) {
    const value = doubleQuoted ?? singleQuoted ?? bare ?? '';
    const said = secrecyOfName(name) ?? (/^(?:code|hmac)$/.test(name) ? 'faint' : undefined);
    // `key=` is everywhere, so there it takes more than a digit in the value.
    const isSecret = name !== 'NOPASSWD' && bearsOut(said === 'perhaps' ? 'faint' : said, value);
    if (isSecret || name === 'sig') found.push(value);
    else if (value.includes('?')) addAssignedSecrets(found, value.slice(value.lastIndexOf('?') + 1));
  }
}

const capturesOf = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, part = '']) => part);

function secretsInUrls(text: string): string[] {
  const passwords = text.includes('@') ? [...text.matchAll(IN_URL)].map(([, a, b, c]) => a ?? b ?? c ?? '') : [];
  if (!text.includes('://')) return passwords;
  const ofHooks = capturesOf(text, HOOK).flatMap((path) => path.split(/[/@:]/));
  return [...passwords, ...[...capturesOf(text, URL_USER), ...ofHooks].filter(looksGenerated)];
}

/** The passwords, keys and tokens that a text gives away by its form. */
export function secretPartsOf(text: string): readonly string[] {
  if (text.length < 6 || !(text.length > 14 || /[:=]/.test(text))) return NONE;
  if (PRIVATE_KEY.test(text)) return [text];
  if (isOneWord(text) && text.search(TOKEN) < 0) return NONE;
  const found: string[] = text.match(TOKEN) ?? [];
  found.push(...secretsInUrls(text));
  if (text.includes('B')) found.push(...capturesOf(text, IN_HEADER));
  if (text.includes("'")) found.push(...capturesOf(text, IN_SQL));
  if (text.includes(' -')) found.push(...capturesOf(text, IN_COMMAND));
  if (text.includes(':'))
    found.push(
      ...capturesOf(text, LOGIN).filter((part) => /[A-Z]/.test(part) && /[a-z]/.test(part) && looksGenerated(part)),
    );
  for (const [, name = '', value = ''] of text.includes('${') ? text.matchAll(WITH_DEFAULT) : [])
    if (isNamedSecret(name, value)) found.push(value);
  if (/=|: |":|--/.test(text)) addAssignedSecrets(found, text);
  return found.filter(
    (part) => part && !isPlaceholder(part) && !isHarmless(part) && !/^(?:[|>]-?|[{[].{0,1}|null|\d{1,2})$/.test(part),
  );
}

/** Whether finding this secret in another text means anything. A word, a number or a host turns up by chance. */
export function isDistinctive(secret: string): boolean {
  return (
    secret.length >= 6 &&
    !/^(?:[a-z][a-z_ -]{0,14}|[A-Z][a-z]*|[\d.:/]{1,18}|[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]+(?::\d+)?|https?:\/\/[^@?]*)$/.test(
      secret,
    ) &&
    !isHarmless(secret) &&
    !isPlaceholder(secret)
  );
}

/** Finds the offset of the first of these secrets in a text, or -1. It takes one pass, however many there are. */
export function finderOf(secrets: Iterable<string>): (text: string) => number {
  const startAt = (text: string, at: number): number =>
    (text.charCodeAt(at) << 22) ^
    (text.charCodeAt(at + 2) << 15) ^
    (text.charCodeAt(at + 4) << 8) ^
    text.charCodeAt(at + 5);
  const all = new Set([...secrets].filter(isDistinctive));
  const lengths = new Map<number, Set<number>>();
  for (const secret of all) getOrAdd(lengths, startAt(secret, 0), () => new Set()).add(secret.length);
  return (text) => {
    for (let at = 0; lengths.size && at + 6 <= text.length; at++) {
      const possible = lengths.get(startAt(text, at));
      if (possible) for (const length of possible) if (all.has(text.slice(at, at + length))) return at;
    }
    return -1;
  };
}
