import { foreignIniEditor } from '@overmodel/text';
import { spellEach, type Format, type Outline } from '../../outline/outline';
import { lineBefore, remarkOnReader } from '../../outline/sparing';

function write(outline: Outline): void {
  spellEach(outline, outline.slots, (value, slot) => {
    if (/[\r\n]/.test(value)) outline.refuse(slot, 'it holds a line break');
    if (/[;%"]/.test(value) && !/^\s*[;#]/.test(lineBefore(outline, slot))) {
      remarkOnReader(
        outline,
        slot,
        'it holds a ;, % or ", which INI readers take differently',
        '`ini-php`, `ini-git`, `ini-python` or `ini`',
      );
    }
    return value;
  });
}

export const iniFormat: Format = {
  label: 'an INI file',
  foldsLineEnds: true,
  layout: 'ini',
  editor: foreignIniEditor,
  comment: ';',
  claims: (path) => /\.ini$/i.test(path),
  write,
};
