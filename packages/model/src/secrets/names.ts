// What the name of a variable says of its secrecy.
import { isIndex } from '../names/key-path';

const HINTS =
  /pass|secret|token|credential|key|pwd?|psk|dsn|auth|salt|pepper|creds|webhook|cookie|community|bearer|sign|licen|crypt|hmac|jwt|seed|priv|mnemonic|macaroon|netrc|invit/i;

/** `get` and `export` refuse these, so a script would break if the pattern grew. New words belong in `LIKELY`. */
const CERTAIN =
  /pass(?:word|wd|phrase)|(?:secrets?|token|credentials?)(?![a-z])|(?:^|api_?|auth_?|access_?)tokens$|(?:api|private|secret)_?keys?(?![a-z])/;
const CERTAIN_GROUP = /(?:^|\.)(?:credentials|secrets|passwords|tokens|api[_-]?keys)\./i;

const KEY_USES =
  'sign|signing|encrypt|encryption|crypt|crypto|auth|authentication|master|session|cookie|hmac|jwt|shared|preshared|license|licence|fernet|priv|app|application|access|account|client|admin|service_role|subscription|routing|integration|unseal|recovery|security|gossip|cipher|aes|hash|csrf|webhook|write|ingest|deploy|tls|ssl|server|registration|activation';
const LIKELY = new RegExp(
  `(?:^|_)(?:(?:db|root|admin|user|bind|require|store|key|smtp|mysql|pg|ssh|sudo|master)?(?:pass|pwd|pw)|psk|dsn|keytab|mnemonic|seed_phrase|macaroon|netrc|invit(?:e|ation)_code|authorization|creds|salt|pepper|masterauth|bearer|basic_?auth|auth_string|snmp_community|(?:slack|discord|teams)_\\w*webhook(?:_ur[il])?|webhook_ur[il]|(?:redis|valkey)_auth|erlang_cookie|(?:${KEY_USES})_?keys?)(?:_(?:\\d+|base|base64|b64|hex|hash|pem|data|old|new))*$`,
);
const LIKELY_GROUP = /(?:^|\.)(?:secret|password|credential|creds)\./i;

const DESCRIPTIONS =
  'enable|disabled?|names|files|filename|paths|maps|server|dir|directory|folder|location|refs?|arn|namespace|annotations|labels|mount|mode|provider|providers|class|method|algorithm|format|field|attribute|property|prefix|suffix|size|age|interval|duration|validity|version|engine|store|backend|command|cmd|script|helper|regex|required|create|env|var|selector|owner|group|port|limit|rounds|issuer|audience|scope|scopes|alg|iterations|cost|strength|attempts|domains|region|min|max|minimum|maximum';
const UNITS = 'ms|millis|milliseconds|secs?|seconds|mins?|minutes|hours|days';
// `token_ttl` and `secret_name` say something about a secret, and are none.
const NO_SECRET = new RegExp(
  [
    '_(?:enabled|count|policy|type|name|file|path|header|endpoint)(?:_(?:seconds|ms|minutes|days))?$',
    `_(?:ttl|length|len|expir[a-z]+|timeout|within|life_?(?:time|span))(?:_(?:time|span|period|in|after|${UNITS}))*$`,
    `_validity_|_in_(?:seconds|ms|minutes|days)|_(?:in|age|time|period)_(?:${UNITS})$`,
    'token_ur[il]$|(?:^|_)(?:public|pub|publishable)_?key(?:s|_?token)?$|(?:proxy|fastcgi|uwsgi|grpc|scgi)_pass$',
  ].join('|'),
);
/** The key that an application signs with, although the name reads like that of a key in a Kubernetes secret. */
const APPLICATION_KEY = /(?:^|_)(?:config|user)_secret_key$/;
// `credentials_dir` and `existingSecret` mostly do too, but `token_backend` may be the backend's token.
const ABOUT_A_SECRET = new RegExp(
  [
    `_(?:${DESCRIPTIONS})(?:_(?:secs?|seconds|ms|minutes|hours|days))?$`,
    '(?:^|_)(?:existing|pull|tls|from|credentials|config|service_account)_?secrets?(?:_\\w*key)?$',
    '^existing_\\w+_secret$',
    '(?:^|_)(?:first|single|second|multi|two|one)_pass$',
    '(?:^|_)(?:password|username|user)_(?:secret_)?key$',
    'password_?(?:min|max)_?(?:chars?|len|length)$',
  ].join('|'),
);
/** Words that stand near secrets, and those that name the random things which are none. */
const NEAR_SECRETS = /auth(?!or)|webhook|key|signing|licen[cs]e|crypt|hmac|jwt|cookie|seed|salt|private/;
const IDENTIFIES =
  /(?:ids?|client|tenant|user|name|hash|sum|digest|print|version|tag|commit|aud|cert|certificate|crt|ca|bundle)$|public|publishable|(?:^|_)(?:pub|site)/;
