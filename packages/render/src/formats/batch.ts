// Windows' cmd.exe. It fills in %NAME% first, and then reads ^ and the operators outside double quotes.
import { followsBackslash, type Format, type Outline } from '../outline/outline';
import type { Slot } from '../outline/segment';
import { leaveAlone, lineAfter, lineBefore, remarkOnPlace } from '../outline/sparing';

const COMMENT = /^[\s@]*(?:rem\s|::)/i;
/** The rest of such a command is its text. */
const TAKES_TEXT = /(?:^|[&(@)]|\b(?:else|do)\s|^\s*if\s.*\s)\s*(?:set\s+(?!\/a)[^=]*=|echo[\s.:(])(?:[^&|<>^]|\^.)*$/i;
/** These read their arguments a second time. */
const READS_AGAIN = /(?:^|[\s&(@])(?:call|cmd(?:\.exe)?|for\s+\/f)\s|(?<![|^])\|(?!\|)/i;
/** The author may mean these for cmd. */
const OWN_SYNTAX = /%(?:[A-Za-z_][^%\s]*%|~[a-z]*\d|%|[\d*]$)|\^[&|<>^()!]/;

const withPercents = (text: string): string => text.replaceAll('%', '%%');
const withCarets = (text: string, inBlock = false): string =>
  withPercents(text).replace(inBlock ? /[\^&|<>)]/g : /[\^&|<>]/g, '^$&');
const outsideQuotes = (text: string): string => text.replace(/\^.|"[^"]*"?/g, '');

/** For each slot, whether an open parenthesis before it would take a `)` for its end. */
function blocksOf({ text, mark }: Outline): boolean[] {
  let depth = 0;
  return text.split('\n').flatMap((line) => {
    const code = COMMENT.test(line) ? '' : outsideQuotes(line).trim();
    const inBlock = depth > 0 || /^@?(?:if\s.*|for\s.*|)\(/i.test(code);
    if (code.startsWith(')')) depth = Math.max(0, depth - 1);
    if (code.endsWith('(') && !/^@?echo\($/i.test(code)) depth++;
    return Array<boolean>(line.split(mark).length - 1).fill(inBlock);
  });
}

/** What the lines of a file say of all of it. */
interface Script {
  readonly isDelayed: boolean;
  readonly setsCodePage: boolean;
  /** It starts as a comment of PowerShell, and has a script of that further down. */
  readonly isMixed: boolean;
}

/** Why no escape is sure to serve, if so. It completes "it stands". */
function doubtAbout(text: string, { value }: Slot, line: string, { isDelayed, isMixed }: Script): string | undefined {
  if (/[\r\n\x1a]/.test(text)) return 'in a batch file, and has a line break';
  if (isMixed && /[%^&|<>$`'"]/.test(text)) return 'in a file that both cmd and PowerShell read';
  if (isDelayed && (text.includes('!') || (text.includes('^') && line.includes('!'))))
    return 'in a batch file with delayed expansion, which reads ! and ^ again';
  if (text.split('"').length % 2 === 0 || (text.includes('"') && /[\^&|<>]/.test(text)))
    return 'in a batch file, where its quote changes how the line is read';
  if (!value.secret && OWN_SYNTAX.test(text)) return "in a batch file, which reads some of it as cmd's own syntax";
  if (/[%^&|<>]/.test(text) && READS_AGAIN.test(outsideQuotes(line))) return 'in a command that cmd reads twice';
  return undefined;
}

/** `start` is the line up to the value's end. */
function doubtAtEdge(start: string, after: string, isQuotedArgument: boolean): string | undefined {
  if (/[\s=,;]\d$/.test(start) && /^[<>]/.test(after)) return 'right before a redirection, which takes its digit';
  const escapesQuote = isQuotedArgument && after.startsWith('"') && followsBackslash(start, start.length);
  return escapesQuote && !/^[\s@]*(?:if|cd|md|mkdir|pushd)\s/i.test(start)
    ? 'before a quote, which its last backslash escapes for most programs'
    : undefined;
}

function spell(outline: Outline, slot: Slot, script: Script, inBlock: boolean): void {
  const [before, after, text] = [lineBefore(outline, slot), lineAfter(outline, slot), outline.textOf(slot)];
  leaveAlone(outline, [slot]);
  if (COMMENT.test(before) && !/[\r\n]|%~/.test(text)) return;
  if (!script.setsCodePage && /[^\0-\x7f]/.test(text))
    remarkOnPlace(
      outline,
      slot,
      'in a batch file without `chcp 65001`, and is not ASCII',
      'Start the file with: chcp 65001',
    );
  const doubt = doubtAbout(text, slot, before + outline.mark + after, script);
  if (doubt) return remarkOnPlace(outline, slot, doubt);
  // It names a variable, as in %{{name}}%.
  if (/(?<!%)%$/.test(before) && after.startsWith('%')) return;
  const inQuotes = before.replace(/\^.|"[^"]*"/g, '').includes('"');
  const isText = TAKES_TEXT.test(before.replace(/"[^"]*"/g, '""'));
  const edge = doubtAtEdge(before + text, after, inQuotes && !isText);
  if (edge) remarkOnPlace(outline, slot, edge);
  if (inQuotes) slot.text = withPercents(text);
  else if (isText) slot.text = withCarets(text, inBlock);
  else if (/[%^&|<>]/.test(text) || (inBlock && text.includes(')')))
    remarkOnPlace(outline, slot, 'outside quotes in a command of a batch file');
}

function write(outline: Outline): void {
  const { text, slots } = outline;
  const script = {
    isMixed: /^\s*<# :/.test(text),
    isDelayed: /enabledelayedexpansion/i.test(text),
    setsCodePage: /\bchcp(?:\.com)?\s+\S/i.test(text),
  };
  const blocks = blocksOf(outline);
  slots.forEach((slot, index) => spell(outline, slot, script, blocks[index] ?? false));
}

export const batchFormat: Format = {
  label: 'a batch file',
  claims: (path) => /\.(?:bat|cmd)$/i.test(path),
  write,
  sparing: true,
  spaceSeparates: true,
  needsLineFeed: true,
  foldsLineEnds: true,
  isFragment: () => false,
  samples: ['set k={{v}}', '"{{v}}"', '{{v}}'],
  escapedForms: (text) => [withPercents(text), withCarets(text), withCarets(text, true)],
};
