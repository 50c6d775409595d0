import { error, nearest, PAST, type Problem } from '@overmodel/text';
import { HELPERS } from '../helpers/table';
import type { Tag } from './scan';

export const OTHER_BRACES_HINT =
  "If these braces belong to another tool, give this file `syntax: angle` in the config dir's files.yaml.";

/** Why braces that hold none of our tags are refused. */
export function foreignTagProblem(tag: Tag, otherBracesHint: string): Problem {
  if (!tag.body) return error('limit', `This tag is never closed, or is ${PAST.tagLength}`);
  if (tag.raw)
    return error('template-syntax', 'This verbatim block is never closed', { hint: 'End it with {{{{/verbatim}}}}.' });
  const helper = nearest(/^[\s~]*(\w+)\s/.exec(tag.body)?.[1] ?? '', HELPERS.keys());
  return error('template-syntax', 'This tag is neither a variable, a block nor a call of a known helper', {
    hint: helper ? `Did you mean ${helper}?\n${otherBracesHint}` : otherBracesHint,
  });
}
