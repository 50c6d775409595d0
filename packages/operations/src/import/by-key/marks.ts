// While a template is put together, a number stands for each tag. A number is valid wherever a value is.
import { quoteDelimiters, type Syntax } from '@overmodel/render';

export class Marks {
  private readonly tags: (() => string)[] = [];
  private readonly wrapped: (readonly [text: string, mark: string])[] = [];
  private readonly prefix: string;
  private readonly pattern: RegExp;

  /** No mark can be mistaken for a part of these texts. */
  constructor(texts: readonly string[]) {
    let prefix = 97531;
    while (texts.some((text) => text.includes(String(prefix)))) prefix++;
    this.prefix = String(prefix);
    this.pattern = new RegExp(`(${prefix}\\d{7})`);
  }

  /** The tag is spelled last, when every variable has its name. */
  add(tag: () => string): string {
    return this.prefix + String(this.tags.push(tag) - 1).padStart(7, '0');
  }

  /** Gives a mark another tag, which is made from its own. */
  respell(mark: string, change: (own: string) => string): void {
    const index = Number(mark.slice(this.prefix.length));
    const own = this.tags[index];
    if (own) this.tags[index] = () => change(own());
  }

  /** The mark between texts that are no part of the template, such as the signs of a comment. */
  between(mark: string, before: string, after: string): string {
    this.wrapped.push([before + mark + after, mark]);
    return before + mark + after;
  }

  areIn(text: string): boolean {
    return text.includes(this.prefix);
  }

  /** Text and marks in turn, starting with text. */
  split(text: string): string[] {
    return text.split(this.pattern);
  }

  tagOf(mark: string): string {
    return this.tags[Number(mark.slice(this.prefix.length))]?.() ?? mark;
  }

  /** The template: each mark is its tag, and all else is text. */
  spell(text: string, syntax: Syntax): string {
    return this.split(this.wrapped.reduce((rest, [whole, mark]) => rest.replace(whole, mark), text))
      .map((piece, index) => (index % 2 ? this.tagOf(piece) : quoteDelimiters(piece, syntax)))
      .join('');
  }
}
