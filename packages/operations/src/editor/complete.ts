// What may be typed at a place. Half-typed text does not parse, so a probe takes its place, and the parser says where that stands.
import { templateFile, usesInConfigDir } from '@overmodel/core';
import { FLAG_KEY, nameBelow, readerOf, type KeyReader } from '@overmodel/model';
import { BLOCKS, HELPERS, type Syntax } from '@overmodel/render';
import { lineStartOf, type Span } from '@overmodel/text';
import { descriptionOf } from './hover';
import { keysIn, tableAt, variableAt } from './keys';
import { holdsOffset, withOnly } from './names';
import type { Role, View } from './view';

export interface Choice {
  readonly text: string;
  readonly kind: 'variable' | 'group' | 'helper' | 'keyword' | 'partial' | 'setting' | 'value';
  readonly detail?: string;
}

/** Any choice takes the place of the span. */
export interface Completion extends Span {
  readonly choices: readonly Choice[];
  /** More typing would give others. */
  readonly isPartial?: boolean;
}

/** A text that is being edited. */
export interface Cursor {
  readonly text: string;
  readonly offset: number;
}

const MOST_CHOICES = 300;
const LONGEST_TAG = 500;

/** `letters` is the class of a word's characters. */
function wordAt({ text, offset }: Cursor, letters: RegExp): Span {
  let [start, end] = [offset, offset];
  while (start > 0 && letters.test(text.charAt(start - 1))) start--;
  while (end < text.length && letters.test(text.charAt(end))) end++;
  return { start, end };
}

const [NAME, SEGMENT] = [/[\p{L}\p{N}_.@:[\]=-]/u, /[\p{L}\p{N}_-]/u];

/** The names below some variables, nearest first, as they are spelled after `lead`. */
function namesBelow(view: View, groups: readonly string[], lead: string, typed: string): Omit<Completion, keyof Span> {
  const { variables, root } = view.workspace.union();
  const level = groups
    .flatMap((group) => (group ? (variables.get(group) ?? []) : root))
    .map((variable) => ({ variable, text: lead }));
  const choices = new Map<string, Choice>();
  const isWanted = (text: string): boolean => text.toLowerCase().includes(typed.toLowerCase());
  for (const above of level)
    for (const [key, variable] of above.variable.members ?? []) {
      if (choices.size >= MOST_CHOICES) return { choices: [...choices.values()], isPartial: true };
      const text = nameBelow(above.text, key);
      if (variable.members) level.push({ variable, text });
      if (choices.has(text) || !isWanted(text.slice(lead.length))) continue;
      const isGroup = variable.members !== undefined && !variable.winner;
      choices.set(text, { text, kind: isGroup ? 'group' : 'variable', detail: descriptionOf(view, variable.name) });
    }
  return { choices: [...choices.values()], isPartial: typed !== '' };
}

const rulesAfter = ({ workspace }: View, lead: string): Choice[] =>
  workspace.catalog.ruleNames().map((name) => ({ text: `${lead}.${name}`, kind: 'variable', detail: 'a rule' }));

/** What is typed of a dotted name: its complete part, and the start of the next. */
function splitTyped({ text, offset }: Cursor, { start }: Span): [lead: string, typed: string] {
  const whole = text.slice(start, offset);
  return [whole.slice(0, Math.max(whole.lastIndexOf('.'), 0)), whole.slice(whole.lastIndexOf('.') + 1)];
}

