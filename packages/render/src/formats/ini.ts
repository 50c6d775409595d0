import type { Format } from '../outline/format';
import { spellEach, type Outline } from '../outline/outline';

function write(outline: Outline): void {
  spellEach(outline, outline.slots, (value, slot) => {
    if (/[\r\n]/.test(value)) outline.refuse(slot, 'it holds a line break');
    return value;
  });
}

export const iniFormat: Format = { label: 'an INI file', claims: (path) => /\.ini$/i.test(path), write };
