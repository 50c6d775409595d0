export { brokenByEdit } from './editing/broken-rules';
export {
  candidatesIn,
  likeness,
  occurrences,
  ownersIn,
  placeAround,
  scalarsOf,
  type Candidate,
  type Owners,
} from './editing/candidates';
export {
  layerFor,
  layersUnder,
  liesInList,
  modelUnderFlags,
  namesInLayer,
  pickedLayer,
  readThroughPrograms,
  rulesOfFlags,
  type LayerOptions,
} from './editing/choose-layer';
export type { FileEdit } from './editing/describe-changes';
export {
  appsToLock,
  editProject,
  leftOutAnywhere,
  type Editing,
  type EditOptions,
  type EditReport,
} from './editing/edit-project';
export { encryptFor } from './editing/encrypt-for';
export { keysForNew, keysOfValue, type ItemForm } from './editing/keys-in-file';
export type { Draft } from './editing/draft';
export {
  documentsOf,
  leavesOfFile,
  nameOfKeys,
  nameInLayer,
  openLayerFile,
  openModelFile,
  outsideOfLayer,
  type ModelFile,
  type NamedPair,
} from './editing/model-file';
export { listAsJson, NO_VALUE, pathOfName, putValues, type NewValue, type Putting } from './editing/put-value';
export { hasItemName, withoutName } from './editing/remove-name';
export { changedOutputs } from './editing/same-outputs';
export { sharersOf, sharingProblem } from './editing/shared-documents';
export type { Changes, LikeChanges } from './effects/changes';
export { effectsBetween, NO_EFFECTS, type Effects } from './effects/effects';
export { readStored } from './git/blobs';
export { askGit } from './git/standing';
export { absoluteHookPaths } from './git/hook-variables';
export { openPast, type Past, type Uncompared } from './git/past';
export { leftOutPaths } from './git/sparse';
export { openIndex, type Index } from './git/staged';
export { locationToWrite, withTextLinks } from './git/text-links';
export { isNoTemplate } from './inputs/editor-files';
export { InputWatcher } from './inputs/input-watcher';
export { hasAccess, type Access, type Existing } from './machine/access';
export type { Obstacle } from './machine/machine';
export { isOpenPipe, namedPipes } from './machine/pipes';
export { Inputs, type Input } from './inputs/inputs';
export { fileKey, withUnsaved, type OpenText, type OpenTexts } from './inputs/unsaved';
export { findUpward, isInside, pathKey, realLocation, relativePath, typedPathFrom } from './machine/paths';
export { existingFile } from './machine/survey';
export { pathFault, STATE_DIR } from './machine/target-path';
export { thisMachine } from './machine/this-machine';
export { between } from './masking/between';
export { secretSpansIn } from './masking/foreign';
export type { Mask } from './masking/mask';
export {
  contentOfScalar,
  findWord,
  keyBefore,
  likelyPlaces,
  parserOfTarget,
  withoutRemarks,
  type ValuePlace,
} from './masking/places';
export { redactorFor, type Redactor } from './masking/redactor';
export { secretsInRemark } from './masking/remarks';
export { searchFor, spellingsOfSecret } from './masking/search';
export { legacyHash } from './observe/baselines';
export { gitNoticesOf, raisesGitNotices, viewOf } from './observe/git-view';
export { contentOf, filesOf, locatorIn } from './observe/locate';
export { mergeTest } from './observe/merged';
export type { OutputState } from './observe/note-hashes';
export { observe } from './observe/observe';
export { recallCleanRun, type Recalled } from './observe/recall';
export { rivalsOf } from './observe/rivals';
export { hintForPath, pathsNamedBy } from './plan/accept';
export { claimsOf, makersOf, takenTarget, twoOutputs, type Claim } from './plan/claims';
export { diffOf } from './plan/diff';
export { driftProblem } from './plan/findings';
export { makePlan, type Choices } from './plan/plan';
export { planAll } from './plan/plan-all';
export type { ApplyReport, HostReport, TargetReport } from './plan/report';
export { isChanged, type Step } from './plan/step';
export { reportIfUnchanged } from './plan/unchanged';
export { looksRemote } from './project/address';
export {
  baseOf,
  fileOf,
  isOwnEntry,
  recordedConfigDir,
  remoteFlagOf,
  statePath,
  surveyorOf,
  targetRoot,
  withoutPrefix,
  withPrefix,
  type App,
  type Output,
  type Surveyor,
} from './project/app';
export { shownExpression } from './project/checks';
export { placeApp } from './project/declared-apps';
export type { GitSource } from './project/git-sources';
export { lockFileOf, lockText, type Pin } from './project/lock-file';
export { setNamer } from './project/name-sets';
export { givenRules, type ExtraLayer, type ModelOptions, type Options } from './project/options';
export { matrixOf, matrixValuesOf, nameOfOutput, outputsOf, type ChosenOutput } from './project/outputs';
export {
  ALLOW_COMMANDS,
  bareProject,
  baseApp,
  DEFAULT_CONFIG_DIR,
  leftOutApps,
  liesInProject,
  reachedApps,
  dirFlagsOf,
  projectFileIn,
  resolveProject,
  type Project,
} from './project/project';
export { PROJECT_FILES, projectKeysAt } from './project/project-file';
export { allCombinations, layerRuleSets, pinnedRules, withDefaults, withRequired } from './project/rule-sets';
export { isLikelyTypo, rulesAtHand, rulesOfCombination } from './project/run-rules';
export { describeUnknownKey, findKey, isKeyName } from './project/secret-settings';
export { unmetAndUnused, unusedSets } from './project/unmet-and-unused';
export { assignmentLines, environmentOf, nameClashes, textOf } from './project/values/assignments';
export { describeSetting, leafVariables } from './project/values/leaves';
export { likelySecretNotices } from './project/values/likely-secrets';
export { describeOperand, operandsOf } from './project/values/operands';
export { isSecretWhole, leavesOf, readModel, readVariable, type Leaf } from './project/values/read-values';
export { sideBySide } from './project/visits';
export { openModel, openWorkspace, worthTelling, type Workspace } from './project/workspace';
export { dueNotices, leftIn } from './record/due';
export { isEdited, judgeDrift, type Verdict } from './record/drift';
export { COMMITTED, type CommittedEntry, type LocalEntry } from './record/format';
export { hashOf, sameBytes } from './record/hash';
export type { KeyValue } from './record/key-value';
export { isPart, ownedKey, OwnedMap, wholeFile, type Owned, type Part } from './record/owned';
export {
  isAppliedHere,
  knownOfFile,
  originOf,
  readRecord,
  recordedFiles,
  recordedRules,
  RECORD_FILES,
  recordIn,
  type Known,
  type TargetRecord,
} from './record/record';
export { doubtfulEntries, impossibleEntries, refusalsToEncrypt } from './secrets/entry-checks';
export { plainSecretNotice, staleNotices, staleReaders, staleRecipients } from './secrets/notices';
export { keysFor, recipientsOf } from './secrets/recipients';
export { encryptedIn, plainSecretsIn, storedInFile, type Storage, type StoredSecret } from './secrets/stored';
export { areAcross, hiddenByWiderKeys } from './secrets/wider-keys';
export { textsIn, usesInConfigDir, type ConfigUse } from './uses/config-uses';
export { deprecatedUses, deprecationNotices } from './uses/deprecated';
export { influencesIn } from './uses/influence';
export { placesOfUses, UseIndex, type TemplateUse, type Users } from './uses/use-index';
export { configDirsOf, openForAllRules, optionalConfigDirs, type AllRulesOptions } from './wanted/all-rules';
export {
  openConfigDir,
  SETTINGS_FILES,
  settingsOfPaths,
  templateFile,
  type ConfigDir,
  type TemplateFile,
} from './templates/config-dir';
export { configsThatTake, coverageOf, everyRuleSet } from './wanted/coverage';
export { differenceBetween, type Difference } from './wanted/difference';
export { FILE_KEYS, type FileSettings } from './templates/file-settings';
export { editorNamed, partReader, sharedText, soleDocument } from './wanted/parts/read-parts';
export { renderAll, renderReached, type Progress } from './wanted/render-all';
export { formatOfTemplate, inParts, renderTarget, renderText, type Renderer, type Target } from './wanted/target';
export { renderTargets, templatesByTarget } from './wanted/targets';
export { noticesOf, renderOutput, type Rendering } from './wanted/wanted';
export { applyIn } from './write/apply';
export type { FileChange } from './write/file-change';
export { changeTogether, clearDeadClaims, takeBackUnfinished } from './write/joint-edit';
export { planAndReport, type PlanChoices } from './write/prepare';
export { withTargetLocks } from './write/target-lock';
export { recordFound, recordWith } from './write/record-found';
export { isWanted } from './wanted/when';
export type { ApplyHooks } from './write/under-locks';
