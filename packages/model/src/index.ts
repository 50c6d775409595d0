export { openCatalog, type Catalog, type Parses } from './catalog/catalog';
export { ownRulesOf, whenOf } from './catalog/document-rules';
export { environmentName, variablesByEnvName, type EnvPrefix } from './catalog/env-prefix';
export { buildModel, type Model, type ModelUse } from './catalog/model';
export { runChecks, type FailedCheck } from './checks/run-checks';
export { judgeCondition, readCondition, soleNameOf } from './expressions/condition';
export { lookUpOperand } from './expressions/evaluate';
export { undeclaredIn } from './expressions/operands';
export { placeInFile, spanInFile } from './documents/in-file';
export { diskFiles, forgetNamedPipes, type Content, type Entry, type Files } from './files/files';
export { parserFor, readDocuments, readText } from './documents/read-documents';
export { globMatcher } from './files/glob';
export { absentSubmodule, isAbsentSubmodule, isFolder, isOfFileManager, joinPath, walk } from './files/walk';
export { knownSecrets, secretsAtHand } from './inspect/known-secrets';
export { modelNotices } from './inspect/notices';
export { checkRequired } from './inspect/required';
export { secretAnywhereIn, type SecretAnywhere } from './inspect/secret-anywhere';
export { encrypt, type EncryptFailure } from './keys/encrypt';
export { countOfReaders, readersOfMessage } from './keys/message';
export {
  areSameReaders,
  keyOfReaders,
  namesOfReaders,
  PUBLIC_KEY_HINT,
  readPublicKey,
  type PublicKey,
  type Reader,
} from './keys/public-key';
export { combinationsOf } from './layers/combinations';
export {
  agreesWith,
  declarationOf,
  inDeclaredOrder,
  isInForce,
  isMultiple,
  joinValues,
  splitAtCommas,
  lineageOf,
  splitRules,
  type Declared,
  type Implication,
  type RuleDeclaration,
} from './layers/declaration';
export { baseOfEntry, entryUnder, rulesOfEntry, type EntryOptions, type ModelDir } from './layers/entry';
export { exclusionOf, isSensitiveEntry, layerOfFile, SENSITIVE } from './layers/file-layer';
export { findLayers } from './layers/find';
export {
  implicationOf,
  implyingNames,
  inOrderOfImplying,
  namesImpliedBy,
  settleRules,
  withImplied,
  withoutImplied,
} from './layers/implied';
export { isConditional, type Layer } from './layers/layer';
export { mayBeSelected, nearestHolding, selectLayers } from './layers/precedence';
export {
  describeRules,
  distinctRuleSets,
  everyCombination,
  givesRule,
  hasAllRules,
  hasRule,
  haveSameRules,
  joinRules,
  ruleFlags,
  ruleSetKey,
  rulesFrom,
  ruleTexts,
  unorderedKey,
  valueOfRule,
  type Rule,
  type RuleSet,
} from './layers/rule-set';
export { chooseRules, valueProblems, type ChosenRules } from './layers/rules';
export { clashProblem, knownRules, spellRules, spellTyped, withContinued } from './layers/spelling';
export { finalAround, finalProblem } from './merge/finals';
export { fieldOfNode } from './merge/named-items';
export { inherited, isDeclaredOpen, isEncrypted } from './merge/secrecy';
export { replyParser, type Merged, type Variable } from './merge/variable';
export { toJavaScript } from './metadata/constraints';
export {
  choiceKey,
  COMMAND_KEY,
  ENV_KEY,
  FLAG_KEY,
  hintFor,
  listKey,
  readerOf,
  textKey,
  type KeyReader,
  type KeyTable,
} from './metadata/key-readers';
export { METADATA_KEYS, NEWEST_KEYS, type Metadata } from './metadata/metadata';
export { splitList, typeScriptOf } from './metadata/value-types';
export { withIndexes } from './resolve/look-up';
export { environmentOverride, type StandIns } from './resolve/resolution';
export { isStandIn } from './resolve/stand-ins';
export { namesSecret, wordsOfName } from './secrets/names';
export {
  finderOf,
  isDistinctive,
  isHarmless,
  isNamedSecret,
  isPlaceholder,
  looksRandom,
  secretPartsOf,
} from './secrets/values';
export type { Findings } from './settings/annotations';
export { escapedDotHint, escapedDotNotices } from './settings/escaped-dot';
export { isAtOrBelow, isIndex, nameBelow, namesAbove, splitKey } from './names/key-path';
export { select, selectorOf, uptoSelector, withBrackets, type FieldReader } from './settings/selector';
export { givesValue, placeOfSetting, spellsGroup, type Annotation, type Setting } from './settings/setting';
export { maybeSops, readersOfSopsFile } from './sops/sops-file';
export { SEALED } from './sops/sops-layer';
export type { Outside } from './outside/outside';
export { liesInFolders, ownProgram } from './outside/find-program';
export {
  childProcess,
  inTemporaryFolder,
  runToEnd,
  spawnProgram,
  spawnProgramSync,
  type Environment,
  type Feed,
} from './outside/programs';
export { becomePassive, isPassive } from './outside/passive';
export { serveJobs, threadFor } from './outside/thread';
export { plaintextOf } from './sources/fetched';
export { openSources, type Sources } from './sources/sources';
export { allSettingsOf } from './uses/all-settings';
export { usesInExpression } from './uses/expression-uses';
export { usesInLayers, type LayerUse, type LayerUses } from './uses/layer-uses';
export { ModelNames } from './uses/model-names';
export { dependsOn, mentionOfName, namesReadBy, useOf, type InExpression, type Use, type UsePlace } from './uses/use';
