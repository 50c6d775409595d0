// What imported variables are called.
import { namesAbove, type Model } from '@overmodel/model';

const RESERVED = /^(?:value|this|else|true|false|null|length)$/;

const tidied = (part: string): string =>
  part.replace(/[^\w\u00c0-\u1fff\u3040-\ud7ff-]+/g, '_').replace(/^[_-]+|_+$/g, '');

/** The keys of a name. A key such as `example.com/team` stays whole, and a number joins the word before it. */
export function pathOfWords(words: readonly string[]): string[] {
  const path: string[] = [];
  for (const word of words) {
    const isWhole = path.length > 0 && /^[a-z][\w.-]*\.[a-z]+\/[\w.-]*\w$/i.test(word) && !word.endsWith('.value');
    for (const part of isWhole
      ? [word]
      : word
          .split(/[.:[\]]/)
          .map(tidied)
          .filter(Boolean)) {
      if (!/^\d/.test(part)) path.push(RESERVED.test(part) ? `${part}_` : part);
      else path.push(`${path.pop() ?? 'n'}_${part}`);
    }
  }
  return path;
}

/** The names that are taken. No name is both a value and a group, since a group would stand in where it has no value. */
export class Names {
  private readonly values = new Set<string>();
  private readonly groups = new Set<string>();

  constructor(private readonly model?: Model) {}

  isFree(path: readonly string[]): boolean {
    const name = path.join('.');
    const isTaken = this.values.has(name) || this.groups.has(name) || this.model?.variables.has(name);
    return !isTaken && !namesAbove(name).some((above) => this.isValue(above));
  }

  /** The path itself if it is free. Otherwise it is joined with `_` where it lies below a value, and then numbered. */
  take(given: readonly string[]): string[] {
    const cut = given.findIndex((_, at) => at > 0 && this.isValue(given.slice(0, at).join('.')));
    let path =
      cut < 0
        ? [...given]
        : [
            ...given.slice(0, cut - 1),
            given
              .slice(cut - 1)
              .join('_')
              .replace(/[./]/g, '_'),
          ];
    const last = path.at(-1);
    for (let count = 2; !this.isFree(path); count++) path = path.with(-1, `${last}_${count}`);
    const name = path.join('.');
    this.values.add(name);
    for (const above of namesAbove(name)) this.groups.add(above);
    return path;
  }

  private isValue(name: string): boolean {
    const variable = name ? this.model?.variables.get(name) : undefined;
    return (
      this.values.has(name) || (variable !== undefined && (variable.winner !== undefined || !variable.members?.size))
    );
  }
}

/** A path for each, none twice. Of `a.b` and `a.b.c`, the shorter keeps its name. */
export function distinctPaths(all: readonly (readonly string[])[]): string[][] {
  const names = new Names();
  const paths = all.map(() => [] as string[]);
  const order = all.map((path, index) => ({ path, index })).sort((a, b) => a.path.length - b.path.length);
  for (const { path, index } of order) paths[index] = names.take(path);
  return paths;
}
