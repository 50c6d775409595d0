// How a tag stands in the place of a value, so that every copy gets its data back.
import { compile, formatOf, quoteDelimiters, render, type FormatName } from '@overmodel/render';
import {
  columnOf,
  getOrAdd,
  indentAt,
  indented,
  isPlainString,
  outdented,
  type Entry,
  type Layout,
  type LayoutKind,
  type Node,
} from '@overmodel/text';
import { unescaped } from './strings';
import { isSwitch, isTyped, literalOf, meaningOfEntry, quoteOf, withoutQuotes, writtenValue } from './meaning';
import { layOut } from './read-copies';
import { inlineToml } from './toml-frame';
import { foundOf, mapLeaves, sealedNode, textNode, untypedNode } from './values';
import { flowOf } from './yaml-aliases';

export interface Form {
  /** The text around the tag: quotes, or the header of a YAML block. */
  readonly before: string;
  readonly after: string;
  readonly helper?: 'raw' | 'json' | 'yaml';
  /** For `json`, the spaces that it indents by. */
  readonly step?: number;
  /** The tag starts the line below its key, at this column. */
  readonly column?: number;
  /** The tag stands for the key too. */
  readonly isWholeEntry?: boolean;
}

/** An entry in its file. */
export interface Written {
  readonly layout: Layout;
  readonly entry: Entry;
  /** Those of its leaves that are secrets. */
  readonly secrets?: ReadonlySet<Node>;
  /** It will be encrypted: a single value whole, and of a list or a group the secrets. */
  readonly isSealed?: boolean;
}

const BARE: Form = { before: '', after: '' };
const quoted = (quote: string): Form => ({ before: quote, after: quote });

export function tagBody({ helper, step }: Form, name: string, isOptional: boolean): string {
  const subject = isOptional ? `optional ${name}` : name;
  if (!helper) return subject;
  return [helper, isOptional ? `(${subject})` : subject, step].filter(Boolean).join(' ');
}

const isBlockCollection = ({ layout, entry }: Written): boolean =>
  layout.kind === 'yaml' && entry.kind !== 'value' && !entry.hasCommas && entry.members.length > 0;

/** A value of several lines keeps its shape. */
function spreadForms(model: Written): Form[] {
  const { layout, entry } = model;
  const written = writtenValue(layout, entry);
  if (isBlockCollection(model)) {
    const [own, outer] = [columnOf(layout.text, entry.value.start), columnOf(layout.text, entry.start)];
    return [{ ...BARE, helper: 'yaml', column: own > outer || !entry.key ? own : outer + 2 }];
  }
  const header = layout.kind === 'yaml' ? /^[|>].*\n+ +/.exec(written)?.[0] : undefined;
  if (header) return [{ before: header, after: '' }];
  const inner = layout.kind === 'json' || layout.kind === 'code' ? /\n([ \t]+)/.exec(written)?.[1] : undefined;
  const step = inner && inner.length - indentAt(layout.text, entry.start).length;
  return step && step > 0 && step <= 8 ? [{ ...BARE, helper: 'json', step }] : [];
}

