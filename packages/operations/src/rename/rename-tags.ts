import { isAtOrBelow } from '@overmodel/model';
import { compile, dottedName, mayHoldTags, type Template } from '@overmodel/render';
import { spliced } from '@overmodel/text';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

export const renamed = (name: string, { from, to }: Renaming): string =>
  isAtOrBelow(name, from) ? to + name.slice(from.length) : name;

const WORD =
  /"[^"]*"|'[^']*'|(?<![\w./@\]-])((?:@root\.|(?:\.\.\/)+|this\.)?)((?:[\p{L}\p{N}_$:-]+|\[[^\]]*\])(?:\.?\[[^\]]*\]|\.[\p{L}\p{N}_$:-]+)*)(?![\p{L}\p{N}_$:.[=-])/gu;

/** The variables that each tag of a template was seen to write, by its offset. A name in a block may be a field. */
export type Uses = ReadonlyMap<number, ReadonlySet<string>>;

/** What a name in a tag becomes, if it stood for these variables. */
function newWord(word: string, meant: readonly string[], renaming: Renaming): string {
  const name = dottedName(word);
  const [variable, other] = meant.filter((one) => one.endsWith(`.${name}`));
  if (!variable || meant.includes(name)) return isAtOrBelow(name, renaming.from) ? renamed(name, renaming) : word;
  const subject = variable.slice(0, -name.length);
  if (other || isAtOrBelow(subject, renaming.from)) return word;
  const now = renamed(variable, renaming);
  return now === variable ? word : now.startsWith(subject) ? now.slice(subject.length) : `@root.${now}`;
}

/** Changes the names in a text's tags, and no other byte. */
export function renameInTags({ text, tags }: Template, renaming: Renaming, uses?: Uses): string {
  const splices = tags.flatMap(({ kind, start, end }) => {
    const written = text.slice(start, end);
    if (kind === 'text' || kind === 'foreign' || /^(?:\{\{|<<)~?\s*[!/]/.test(written)) return [];
    const meant = [...(uses?.get(start) ?? [])];
    const changed = written.replace(WORD, (all, prefix: string | undefined, word: string | undefined, at: number) => {
      const isCalled =
        /(?:[#(]|[^>]>)\s*$/.test(written.slice(1, at)) ||
        (/^[{<~\s]*$/.test(written.slice(0, at)) && /^\s+[^\s}>~]/.test(written.slice(at + all.length)));
      return word === undefined || isCalled
        ? all
        : `${prefix}${newWord(word, prefix === '@root.' ? [] : meant, renaming)}`;
    });
    return changed === written ? [] : { start, end, text: changed };
  });
  return spliced(text, splices);
}

export const renameInText = (text: string, renaming: Renaming): string =>
  mayHoldTags(text) ? renameInTags(compile('', text), renaming) : text;