/** The variables that a name means in the blocks around an open tag. */
function meaningsIn(view: View, role: Role, { text }: Cursor, opener: Span, name: string): string[] {
  const isAngle = text[opener.start] === '<';
  const closed = /^[^{}<>\n]*(?:\}\}|>>)/.test(text.slice(opener.end, opener.end + LONGEST_TAG));
  const probe = isAngle ? `<<${name}>>` : `{{${name}}}`;
  const isBlock = closed && /^[\s~]*[#/]/.test(text.slice(opener.end, opener.end + 20));
  const probed = text.slice(0, opener.start) + probe + text.slice(isBlock ? opener.start : opener.end);
  const uses = withOnly(view, role.file).flatMap((config) => {
    const templates = config.templates.map((one) =>
      templateFile(config.app, one.path, one.file, Buffer.from(probed), one.settings, false),
    );
    return usesInConfigDir({ ...config, templates }, view.workspace.layerUses().names);
  });
  const own = uses.filter(
    (use) => use.kind === 'tag' && use.file === role.file && holdsOffset(use.locate().span, opener.start + 2),
  );
  return own.flatMap(({ routes }) => routes.flat().map((meaning) => meaning.name));
}

const asChoices = (kind: Choice['kind'], texts: readonly string[]): Choice[] => texts.map((text) => ({ text, kind }));

