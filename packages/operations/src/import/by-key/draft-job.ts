// From the copies of one file to its template.
import type { Editing } from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import { formatOf, type FormatName, type Syntax } from '@overmodel/render';
import {
  canEncode,
  encode,
  error,
  failure,
  isNonEmpty,
  lineEndIn,
  placeOf,
  success,
  type Decoded,
  type Problem,
  type Result,
} from '@overmodel/text';
import { writeFileSettings } from '../file-settings';
import { stemOf } from './apps';
import { Forms } from './forms';
import type { Hole } from './holes';
import type { Job } from './jobs';
import { leavesOfKey } from './keys';
import { distinctPaths, pathOfWords } from './names';
import type { Made } from './prove';
import { layOut, readCopy, withLf, type TextCopy } from './read-copies';
import { secretLeavesOf, secretsInKeys } from './secrecy';
import { sheetOf, type Sheet } from './sheet';
import { draftTemplate, type Drafted } from './template';
import type { Wish } from './variables';

export interface Opened extends Made {
  readonly sheet: Sheet;
  /** What its name or files.yaml says. */
  readonly implied: FormatName;
  readonly target: string;
}

/** JSON and YAML are told by their text too, if every copy has values that nest. */
function formatOfTexts(copies: readonly TextCopy[]): FormatName {
  const nests = (format: FormatName, { file, text }: TextCopy): boolean => {
    const layout = layOut(format, file, text);
    return layout.ok && layout.value.documents.some(({ members }) => members.some((one) => one.members.length));
  };
  return (['json', 'yaml'] as const).find((format) => copies.every((copy) => nests(format, copy))) ?? 'text';
}

/** A name that ends with a rule or with `.tmpl` hides the extension before that. */
function formatFor({ app }: Job, { file, text }: TextCopy, copies: readonly TextCopy[]): FormatName {
  const named = formatOf(app ? file : file.replace(/(?<=\.\w+)\.[^./]+$/, ''), text);
  return named === 'text' ? formatOfTexts(copies) : named;
}

export function openJob({ workspace }: Editing, job: Job): Result<Opened, Problem[]> {
  const read = job.copies.map((copy) => readCopy(workspace.files, copy));
  const texts = read.flatMap((one) => (one.ok ? one.value : []));
  if (!isNonEmpty(texts) || texts.length < read.length)
    return failure(read.flatMap((one) => (one.ok ? [] : one.error)));
  const longest = texts.reduce((most, one) => (one.text.length > most.text.length ? one : most));
  const target = job.app ? job.path : longest.file;
  const implied = job.settings.format ?? formatOf(target, longest.text);
  const isOpen = implied === 'text' && !job.settings.format && !job.earlier;
  const format = isOpen ? formatFor(job, longest, texts) : implied;
  const sheet = sheetOf(format, texts, job.earlier);
  if (!sheet.ok) return sheet;
  const copies = sheet.value.served.flatMap(({ copy }) => copy ?? []);
  return success({
    job,
    format,
    copies,
    target,
    sheet: sheet.value,
    implied,
  });
}

/** The secrets that their keys or their form give away. */
export function secretsIn({ sheet: { documents, layouts } }: Opened): string[] {
  const ofValues = documents
    .flatMap(leavesOfKey)
    .flatMap(({ entries, words }) =>
      layouts.flatMap((layout, at) =>
        entries[at]
          ? secretLeavesOf(layout, entries[at], words.join('.'), () => false).flatMap(({ texts }) => texts)
          : [],
      ),
    );
  const unparsed = layouts.filter(({ kind }) => kind === 'code' || kind === 'text');
  return [...ofValues, ...unparsed.flatMap((layout) => layout.documents.flatMap(secretsInKeys))];
}

export interface DraftedJob extends Opened, Drafted {
  readonly wishes: readonly Wish[];
  readonly needsFormat: boolean;
}

export function draftJob({ workspace }: Editing, opened: Opened, holdsSecret: (text: string) => boolean): DraftedJob {
  const { job, sheet, format, target, implied } = opened;
  const forms = new Forms(target, format, job.settings.format !== undefined || format !== implied);
  const drafted = draftTemplate({
    sheet,
    forms,
    holdsSecret,
    encrypts: workspace.project.secrets.recipients !== undefined,
  });
  const named = drafted.holes.map(({ words }) => pathOfWords(words));
  const paths = distinctPaths(
    named.map((path) => (path.length ? path : pathOfWords([stemOf(job.app ? job.path : target)]))),
  );
  const earlier = job.earlier?.ruleSets ?? [];
  const wishes = drafted.holes.map((hole, index) => ({ app: job.name, hole, path: paths[index] ?? [], earlier }));
  return { ...opened, ...drafted, wishes, needsFormat: forms.isDoubted || format !== implied };
}

/** A file with another tool's braces is easier to read with our other delimiters. */
function syntaxFor({ job, copies }: DraftedJob, hasRequires: boolean): Syntax | undefined {
  const wantsAngles = !job.earlier && hasRequires && copies.some(({ text }) => text.includes('{{'));
  return job.settings.syntax ?? (wantsAngles ? 'angle' : undefined);
}

/** That which the template follows, as it is stored. */
function storedFrame({ job, sheet, copies }: DraftedJob): Decoded | undefined {
  const content = job.earlier?.template.content;
  if (content) return { text: content.template.text, encoding: content.encoding };
  return sheet.served.toSorted((a, b) => a.at - b.at)[0]?.copy ?? copies[0];
}

export function writeTemplate(
  editing: Editing,
  drafted: DraftedJob,
  nameOf: (hole: Hole) => string,
  findSecret: (text: string) => number,
): void {
  const { workspace, draft, problems } = editing;
  const { job, format, needsFormat } = drafted;
  const syntax = syntaxFor(
    drafted,
    !workspace.project.projectFile ? editing.isFirst || !job.app : workspace.project.apps[0].hasRequires === true,
  );
  const frame = storedFrame(drafted);
  const spelled = drafted.spell(nameOf, syntax ?? 'both');
  const text = spelled.replaceAll('\n', lineEndIn(frame?.text ?? ''));
  const encoding = frame && canEncode(text, frame.encoding) ? frame.encoding : ({ name: 'UTF-8', bom: false } as const);
  draft.write(joinPath(job.configDir, `files/${job.path}`), encode(text, encoding));
  writeFileSettings(editing, job, {
    syntax: job.settings.syntax ? undefined : syntax,
    format: needsFormat ? format : undefined,
  });
  problems.push(...leakedSecret(drafted, spelled, findSecret));
}

/** The first secret in a line that is new to the template. */
function leakedSecret({ job, copies }: DraftedJob, template: string, findSecret: (text: string) => number): Problem[] {
  const old = new Set(withLf(job.earlier?.template.content?.template.text ?? '').split('\n'));
  const added = template
    .split('\n')
    .filter((line) => !old.has(line))
    .join('\n');
  const at = findSecret(added);
  if (at < 0) return [];
  const start = added.slice(at, at + 8);
  const copy = copies.find(({ text }) => text.includes(start));
  const place = copy && { file: copy.file, line: placeOf(copy, copy.text.indexOf(start)).line };
  const message = 'This copy holds a secret outside any value, which must not go into a template';
  return [error('secret', message, { ...place, hint: 'Take it out of the copy.' })];
}
