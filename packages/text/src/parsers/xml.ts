import type { XmlDocument, XmlError } from '@rgrove/parse-xml';
import { once } from '../collections/memo';
import type { Flaw } from '../documents/parser';
import { failure, success, type Result } from '../problems/result';

const library = once((): typeof import('@rgrove/parse-xml') => require('@rgrove/parse-xml'));

function parseTree(text: string): Result<XmlDocument, Flaw> {
  try {
    return success(library().parseXml(text, { ignoreUndefinedEntities: true }));
  } catch (cause) {
    const { pos, message = '' } = cause as Partial<XmlError>;
    if (pos === undefined) return failure({ offset: 0, cause: 'it nests too deeply' });
    const reason = message.replace(/ \(line \d+.*|: .*| for element .*/s, '').replace(/^./, (c) => c.toLowerCase());
    // The parser counts code points.
    return failure({ offset: [...text.slice(0, pos * 2)].slice(0, pos).join('').length, cause: reason });
  }
}

export function xmlFlaw(text: string): Flaw | undefined {
  const tree = parseTree(text);
  return tree.ok ? undefined : tree.error;
}
