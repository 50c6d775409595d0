import type { Event, MappingEvent, ScalarEvent } from 'js-yaml';
import { jsYaml } from '../libraries';
import { LIMITS } from '../limits';

// A blank line, a comment, `key:`, or `key: words`. `¤` is the mark of an outline.
const LINE = / *(?:#[ -~¤]*|(\w[\w.-]*):(?: +([\w¤/](?:[\w¤./@+=-]|[: ](?=[\w¤/])){0,999}))? *)?(?:\r?\n|$)/y;

/**
 * The events that js-yaml gives for a text of only nested mappings with plain words, or nothing for any other text.
 * Many config files are no more than that, and js-yaml, which has to be ready for anything, reads them several times slower.
 */
export function simpleEvents(text: string): Event[] | undefined {
  const { EVENT_ID, SCALAR_STYLE, COLLECTION_STYLE, CHOMPING_MODE } = jsYaml();
  const pop = { type: EVENT_ID.POP };
  const mapping = (start: number): MappingEvent => {
    return {
      type: EVENT_ID.MAPPING,
      start,
      anchorStart: -1,
      anchorEnd: -1,
      tagStart: -1,
      tagEnd: -1,
      style: COLLECTION_STYLE.BLOCK,
    };
  };
  const scalar = (valueStart: number, valueEnd: number): ScalarEvent => {
    return {
      type: EVENT_ID.SCALAR,
      valueStart,
      valueEnd,
      anchorStart: -1,
      anchorEnd: -1,
      tagStart: -1,
      tagEnd: -1,
      style: SCALAR_STYLE.PLAIN,
      chomping: CHOMPING_MODE.CLIP,
      indent: -1,
      fast: valueStart >= 0,
    };
  };

  const events: Event[] = [{ type: EVENT_ID.DOCUMENT, explicitStart: false, explicitEnd: false, directives: [] }];
  const indents: number[] = [];
  let awaitsValue = true;
  for (let at = 0; at < text.length; at = LINE.lastIndex) {
    LINE.lastIndex = at;
    const match = LINE.exec(text);
    if (!match) return undefined;
    const [line, key, value] = [match[0], match[1], match[2]];
    if (key === undefined) continue;
    const indent = line.indexOf(key);
    if (awaitsValue && indent > (indents.at(-1) ?? -1)) {
      indents.push(indent);
      events.push(mapping(at + indent));
    } else if (awaitsValue) {
      events.push(scalar(-1, -1));
    }
    for (; indent < (indents.at(-1) ?? 0); indents.pop()) events.push(pop);
    if (indent !== indents.at(-1) || indents.length >= LIMITS.depth) return undefined;
    events.push(scalar(at + indent, at + indent + key.length));
    awaitsValue = value === undefined;
    if (value === undefined) continue;
    const start = at + line.indexOf(value, indent + key.length);
    events.push(scalar(start, start + value.length));
  }
  if (!indents.length) return undefined;
  if (awaitsValue) events.push(scalar(-1, -1));
  for (let open = indents.length; open >= 0; open--) events.push(pop);
  return events;
}