/** In a group of secrets, these members describe it. */
const DESCRIBES_GROUP =
  /^(?:name|namespace|enabled?|create|type|kind|path|dir|file|mount_path|mount|default_mode|optional|existing_\w+|secret_name)$/;

export const wordsOfName = (name: string): string[] =>
  name
    .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$3.$2')
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

/** The last part of a name, in lower case with `_` between its words. An item goes by the name of its list, and `tls.key` is one part. */
function lastPartOf(name: string): string {
  const parts = name.split('.').filter((part, index) => !isIndex(part) && (part !== 'value' || !index));
  const last = parts.slice(/^keys?$/i.test(parts.at(-1) ?? '') ? -2 : -1).join('_');
  return last
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/[\s:/-]+/g, '_')
    .toLowerCase();
}

/** `perhaps` leaves it to the value, and `faint` takes a value that is plainly generated. */
export type Confidence = 'certain' | 'likely' | 'perhaps' | 'faint';

function weakSecrecyOf(words: string): Confidence | undefined {
  if (/(?:key|(?:^|_)auth)$/.test(words)) return 'perhaps';
  return NEAR_SECRETS.test(words) && !IDENTIFIES.test(words) ? 'faint' : undefined;
}

/** `ApiSecret.uk` is the secret of one region, and `token.algorithm` is none. */
function liesInSecret(name: string, words: string): boolean {
  const group = lastPartOf(name.slice(0, Math.max(0, name.lastIndexOf('.'))));
  if (!/(?:password|secret|token|(?:api|private)_?key)$/.test(group) || ABOUT_A_SECRET.test(group)) return false;
  const descriptions = [NO_SECRET, ABOUT_A_SECRET, IDENTIFIES, /_(?:pattern|encoder|encoding|model)$/];
  return !descriptions.some((pattern) => pattern.test(`${group}_${words}`));
}

export function secrecyOfName(name: string): Confidence | undefined {
  if (!HINTS.test(name)) return undefined;
  const words = lastPartOf(name);
  if (NO_SECRET.test(words)) return undefined;
  if (APPLICATION_KEY.test(words)) return 'likely';
  if (ABOUT_A_SECRET.test(words)) return CERTAIN.test(words) || CERTAIN_GROUP.test(name) ? 'perhaps' : undefined;
  const isOwnKey = /\.keys?(?:\.\d+)*$/i.test(name) && !/(?:api|private)_keys?$/.test(words);
  if (!isOwnKey && CERTAIN.test(words)) return 'certain';
  const describes = DESCRIBES_GROUP.test(words) || /\.(?:annotations|labels)\./.test(name);
  if (CERTAIN_GROUP.test(name) && !describes) return 'certain';
  if (LIKELY.test(words) || (LIKELY_GROUP.test(name) && !describes)) return 'likely';
  return CERTAIN_GROUP.test(name) || (!describes && liesInSecret(name, words)) ? 'perhaps' : weakSecrecyOf(words);
}

/** Whether a name says that it is a secret, for sure or probably. */
export const namesSecret = (name: string): boolean => /certain|likely/.test(secrecyOfName(name) ?? '');
