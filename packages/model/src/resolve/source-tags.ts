import { compile, mentionsIn, render, type Failed, type Segment } from '@overmodel/render';
import { failure, isError, success, type NonEmpty, type Problem, type Result } from '@overmodel/text';
import { inherited } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import { isNumber } from '../metadata/value-types';
import { placeOfSetting, type Setting } from '../settings/setting';
import type { Resolution } from './resolution';
import { refersToStandIn } from './stand-ins';

interface FilledWords {
  readonly texts: NonEmpty<string>;
  readonly usesSecret: boolean;
  readonly usesStandIn: boolean;
}

/** Fills in the tags of a path or a command that name a rule or a declared variable. Other braces are the program's. */
export function fillTags(
  resolution: Resolution,
  variable: Variable,
  setting: Setting,
  [first, ...rest]: NonEmpty<string>,
): Result<FilledWords, Failed> {
  const { lookup, merged } = resolution;
  const literal = inherited(merged, variable, 'literal') ?? false;
  const problems: Problem[] = [];
  const used: Segment[] = [];
  const isDeclared = (name: string): boolean => name !== '' && lookup(name).kind !== 'missing';

  function fill(word: string): string {
    let text = '';
    let done = 0;
    for (const { start, end } of literal ? [] : compile('', word).tags) {
      const tag = compile('', word.slice(start, end));
      const names = mentionsIn(tag).flatMap(({ meanings }) => meanings.map(({ name }) => name));
      if (!names.some((name) => !isNumber(name)) || !names.every((name) => isNumber(name) || isDeclared(name)))
        continue;
      const rendered = render(tag, lookup);
      problems.push(
        ...rendered.problems
          .filter(isError)
          .map((problem) => (problem.file ? problem : { ...problem, column: undefined, ...placeOfSetting(setting) })),
      );
      used.push(...rendered.segments());
      text += word.slice(done, start) + rendered.text;
      done = end;
    }
    return text + word.slice(done);
  }

  const texts: NonEmpty<string> = [fill(first), ...rest.map(fill)];
  if (problems.length) return failure({ kind: 'failed', problems });
  return success({
    texts,
    usesSecret: used.some(({ secret }) => secret),
    usesStandIn: refersToStandIn(resolution, variable),
  });
}
