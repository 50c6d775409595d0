import type { Format, Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { leaveAsCode, remarkOnPlace, remarkOnReader } from '../../outline/sparing';
import { placesOf } from './places';
import type { Enclosure, Place } from './reader';
import { doubled, withBackslashes } from './strings';

/** Whether the value, with the text and the values beside it, makes the delimiter. */
function endsDollars({ mark, slots }: Outline, index: number, text: string, { dollars }: Enclosure): boolean {
  if (!dollars) return false;
  const { delimiter, before, after } = dollars;
  let earlier = index - before.split(mark).length + 1;
  const lead = before.replaceAll(mark, () => slots[earlier++]?.text ?? '').slice(1 - delimiter.length);
  return `${lead}${text}${after.split(mark)[0]}`.includes(delimiter);
}

/** pg_dump starts its scripts so. */
const ONLY_POSTGRES = /^SET standard_conforming_strings\b/im;

function remarkOn(outline: Outline, slot: Slot, { kind, doubts = [] }: Enclosure): void {
  const doubt = doubts.find(({ matters }) => matters(slot.text));
  if (doubt?.isOfReader) remarkOnReader(outline, slot, `it stands ${doubt.where}`, '`text` escapes nothing');
  if (doubt) remarkOnPlace(outline, slot, doubt.where);
  if (kind !== 'plain-string' || !/[\\\r]/.test(slot.text) || ONLY_POSTGRES.test(outline.text.slice(0, 2000))) return;
  const why = slot.text.includes('\\')
    ? 'a backslash, which MySQL takes for an escape'
    : "a CR, which MySQL's client drops";
  remarkOnReader(outline, slot, `it holds ${why}`, '`sql` or `sql-mysql`');
}

function spell(outline: Outline, index: number, slot: Slot, place: Place): void {
  const { value } = slot;
  // A template that escapes a field itself has done all of it.
  const ownEscapes = place.at(-1)?.kind === 'row' && value.kind === 'scalar' && value.replaced !== undefined;
  const isData = place.some((one) => one.spell) && !ownEscapes;
  if (isData) slot.text = outline.textOf(slot);
  else leaveAsCode(outline, slot);
  if (isData && slot.text.includes('\0')) return outline.refuse(slot, 'it holds a NUL character');
  for (const enclosure of place) {
    remarkOn(outline, slot, enclosure);
    if (enclosure.kind === 'after-minus' && /^-\.?\d/.test(slot.text)) slot.text = ` ${slot.text}`;
    if (isData) slot.text = enclosure.spell?.(slot.text) ?? slot.text;
    if (endsDollars(outline, index, slot.text, enclosure))
      return outline.refuse(slot, 'it would end the dollar quotes around it', 'Give those a name, as in $body$.');
  }
}

const NAMED_ENCODING = /\bSET\s+(?:NAMES|client_encoding\s*(?:=|TO))\s*'?(\w+)/i;

/** A dump with raw bytes in it is read as Windows-1252, whatever it says of itself. */
function checkEncoding(outline: Outline): void {
  const wide = outline.slots.filter(({ text }) => /[^\0-\x7f]/.test(text));
  const named = wide.length ? NAMED_ENCODING.exec(outline.text)?.[1] : undefined;
  if (!named || /^(?:binary|sql_ascii)$/i.test(named) || /^(?:utf|unicode)/i.test(named) !== outline.asciiOnly) return;
  const hint = 'Save the template in the encoding that it names. Dump binary columns as hex, as with --hex-blob.';
  for (const slot of wide)
    remarkOnPlace(outline, slot, `in a script that names ${named}, and is saved in another encoding`, hint);
}

function write(outline: Outline, isMySql: boolean): void {
  const places = placesOf(outline.text, outline.mark, isMySql);
  outline.slots.forEach((slot, index) => spell(outline, index, slot, places[index] ?? []));
  checkEncoding(outline);
}

/** No other server takes these lines. */
const ONLY_MYSQL = /^(?:delimiter[ \t]+(?:\$\$|\/\/|;;?|\|)[ \t\r]*$|\/\*M?!\d{5})/im;

export const sqlFormat: Format = {
  label: 'SQL',
  layout: 'code',
  claims: (path) => /\.sql$/i.test(path),
  write: (outline) => write(outline, ONLY_MYSQL.test(outline.text)),
  sparing: true,
  comment: '--',
  isFragment: () => false,
  samples: ['"{{v}}"', "'{{v}}'", '{{v}}'],
  escapedForms: (text) => [doubled(text), withBackslashes(text), doubled(doubled(text))],
};

export const mySqlFormat: Format = {
  ...sqlFormat,
  label: "MySQL's SQL",
  claims: () => false,
  write: (outline) => write(outline, true),
  needsLineFeed: true,
};
