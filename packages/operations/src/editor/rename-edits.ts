// A rename as edits that the editor makes.
import { withTextLinks, withUnsaved, type Draft, type OpenTexts } from '@overmodel/core';
import { diskFiles } from '@overmodel/model';
import { changesBetween, decode, linesOf, type Report, type Splice } from '@overmodel/text';
import { renameVariable } from '../rename/rename';

export interface FileSplices {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
  readonly splices: readonly Splice[];
  /** Its name has a tag, and changes too. */
  readonly movedTo?: string;
}

/** Without what the old text and the new one start and end with. Whole words go, so no character is cut in half. */
function narrowed(start: number, old: string, next: string): Splice {
  const [before = [], after = []] = [old, next].map((text) => text.match(/[\p{L}\p{N}_.-]+|\r\n|[^]/gu) ?? []);
  while (before.length && before.at(-1) === after.at(-1)) [before, after].forEach((words) => words.pop());
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const lengthOf = (words: readonly string[]): number => words.join('').length;
  return {
    start: start + lengthOf(before.slice(0, same)),
    end: start + lengthOf(before),
    text: after.slice(same).join(''),
  };
}

function splicesBetween(old: string, next: string): Splice[] {
  const [before, after] = [linesOf(old), linesOf(next)];
  const starts = [0];
  for (const line of before) starts.push((starts.at(-1) ?? 0) + line.length);
  return changesBetween(before, after).flatMap(({ from, to, start, end }) =>
    to - from === end - start
      ? before.slice(from, to).map((line, at) => narrowed(starts[from + at] ?? 0, line, after[start + at] ?? ''))
      : narrowed(starts[from] ?? 0, before.slice(from, to).join(''), after.slice(start, end).join('')),
  );
}

function splicesOf({ changes, disk }: Draft): FileSplices[] {
  return [...changes].flatMap(([file, { bytes, movedFrom }]) => {
    if (!bytes) return [];
    const text = decode(disk.read(movedFrom ?? file, Infinity).bytes)?.text ?? '';
    const splices = splicesBetween(text, decode(bytes)?.text ?? text);
    return { path: disk.absolute(movedFrom ?? file), text, splices, movedTo: movedFrom && disk.absolute(file) };
  });
}

/** What `overmodel rename` would do in one project, with every check of it. */
export async function renameEdits(
  folder: string,
  texts: OpenTexts,
  from: string,
  to: string,
): Promise<Report & { readonly edits: readonly FileSplices[] }> {
  let edits: FileSplices[] = [];
  const onDraft = (draft: Draft): void => void (edits = splicesOf(draft));
  const files = withUnsaved(withTextLinks(diskFiles(folder)), texts);
  const { ok, problems, notices } = await renameVariable({ cwd: folder, files, dryRun: true, onDraft }, from, to);
  return { ok, problems, notices, edits };
}
