import { warning } from '@overmodel/text';
import { report } from '../draft/draft';
import type { Outline } from '../outline/outline';
import { lineAfter, lineBefore } from '../outline/sparing';
import type { Assembly } from './make-outline';

const USER_START = /[a-z][\w+.-]*:\/\/([^\s/?#@"'<>]*)$/i;
const USER_END = /^([^\s/?#@"'<>]*)@(?!sha256:)/;

/** Tells of a value that stands in the user or password of a URL, and would end that part early. */
export function checkUrls({ draft }: Assembly, outline: Outline): void {
  if (!outline.text.includes('://') || !outline.text.includes('@')) return;
  for (const slot of outline.slots) {
    const { value, source, from } = slot;
    if (value.kind !== 'scalar' || !/[/?#@]/.test(value.text)) continue;
    const [before, after] = [
      USER_START.exec(lineBefore(outline, slot).slice(-300))?.[1],
      USER_END.exec(lineAfter(outline, slot))?.[1],
    ];
    // Without a colon or a secret, this may be a host and a path before `@version`.
    if (before === undefined || after === undefined || !(value.secret || `${before}${after}`.includes(':'))) continue;
    const name = value.name || 'This value';
    const hint = `Write it as {{urlencode ${value.name || 'NAME'}}}.`;
    if (/[/?#]/.test(value.text))
      report(
        draft,
        source,
        from,
        warning('url-host', `${name} changes the host of the URL that it is put into`, { hint, variable: value.name }),
      );
    else
      outline.remark(
        slot,
        'url-user',
        `${name} is put into a URL in which some readers would take a part of it for the host`,
        hint,
      );
  }
}
