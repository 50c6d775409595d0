import { failure, groupsOf, type NonEmpty, once, type Problem, type Result, success } from '@overmodel/text';
import { leftOutPaths } from '../git/sparse';
import { textLinksAround } from '../git/text-links';
import type { AccountKind, Obstacle, Question, Survey } from '../machine/machine';
import { type App, recordedConfigDir, type Surveyor, surveyorOf } from '../project/app';
import { leftOutTemplates } from '../project/left-out';
import { sideBySide } from '../project/visits';
import { OwnedMap } from '../record/owned';
import { RECORD_FILES, recordedFiles, recordIn, type TargetRecord } from '../record/record';
import { stateDirIn } from '../record/state-dir';
import { inParts, type Target } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';
import { baselinesFor } from './baselines';
import { convertedTargets } from './converted';
import { formerAppsIn } from './former-apps';
import { templatesRootOf } from './git-view';
import { locatorIn } from './locate';
import type { OnDisk, Situation } from './on-disk';
import { rivalsOf } from './rivals';

/** All that has to be known of the machine for what these outputs want. */
function questionFor(renderings: readonly Rendering[]): Question {
  const targets = renderings.flatMap(({ wanted }) => wanted.targets);
  const folders = renderings.flatMap(({ wanted }) => wanted.folders);
  const settings = [...targets.map(({ template }) => template.settings), ...folders.map((folder) => folder.settings)];
  const namesOf = (kind: AccountKind): string[] => settings.flatMap((one) => one[kind] ?? []);
  return {
    files: [...new Set(targets.map(({ path }) => path))],
    folders: folders.map(({ path }) => path),
    accounts: { owner: namesOf('owner'), group: namesOf('group') },
  };
}

/** It asks again only if the record has files that no template makes. */
function withRecordedFiles(survey: Survey, record: TargetRecord, ask: Surveyor): Survey {
  const others = [...recordedFiles(record)].filter((path) => !survey.files.has(path));
  if (!others.length) return survey;
  return { ...survey, files: new Map([...survey.files, ...ask({ files: others }).files]) };
}

/** A file that holds the user's own lines would be made anew without them, if a sparse checkout hides it. */
function withLeftOut(survey: Survey, targets: readonly Target[]): Survey {
  const missing = targets.flatMap(({ path, template: { settings } }) => {
    const found = survey.files.get(path);
    const isShared = (settings.own ?? 'file') !== 'file' || settings.overwrite === false;
    return isShared && found?.ok && !found.value.existing ? path : [];
  });
  const obstacle = failure<Obstacle>({ code: 'not-checked-out', fault: 'is left out by the sparse checkout' });
  const hidden = Array.from(leftOutPaths(survey.root, missing), (path) => [path, obstacle] as const);
  return hidden.length ? { ...survey, files: new Map([...survey.files, ...hidden]) } : survey;
}

/** To write over a symlink that git has checked out as text would commit a link to nowhere. */
function withoutTextLinks(survey: Survey): Survey {
  const links = new Set(textLinksAround(survey.root));
  if (!links.size) return survey;
  const fault = 'is a symlink that git has checked out as text, since core.symlinks is off';
  const files = Array.from(survey.files, ([path, found]) => {
    const isLink = found.ok && links.has(found.value.location);
    return [
      path,
      isLink ? failure<Obstacle>({ code: 'unreadable', fault, hint: 'Turn that on, and check it out again.' }) : found,
    ] as const;
  });
  return { ...survey, files: new Map(files) };
}

/** What the outputs of one target dir share. */
interface Dir extends Pick<OnDisk, 'formerApps'> {
  readonly survey: Survey;
  readonly record: TargetRecord;
}

function dirOf(rendering: Rendering, survey: Survey, record: TargetRecord, ask: Surveyor): Dir {
  return { survey: withRecordedFiles(survey, record, ask), record, formerApps: formerAppsIn(rendering, record) };
}

function onDiskIn({ survey, record, formerApps }: Dir, rendering: Rendering): OnDisk {
  const { root, spots, accounts } = survey;
  const { app } = rendering.config;
  const targets = new OwnedMap(inParts(rendering.wanted.targets).map((target) => [target.owned, target]));
  const locate = locatorIn(withLeftOut(survey, rendering.wanted.targets), record, targets);
  const files = new OwnedMap(targets.keys().map((owned) => [owned, locate(owned)]));
  for (const owned of record.known.keys()) if (!files.has(owned)) files.set(owned, locate(owned));
  const templatesRoot = templatesRootOf(app);
  return {
    host: app.address?.destination,
    root,
    configDir: recordedConfigDir(app, root),
    templatesRoot,
    files,
    converted: convertedTargets(rendering, { root, templatesRoot, files }),
    folders: spots,
    baselines: baselinesFor(rendering, record, files, targets),
    rivals: rivalsOf(rendering, record),
    formerApps,
    leftOutTemplates: once(() => leftOutTemplates(rendering.workspace.files, app)),
    secretMode: rendering.workspace.project.secrets.mode,
    accounts,
  };
}

/** Reads all that a plan depends on, beside the record. `ask` may answer from git's index. */
export function observe(rendering: Rendering, record: TargetRecord, ask = surveyorOf(rendering.config.app)): OnDisk {
  return onDiskIn(dirOf(rendering, ask(questionFor([rendering])), record, ask), rendering);
}

/** The same for the outputs of a run, with their records. Each target dir is read in one batch. */
export function observeAll(renderings: readonly Rendering[]): Result<Situation[], Problem[]> {
  const appOf = ([{ config }]: NonEmpty<Rendering>): App => config.app;
  const question = (sharing: readonly Rendering[]): Question => ({ ...questionFor(sharing), state: RECORD_FILES });
  function visit(sharing: NonEmpty<Rendering>): Dir {
    const ask = surveyorOf(appOf(sharing));
    const survey = ask(question(sharing));
    return dirOf(sharing[0], withoutTextLinks(survey), recordIn(stateDirIn(appOf(sharing), survey, RECORD_FILES)), ask);
  }
  const keyOf = ({ config: { app } }: Rendering): string => `${app.targetDir}\0${app.declared?.sudo === true}`;
  const groups = groupsOf(renderings, keyOf);
  const read = sideBySide(groups, { appOf, question, visit });
  const damage = read.flatMap((dir) => (dir.ok ? dir.value.record.problems : dir.error));
  if (damage.length) return failure(damage);
  const dirs = new Map(groups.map(([first], at) => [keyOf(first), read[at]]));
  return success(
    renderings.flatMap((rendering) => {
      const dir = dirs.get(keyOf(rendering));
      return dir?.ok
        ? { wanted: rendering.wanted, record: dir.value.record, disk: onDiskIn(dir.value, rendering) }
        : [];
    }),
  );
}
