// A line that was commented out may hold a secret that no variable has any more.
import { isDistinctive, secretPartsOf } from '@overmodel/model';
import { MASK } from './search';

/** The likely secrets in the comment of one line. */
export function secretsInRemark(line: string): string[] {
  const remark = /(?:^[-+ ]?|\s)(?:#|\/\/|;|<!--)(.*)/.exec(line)?.[1];
  return remark ? secretPartsOf(remark).filter(isDistinctive) : [];
}

export const maskRemarks = (diff: string): string =>
  diff.replace(/^.+$/gm, (line) => secretsInRemark(line).reduce((rest, secret) => rest.replaceAll(secret, MASK), line));