/** Where there is no parser, a bare tag takes a string with its quotes, and a later `set` would drop them. */
const takesQuotes = ({ before, helper }: Form, { layout, entry }: Written): boolean =>
  !before && !helper && !entry.node && /^(?:\w{1,2}|@)?["'`]/.test(writtenValue(layout, entry));

/** The ways in which the format escapes the value itself, best first. */
function escapedForms(model: Written): Form[] {
  const { layout, entry } = model;
  const own = quoted(quoteOf(layout, entry));
  if (layout.kind === 'xml' || layout.kind === 'properties') return entry.node ? [own] : [];
  if (!isTyped(layout)) return [own, BARE];
  const typed: Form = { ...BARE, helper: layout.kind === 'yaml' ? 'yaml' : 'json' };
  return [...spreadForms(model), own, BARE, quoted(layout.kind === 'yaml' ? "'" : '"'), typed];
}

/** The value goes in as its copy has it. */
function rawForm(model: Written, all: readonly Written[], keepsColumn: boolean): Form {
  if (model.layout.kind === 'ini' && all.some(({ entry }) => isSwitch(entry)))
    return { ...BARE, helper: 'raw', isWholeEntry: true };
  const quote = quoteOf(model.layout, model.entry);
  const isShared = all.every(({ layout, entry }) => quoteOf(layout, entry) === quote);
  const column =
    keepsColumn && all.every(isBlockCollection)
      ? columnOf(model.layout.text, model.entry.value.start)
      : spreadForms(model)[0]?.column;
  return { ...(isShared ? quoted(quote) : BARE), helper: 'raw', column };
}

function rawValue({ before, column, isWholeEntry }: Form, written: Written): string {
  const { layout, entry } = written;
  if (isWholeEntry) return layout.text.slice(entry.start, entry.end);
  const text = before ? withoutQuotes(layout, entry) : writtenValue(layout, entry);
  if (layout.kind === 'toml' && entry.isScattered) return inlineToml(layout, entry);
  if (layout.kind !== 'yaml' || (!text.includes('\n') && !isBlockCollection(written))) return text;
  if (column === undefined || !isBlockCollection(written)) return flowOf(entry);
  return indented(outdented(text, columnOf(layout.text, entry.value.start)), ' '.repeat(column));
}

/** Decryption gives text, whatever that looks like. */
function asDecrypted({ secrets, entry }: Written, node: Node): Node {
  // Without a parser's nodes it is not known which leaves those are.
  const isSecret = (leaf: Node): boolean =>
    leaf === node || (entry.node ? secrets?.has(leaf) === true : secrets !== undefined);
  return mapLeaves(node, (leaf) => (isSecret(leaf) ? sealedNode(leaf.text) : leaf));
}

/** What the model has to hold, for this form to write the entry's value. */
export function valueFor(form: Form, written: Written, format: FormatName): Node {
  const { layout, entry } = written;
  const isData = isTyped(layout) || form.helper === 'json';
  const node = entry.node ?? (isData ? literalOf(layout, entry) : undefined);
  if (form.helper === 'raw') return textNode(rawValue(form, written), true);
  if (node && isData) return written.isSealed ? asDecrypted(written, node) : node;
  if (node?.kind === 'scalar' && (layout.kind !== 'ini' || form.before)) return untypedNode(node.text);
  if (!form.before) return untypedNode(writtenValue(layout, entry));
  const inner = withoutQuotes(layout, entry);
  return untypedNode(layout.kind === 'code' ? unescaped(inner, quoteOf(layout, entry), format) : inner);
}

const ASSIGNMENT = (value: string): string => `k = ${value}\n`;

/** A file with one value. */
const SAMPLES: Readonly<Record<LayoutKind, (value: string, entry: Entry) => string>> = {
  json: (value) => `{"k": ${value}}\n`,
  yaml: (value, { key }) =>
    `${/^[\w.-]+$/.test(key) && !value.includes('\n') ? 'k' : JSON.stringify(key || 'k')}: ${value}\n`,
  xml: (value, { key }) => (key.startsWith('@') ? `<a k=${value}/>` : `<a>${value}</a>`),
  env: (value) => `k=${value}\n`,
  properties: (value) => `k=${value}\n`,
  toml: ASSIGNMENT,
  ini: ASSIGNMENT,
  code: ASSIGNMENT,
  // Where lines end with a semicolon, a value may take several.
  text: (value, entry) =>
    entry.end > entry.value.end ? `k = ${value};\n${'j;\n'.repeat(value.split('\n').length)}` : ASSIGNMENT(value),
};

/** `doubted`: the data comes back, but only a `format` in files.yaml would keep a notice away. */
type Verdict = 'same-bytes' | 'same-data' | 'doubted' | 'other-data';

const unindented = (text: string): string => text.replace(/\n\s*/g, '\n').trim();

/** Tries forms on the values of one file. */
export class Forms {
  /** Some value needs the file's format to be named. */
  isDoubted = false;
  private readonly verdicts = new Map<string, Verdict>();

  constructor(
    private readonly path: string,
    readonly format: FormatName,
    private readonly isFormatNamed: boolean,
  ) {}

  /** The first form that gives all their data back. `kept` also has to keep its bytes, and `usual` is tried first. */
  choose(model: Written, all: readonly Written[], kept?: Written, usual?: Form): Form {
    // `json` writes the texts that stood between double quotes just as they were, and any other value too.
    const asJson: Form[] = usual?.before === '"' && isTyped(model.layout) ? [{ ...BARE, helper: 'json' }] : [];
    for (const form of [...(usual ? [usual] : []), ...asJson, ...this.dataForms(model, all), ...escapedForms(model)]) {
      if (form !== usual && all.some((written) => takesQuotes(form, written))) continue;
      const verdicts = all.map((written) => this.verdictOn(form, written));
      const isMoved =
        kept && form.column !== undefined && form.column !== columnOf(kept.layout.text, kept.entry.value.start);
      if (verdicts.includes('other-data') || isMoved || (kept && this.verdictOn(form, kept) === 'same-data')) continue;
      this.isDoubted ||= verdicts.includes('doubted');
      return form;
    }
    return rawForm(model, all, kept !== undefined);
  }

  /** JavaScript and HCL read JSON. So a list, or a text beside a `null`, is data in the model, and `set` gives it quotes. */
  private dataForms(model: Written, all: readonly Written[]): Form[] {
    const readsJson = this.format === 'javascript' || this.format === 'hcl';
    const nodes = readsJson ? all.map(({ layout, entry }) => literalOf(layout, entry)) : [];
    const quotes = new Set(nodes.map((node) => node?.kind === 'scalar' && node.quoted));
    const isPlain = quotes.size === 1 && nodes.every((node) => node?.kind === 'scalar');
    if (!readsJson || isPlain || nodes.includes(undefined)) return [];
    return [...spreadForms(model), { ...BARE, helper: 'json' }];
  }

  /** All ordinary words fare alike, and so do all small numbers. */
  private verdictOn(form: Form, written: Written): Verdict {
    const { layout, entry, isSealed } = written;
    const inner = withoutQuotes(layout, entry);
    let sort = inner;
    if (/^[a-z][\w./:-]{5,}\w$/i.test(inner) && isPlainString(inner, false)) sort = 'ordinary';
    else if (/^[1-9]\d{0,8}$/.test(inner)) sort = '1';
    const key = JSON.stringify([
      form,
      quoteOf(layout, entry),
      sort,
      isSealed,
      entry.kind,
      entry.key.startsWith('@'),
      isSwitch(entry),
      this.format === 'batch' && this.sampleOf('', written),
    ]);
    return getOrAdd(this.verdicts, key, () => this.tried(form, written));
  }

  private tried(form: Form, written: Written): Verdict {
    const { layout, entry } = written;
    // The further lines of a raw value have their indentation in them.
    const lead = form.column === undefined ? '' : `\n${' '.repeat(form.helper === 'raw' ? form.column : 2)}`;
    const sample = this.sampleOf(`${lead}${form.before}{{${tagBody(form, 'v', false)}}}${form.after}`, written);
    const value = foundOf(valueFor(form, written, this.format));
    const rendered = render(
      compile('', sample),
      () => value,
      this.isFormatNamed ? { format: this.format } : this.implied(sample),
    );
    const notices = rendered.notices.filter(({ code }) => code !== 'retyped-value' || !written.isSealed);
    if (rendered.problems.length || notices.some(({ code }) => code !== 'unknown-reader')) return 'other-data';
    const again = layOut(this.format, '', rendered.text);
    const back = again.ok ? again.value.documents[0]?.members[0] : undefined;
    if (!again.ok || !back || meaningOfEntry(again.value, back) !== meaningOfEntry(layout, entry)) return 'other-data';
    if (notices.length) return 'doubted';
    return unindented(writtenValue(again.value, back)) === unindented(writtenValue(layout, entry))
      ? 'same-bytes'
      : 'same-data';
  }

  /** How cmd reads a value depends on its command, so there the entry's own line is the sample. */
  private sampleOf(value: string, { layout: { kind, text }, entry }: Written): string {
    if (this.format !== 'batch') return SAMPLES[kind](value, entry);
    const [before, after] = [text.slice(entry.start, entry.value.start), text.slice(entry.value.end, entry.end)];
    return `${quoteDelimiters(before, 'both')}${value}${quoteDelimiters(after, 'both')}\n`;
  }

  /** A format that only the whole text tells has to be named for a sample. */
  private implied(sample: string): { path: string } | { format: FormatName } {
    return formatOf(this.path, sample) === this.format ? { path: this.path } : { format: this.format };
  }
}
