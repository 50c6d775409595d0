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
  encryptFor,
  layerFor,
  layersUnder,
  liesInList,
  modelUnderFlags,
  namesInLayer,
  noRecipients,
  pickedLayer,
  recipientsOf,
  rulesOfFlags,
  type LayerOptions,
} from './editing/choose-layer';
export { editProject, type Editing, type EditOptions, type EditReport, type FileEdit } from './editing/edit-project';
export {
  documentsOf,
  leavesOfFile,
  nameOfKeys,
  openModelFile,
  type ModelFile,
  type NamedPair,
} from './editing/model-file';
export {
  contentOfScalar,
  findWord,
  likelyPlaces,
  parserOfTarget,
  withoutRemarks,
  type ValuePlace,
} from './editing/places';
export { keysForNew, listAsJson, pathOfName, putValue, type NewValue } from './editing/put-value';
export { changedOutputs } from './editing/same-outputs';
export { readStored } from './git/blobs';
export { openPast, type Past, type Uncompared } from './git/past';
export { openIndex, type Index } from './git/staged';
export { isNoTemplate } from './inputs/editor-files';
export { InputWatcher } from './inputs/input-watcher';
export { ReadLog } from './inputs/inputs';
export { hasAccess, type Access, type Existing } from './machine/access';
export { isInside, realLocation, relativePath } from './machine/paths';
export { pathFault, STATE_DIR } from './machine/target-path';
export { between } from './masking/between';
export type { Mask } from './masking/mask';
export { secretsInRemark } from './masking/remarks';
export { searchFor, spellingsOfSecret } from './masking/search';
export { legacyHash } from './observe/baselines';
export { gitNoticesOf, raisesGitNotices, viewOf } from './observe/git-view';
export { diskLocator, type Locate } from './observe/locate';
export { withParts } from './observe/locate-parts';
export { mergeTest } from './observe/merged';
export type { OutputState } from './observe/note-hashes';
export { observe } from './observe/observe';
export { recallCleanRun, type Recalled } from './observe/recall';
export { rivalsOf } from './observe/rivals';
export { diffOf, driftProblem } from './plan/describe';
export { contentOf } from './plan/part-content';
export { makePlan, takenTarget, type Choices } from './plan/plan';
export { planAll, twoOutputs } from './plan/plan-all';
export type { ApplyReport, TargetReport } from './plan/report';
export { isChanged, type Step } from './plan/step';
export { reportIfUnchanged } from './plan/unchanged';
export {
  baseOf,
  fileOf,
  isOwnEntry,
  recordedConfigDir,
  statePath,
  targetRoot,
  withoutPrefix,
  withPrefix,
  type App,
  type Output,
} from './project/app';
export { placeApp } from './project/declared-apps';
export { setNamer } from './project/name-sets';
export type { ExtraLayer, ModelOptions, Options } from './project/options';
export { matrixValuesOf, nameOfOutput, outputsOf, type ChosenOutput } from './project/outputs';
export { ALLOW_COMMANDS, bareProject, resolveProject, type Project } from './project/project';
export { PROJECT_FILES } from './project/project-file';
export { modelInputs, readWatched } from './project/read-watched';
export { allCombinations, distinctRuleSets, layerRuleSets, pinnedRules, withDefaults } from './project/rule-sets';
export { labelOf, ruleSetKey, rulesFrom, ruleTexts } from './project/rule-text';
export { rulesAtHand, rulesOfCombination } from './project/run-rules';
export { unmetAndUnused, unusedSets } from './project/unmet-and-unused';
export { assignmentLines, environmentName, environmentOf, nameClashes, textOf } from './project/values/assignments';
export { describeSetting, leafVariables } from './project/values/leaves';
export { likelySecretNotices } from './project/values/likely-secrets';
export { isSecretWhole, leavesOf, readModel, readVariable, type Leaf } from './project/values/read-values';
export { openModel, openWorkspace, worthTelling, type Workspace } from './project/workspace';
export { isEdited, judgeDrift } from './record/drift';
export { COMMITTED, type CommittedEntry, type LocalEntry } from './record/format';
export { hashOf, sameBytes } from './record/hash';
export { filePathOf, isPartPath } from './record/owned';
export {
  configDirOf,
  knownOfFile,
  readRecord,
  recordedRules,
  recordFrom,
  type Known,
  type TargetRecord,
} from './record/record';
export { namesUsedIn, usesOf, type TemplateUse } from './uses/uses';
export { openForAllRules, optionalConfigDirs, type AllRulesOptions } from './wanted/all-rules';
export {
  openConfigDir,
  SETTINGS_FILES,
  settingsOfPaths,
  templateFile,
  type ConfigDir,
  type TemplateFile,
} from './wanted/config-dir';
export { configsThatTake, coverageOf, type Coverage } from './wanted/coverage';
export {
  differenceBetween,
  type Difference,
  type TargetChange,
  type VariableChange,
  type Viewpoint,
} from './wanted/difference';
export type { FileSettings } from './wanted/file-settings';
export { editorNamed, partReader, sharedText, soleDocument } from './wanted/parts/read-parts';
export { renderAll, type Progress } from './wanted/render-all';
export { inParts, renderTarget, renderText, type Target } from './wanted/target';
export { renderTargets, templatesByTarget } from './wanted/targets';
export { noticesOf, renderOutput, type Rendering } from './wanted/wanted';
export { applyIn, planAndReport, type ApplyHooks, type PlanChoices } from './write/apply';
export { carryOut } from './write/carry-out';
export { withTargetLock } from './write/target-lock';
export { Transaction, type FileChange } from './write/transaction';
