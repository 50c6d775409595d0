/** Characters that only double quotes can hold, in YAML 1.1 or 1.2. */
export const YAML_UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/;

const WORDS = /^(?:~|null|y|n|yes|no|on|off|true|false|=|<<|[-+]?\.(?:inf|nan))$/i;
const NUMBER = /^[-+]?(?:0[box][\da-f_]+|(?:\d[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?|\.[\d_]*)?(?:e[-+]?\d+)?)$/i;
const DATE = /^\d{4}-\d\d?-\d\d?(?:$|(?:t|[ \t]+)\d\d?:\d\d)/i;
const BREAKS_PLAIN = /^(?:[,[\]{}#&*!|>'"%@`\s]|[-?:](?: |$)|---|\.\.\.)|[\t\n]|: | #|[:\s]$/;

/** Ruby allows commas in a number, and reads `:name` as a symbol. */
const RUBY_NUMBER = /^[-+]?(?:0b[01_,]+|0[0-7_,]+|[1-9](?:[,_]?\d)*|0x[\da-fA-F_,]+|\d[\d_,]*\.\d*(?:[eE][-+]\d+)?)$/;

/** Whether this text, unquoted, is one scalar with these very characters, whatever type a parser gives it. */
export function isPlainScalar(text: string, inFlow: boolean): boolean {
  return !BREAKS_PLAIN.test(text) && !YAML_UNPRINTABLE.test(text) && !(inFlow && /[,?[\]{}]|^:/.test(text));
}

/** Whether YAML 1.1 and 1.2 parsers, and Ruby's, all read this text, unquoted, as this string. `symbolMeant` allows `:name`. */
export function isPlainString(text: string, inFlow: boolean, symbolMeant = false): boolean {
  if (/^[a-z][\w./-]{5,}$/i.test(text) && !/^e[-\d]/i.test(text)) return true;
  if (!isPlainScalar(text, inFlow) || RUBY_NUMBER.test(text) || (text.startsWith(':') && !symbolMeant)) return false;
  return !(WORDS.test(text) || DATE.test(text) || NUMBER.test(text) || /^[-+]?_[\d_.]*$/.test(text));
}

/** YAML 1.1 takes an exponent only after a dot and with a sign. */
export function yamlNumber(bare: string): string {
  const [, whole, fraction = '.0', sign, exponent] = /^(-?\d+)(\.\d+)?e([+-]?)(\d+)$/i.exec(bare) ?? [];
  return whole ? `${whole}${fraction}e${sign || '+'}${exponent}` : bare;
}