const OPEN_TAG: Readonly<Record<Syntax, RegExp>> = {
  both: /(\{\{\{?|<<)(?![{<])([\s~#]*>?[^{}<>\n]*)$/,
  curly: /(\{\{\{?)(?!\{)([\s~#]*>?[^{}\n]*)$/,
  angle: /(<<)(?!<)([\s~#]*>?[^<>\n]*)$/,
  none: /(?!)/,
};

/** The start of a tag that ends in a comment, in quotes or in brackets. */
const IN_TEXT = /^[\s~]*!|^[^"]*(?:"[^"]*"[^"]*)*"[^"]*$|\[[^\]]*$/;

function inTag(view: View, role: Role, cursor: Cursor): Completion | undefined {
  const { text, offset } = cursor;
  const [config] = role.kind === 'template' ? withOnly(view, role.file) : [];
  const syntax = config?.templates[0]?.settings.syntax ?? 'both';
  const [whole, delimiter = '', body = ''] =
    OPEN_TAG[syntax].exec(text.slice(Math.max(0, offset - LONGEST_TAG), offset)) ?? [];
  if (whole === undefined || IN_TEXT.test(body)) return undefined;
  const word = wordAt(cursor, NAME);
  const before = text.slice(offset - body.length, word.start);
  if (/^[\s~]*[#/]\s*$/.test(before)) return { ...word, choices: asChoices('keyword', BLOCKS) };
  if (/^[\s~#]*>[\s\w/.-]*$/.test(before) && !/\w\s/.test(before)) {
    const names = (config ? [config] : view.configs()).flatMap((one) => one.partials(undefined).names());
    return { ...wordAt(cursor, /[\p{L}\p{N}_./-]/u), choices: asChoices('partial', [...new Set(names)]) };
  }
  const [lead, typed] = splitTyped(cursor, word);
  if (lead === '@rules' || role.kind === 'project') return { ...word, choices: rulesAfter(view, '@rules') };
  const opener = { start: offset - whole.length, end: offset - whole.length + delimiter.length };
  const meant = meaningsIn(view, role, cursor, opener, lead || 'this');
  const found = namesBelow(view, [...new Set([...meant, lead.replace(/^@root\.?/, '')])], lead, typed);
  const helpers = /^[\s~]*$|\(\s*$/.test(before) ? [...HELPERS] : [];
  const others = [
    ...helpers.map(([name, { usage }]): Choice => ({ text: name, kind: 'helper', detail: usage })),
    ...rulesAfter(view, '@rules'),
  ];
  return { ...word, ...found, choices: lead ? found.choices : [...found.choices, ...others] };
}

const PROBE = 'overmodelprobe';

/** What may be missing around a word for its file to parse, in some format. */
const MENDINGS = [
  '*',
  '*: 0',
  '*=0',
  '*": 0',
  '*": 0,',
  '"*": 0',
  '"*": 0,',
  '*"',
  "*'",
  '*: 0}',
  '*}',
  '*]',
  '*": 0}',
  '"*": 0}',
];

interface Probed {
  /** To the key that the probe is, or whose value holds it. */
  readonly path: readonly string[];
  readonly isKey: boolean;
}

function probe(role: Role, { text }: Cursor, word: Span): Probed | undefined {
  // In YAML, a word alone on its line would parse as the value of the key above.
  const isAlone =
    /^\s*$/.test(text.slice(lineStartOf(text, word.start), word.start)) &&
    /^[ \t]*(?:[\r\n]|$)/.test(text.slice(word.end, word.end + 200));
  for (const mending of isAlone ? MENDINGS.slice(1) : MENDINGS) {
    // Many editors close a quote as it is opened.
    const end = mending.startsWith('*"') && text[word.end] === '"' ? word.end + 1 : word.end;
    const keys = keysIn(role, text.slice(0, word.start) + mending.replace('*', PROBE) + text.slice(end));
    const key = keys?.find(({ path }) => path.includes(PROBE));
    if (key) return { path: key.path.slice(0, key.path.indexOf(PROBE)), isKey: true };
    const value = keys?.find(({ pair: { node } }) => node.kind === 'scalar' && node.text.includes(PROBE));
    if (value) return { path: value.path, isKey: false };
  }
  return undefined;
}

/** In a check, or in a setting that names a variable. */
function inExpression(view: View, role: Role, cursor: Cursor, path: readonly string[]): Completion {
  const word = wordAt(cursor, /[\p{L}\p{N}_.]/u);
  const [lead, typed] = splitTyped(cursor, word);
  if (lead === 'rules') return { ...word, choices: rulesAfter(view, 'rules') };
  const self = role.kind === 'layer' ? variableAt(path) : '';
  const group = /^self(?:\.|$)/.test(lead) ? `${self}${lead.slice(4)}`.replace(/^\./, '') : lead;
  const found = namesBelow(view, [group], lead, typed);
  return { ...word, ...found, choices: [...found.choices, ...asChoices('keyword', lead ? [] : ['self', 'rules'])] };
}

function holdsNames({ kind }: Role, path: readonly string[]): boolean {
  if (kind === 'settings') return path[1] === 'when' || path[1] === 'each';
  const setting = path.includes('_metadata') ? path.slice(path.lastIndexOf('_metadata') + 1).join(' ') : '';
  return kind === 'layer' && /^(?:when|requiredWhen|checks(?: \d+)?(?: rule)?)$/.test(setting);
}

const valuesOf = (reader: KeyReader | undefined): readonly string[] =>
  reader === FLAG_KEY ? ['true', 'false'] : (reader?.choices ?? []);

function inDocument(view: View, role: Role, cursor: Cursor): Completion | undefined {
  const word = wordAt(cursor, SEGMENT);
  const { path, isKey } = probe(role, cursor, word) ?? {};
  if (!path) return undefined;
  if (holdsNames(role, path)) return inExpression(view, role, cursor, path);
  const table = tableAt(role, isKey ? path : path.slice(0, -1)) ?? {};
  if (!isKey) return { ...word, choices: asChoices('value', valuesOf(readerOf(table, path.at(-1) ?? ''))) };
  const settings = Object.entries(table).map(([text, { expected }]): Choice => ({
    text,
    kind: 'setting',
    detail: expected,
  }));
  if (role.kind !== 'layer' || path.includes('_metadata')) return { ...word, choices: settings };
  const { choices, isPartial } = namesBelow(view, [path.join('.')], '', cursor.text.slice(word.start, cursor.offset));
  const members = choices.filter(({ text }) => !text.includes('.'));
  return { ...word, isPartial, choices: [...members, ...asChoices('setting', ['_metadata'])] };
}

export function completeAt(view: View, role: Role, cursor: Cursor): Completion | undefined {
  const isText = role.kind === 'template' || role.kind === 'partial';
  return inTag(view, role, cursor) ?? (isText ? undefined : inDocument(view, role, cursor));
}
