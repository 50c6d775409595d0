export { getOrAdd, once } from './collections/memo';
export { groupsOf, isNonEmpty, lastOf, type NonEmpty } from './collections/non-empty';
export { byCodePoint, partitionPoint } from './collections/sorted';
export { changesBetween, firstWord, formatHunks, indexes, linesOf, type Change } from './diff/line-diff';
export { mergeLines } from './diff/line-merge';
export {
  flatDocument,
  lineCounter,
  NOWHERE,
  textPair,
  type ListNode,
  type MapNode,
  type Node,
  type Pair,
  type ScalarNode,
} from './documents/node';
export { parseDocuments, type Doubt, type Flaw, type Parser } from './documents/parser';
export { fromPlain, toPlain } from './documents/plain-data';
export { editDocument } from './editors/edit';
export type { Editor, KeyEdit, Spelled } from './editors/editor';
export { envEditor, foreignEnvEditor, foreignPropertiesEditor, propertiesEditor } from './editors/flat-editors';
export { foreignIniEditor, iniEditor } from './editors/ini-editor';
export { fieldOf, isItemKey, itemKey, itemOfKey, itemsNamed, labelOfKeys } from './editors/item-keys';
export { jsonEditor } from './editors/json-editor';
export { isTextEitherWay, looksTyped, meaningOf, meaningOfScalar, printedWith } from './editors/meaning';
export {
  chainTo,
  extentOf,
  itemPair,
  leafPairs,
  membersOfNode,
  pairAt,
  pairsByKey,
  type LeafPair,
} from './editors/paths';
export { dottedToml, tomlEditor } from './editors/toml-editor';
export { xmlEditor } from './editors/xml-editor';
export { yamlEditor } from './editors/yaml-editor';
export { columnOf, isAtColumnOfKey } from './editors/yaml-layout';
export { blockLinesOf, blockList, inFlow, yamlText } from './editors/yaml-spelling';
export { leavesOfEntry, type Entry, type Layout, type LayoutKind } from './entries/entry';
export { commaAfter, endOfOwnLine, linesOfEntry, startOfOwnLines } from './entries/extent';
export { layoutOf } from './entries/layout';
export { cutComment, cutMembers, leaveOut, spansOfCuts, type Cuts } from './entries/leave-out';
export { envParser, lenientEnvParser } from './parsers/env';
export { jsonFlaw, jsonParser, parseStrictJson } from './parsers/json/json';
export { json5Parser } from './parsers/json5';
export { relaxedKey } from './parsers/spring-documents';
export { parserOf } from './parsers/table';
export { isTomlValue, tomlFlaw } from './parsers/toml/toml';
export { xmlFlaw } from './parsers/xml';
export { TEXT_KEY } from './parsers/xml-elements';
export { withoutBareBraces } from './parsers/yaml/braces';
export { jsYaml, yamlEvents } from './parsers/yaml/events';
export { isPlainScalar, isPlainString, YAML_UNPRINTABLE, yamlNumber } from './parsers/yaml/plain';
export { ansibleYamlParser, taggedYamlParser, unmergedYamlParser, yamlParser } from './parsers/yaml/yaml';
export { NOTICE_CODES, type NoticeCode, type ProblemCode } from './problems/codes';
export { encodingDoubt, pasteDamageNear } from './problems/damage';
export { LIMITS, PAST } from './problems/limits';
export { nearest, suggest } from './problems/nearest';
export { placeholderIn, placeholderProblem } from './problems/placeholders';
export {
  distinct,
  error,
  isError,
  lacksKey,
  manageable,
  notice,
  problemKey,
  warning,
  type Finding,
  type Notice,
  type Problem,
} from './problems/problem';
export { allOf, failure, success, type Result } from './problems/result';
export { causeOf, errorCode } from './problems/system-errors';
export { labelOf, plural, someOf, validOne } from './problems/wording';
export { htmlText, markdownFence, markdownTable, markdownText, markdownValue } from './report/markdown';
export { formatProblem, indentedLines, NO_PAINT, paintDiff, printable, type Paint } from './report/problem-text';
export {
  conclude,
  DEFAULT_POLICY,
  isRaised,
  NOTICE_LEVELS,
  withErrors,
  type Notices,
  type Policy,
  type Report,
  type TextReport,
} from './report/report';
export { asTyped, shellWord } from './report/shell-word';
export { asBuffer, canEncode, decode, encode, type Decoded, type Encoding } from './source/encoding';
export {
  escapeDoubleQuoted,
  escapeJson,
  literally,
  percentEscape,
  unicodeEscape,
  urlEncoded,
  xmlEscape,
} from './source/escapes';
export { indentAt, indented, lineEndOf, lineStartOf, outdented, startsLine } from './source/lines';
export { describePlace, lineStartsOf, offsetsOf, placeOf, type Place, type Source, type Span } from './source/place';
export { insertAt, lineEndIn, spliced, without, withSplices, type Splice } from './source/splice';
