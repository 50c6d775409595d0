export { encrypt } from './age';
export { openCatalog, type Catalog, type GivenLayer } from './catalog';
export { causeOf, diskFiles, errorCode, type Content, type Entry, type Files } from './files';
export { fromPlain, textPair, type Node, type Pair } from './formats/node';
export { readDocuments } from './formats/read';
export { combinationsOf } from './layers/combinations';
export { describeRules, isSensitiveDir, type Rule } from './layers/find';
export { chooseRules, inDeclaredOrder, spellRules, type Environment, type RuleDeclaration } from './layers/rules';
export { childProcess } from './libraries';
export { buildModel, checkRequired, knownSecrets, type Model, type ModelOptions } from './model';
export { openSources, type Sources } from './sources';
export { toJavaScript } from './variables/constraints';
export type { Variable } from './variables/merge';
export {
  choiceKey,
  COMMAND_KEY,
  ENV_KEY,
  FLAG_KEY,
  hintFor,
  listKey,
  METADATA_KEYS,
  textKey,
  type KeyReader,
  type Metadata,
} from './variables/metadata';
export { environmentOverride } from './variables/own-value';
export { isEncrypted, isMarkedSecret, namesSecret } from './variables/secrecy';
export { describePlace, placeOfSetting, spellsGroup, type Setting } from './variables/settings';
export { byCodePoint, isFolder, joinPath, walk } from './walk';
