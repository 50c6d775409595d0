export type { Partials } from './draft/run';
export { lookUpInScope, loopMembers, turnsOver, type Scope } from './draft/scope';
export { toJson } from './formats/json';
export { escapePropertyKey } from './formats/properties';
export { FORMAT_NAMES, formatOf, FORMATS, type FormatName } from './formats/table';
export { toYaml } from './formats/yaml/serialize';
export { HELPERS, NEWEST_HELPERS } from './helpers/table';
export { capitalized } from './helpers/text';
export { loopScope, meaningsOf, type DeclaredNames, type Meaning, type StaticScope } from './mentions/meanings';
export { mentionsIn, spellingOf, type Mention, type Reach } from './mentions/mentions';
export { bareMember } from './outline/bare';
export type { Segment } from './outline/segment';
export { render, soleBytes, type Rendered } from './render';
export { escapedForms, spellingsIn } from './spellings';
export { dottedName } from './syntax/names';
export {
  BLOCKS,
  mayHoldTags,
  namesVariable,
  quoteDelimiters,
  scan,
  SYNTAXES,
  type Syntax,
  type Tag,
} from './syntax/scan';
export { compile, programOf, type Template } from './syntax/template';
export { dataOf, mapScalars, problemsOf, readWhole } from './values/data';
export {
  isTrue,
  isValue,
  nullIn,
  orBinary,
  parseBoolean,
  scalar,
  type Absent,
  type Data,
  type Failed,
  type Found,
  type List,
  type Lookup,
  type Member,
  type Scalar,
  type Typing,
  type Value,
} from './values/value';
