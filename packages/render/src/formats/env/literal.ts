import { eachContext, slotsIn, spellEach, spellInComment, type Format, type Outline } from '../../outline/outline';
import { spellNames } from './assignments';

function write(outline: Outline): void {
  eachContext(outline, /[^\n]+/g, ({ start, end, slots }, line) => {
    if (/^\s*#/.test(line)) return spellInComment(outline, slots);
    const equals = line.includes('=') ? start + line.indexOf('=') : end;
    spellNames(outline, slotsIn(outline, start, equals));
    spellEach(outline, slotsIn(outline, equals, end), (value, slot) => {
      if (/[\0\r\n]/.test(value))
        outline.refuse(slot, 'it holds a line break or a NUL character', 'Encode it, as in {{base64 NAME}}.');
      return value;
    });
  });
}

/** For `docker --env-file` and kustomize, to which a value is the rest of its line, quotes and all. */
export const literalEnvFormat: Format = {
  label: 'a literal env file',
  needsLineFeed: true,
  claims: () => false,
  write,
};
