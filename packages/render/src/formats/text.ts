import type { Format } from '../outline/format';
import { spellEach } from '../outline/outline';

export const textFormat: Format = {
  label: 'plain text',
  claims: () => true,
  write: (outline) => spellEach(outline, outline.slots),
  spaceSeparates: true,
};
