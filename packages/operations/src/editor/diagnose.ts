// A project's problems: all of them as `validate` has them, or at once those of one file.
import {
  configsThatTake,
  fileKey,
  Inputs,
  readVariable,
  renderTargets,
  withUnsaved,
  type Input,
  type OpenText,
} from '@overmodel/core';
import { becomePassive, givesValue, type Layer, type Parses } from '@overmodel/model';
import { conclude, type Notice, type Problem } from '@overmodel/text';
import { validate } from '../validate/validate';
import { marked, type MarkedFile } from './marks';
import { withOnly } from './names';
import type { Role, View } from './view';

/** Plain data, so that another thread can work on it. */
export interface DiagnosisRequest {
  readonly folder: string;
  readonly projectFile: string;
  readonly texts: readonly OpenText[];
}

export interface Diagnosis {
  readonly files: readonly MarkedFile[];
  /** What was read from the disk. */
  readonly inputs: readonly Input[];
}

/** Of the project that was validated last. */
let kept: { readonly folder: string; readonly parses: Parses } | undefined;

/** `onStep` may throw to give it up. */
export function diagnose({ folder, projectFile, texts }: DiagnosisRequest, onStep: () => void): Diagnosis {
  becomePassive();
  if (kept?.folder !== folder) kept = { folder, parses: new Map() };
  const disk = new Inputs(folder, process.env);
  const files = withUnsaved(disk.files, new Map(texts.map((one) => [fileKey(one.path), one])));
  const { problems, notices } = validate({
    cwd: folder,
    files,
    parses: kept.parses,
    atEachPlace: true,
    onProgress: onStep,
  });
  return { files: marked(files, projectFile, [...problems, ...notices]), inputs: disk.list() };
}

interface Found {
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}

/** Under the rules whose models are at hand. */
function inTemplate(view: View, file: string): Found[] {
  const [first] = view.combinations();
  const models = view.modelsAtHand().length || !first ? view.modelsAtHand() : [view.modelUnder(first.rules)];
  return models.flatMap((model) =>
    configsThatTake(view.workspace, withOnly(view, file), model.rules).map((config) => {
      const { problems, notices, targets } = renderTargets({ config, model });
      return { problems, notices: [...notices, ...targets.flatMap((target) => target.notices)] };
    }),
  );
}

/** Under the first rules that select it. */
function inLayer(view: View, layer: Layer): Found[] {
  const rules = view.combinations().find(({ layers }) => layers.some(({ file }) => file === layer.file))?.rules;
  if (!rules) return [];
  const model = view.plainModelUnder(rules);
  const settings = view.workspace.catalog.read(layer).documents.flatMap((document) => document.settings);
  const ofValues = settings.filter(givesValue).flatMap(({ name }) => {
    const data = readVariable(model, name);
    return data.kind === 'failed' ? data.problems.filter(({ code }) => code !== 'no-value') : [];
  });
  return [{ problems: [...model.problems, ...ofValues], notices: model.layerNotices }];
}

/** What can be said of one file without merging or rendering all the others. */
export function diagnoseFile(view: View, role: Role): Found {
  const { project } = view.workspace;
  const found = role.kind === 'layer' ? inLayer(view, role.layer) : inTemplate(view, role.file);
  const isOwn = ({ file }: Problem | Notice): boolean => file === role.file;
  return conclude(found.flatMap(({ problems }) => problems).filter(isOwn), project, {
    shown: found.flatMap(({ notices }) => notices).filter(isOwn),
  });
}
