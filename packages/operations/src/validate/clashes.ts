import {
  configDirOf,
  gitNoticesOf,
  inParts,
  nameOfOutput,
  readRecord,
  recordedConfigDir,
  rivalsOf,
  takenTarget,
  twoOutputs,
  type App,
  type Output,
  type Rendering,
  type Target,
  type TargetRecord,
  type Workspace,
} from '@overmodel/core';
import { joinPath, type Findings } from '@overmodel/model';
import { getOrAdd, notice, type Notice } from '@overmodel/text';

interface Owner {
  readonly output: Output;
  readonly target: Target;
}

/** Finds what is wrong between config dirs, and between them and git. Each target is looked at once, under the first rules that make it. */
export function trackTargets(
  { project, options }: Workspace,
  findings: Findings,
): (renderings: readonly Rendering[]) => void {
  const records = new Map<string, TargetRecord>();
  const recordOf = (app: App): TargetRecord => getOrAdd(records, app.targetDir, () => readRecord(app));
  const seen = new Set<string>();

  /** Several config dirs may each be applied in a folder of its own, so only the record proves a clash. */
  function isAppliedHere(app: App): boolean {
    const own = recordedConfigDir(app);
    return (
      options.targetDir !== undefined || [...recordOf(app).known.values()].some((known) => configDirOf(known) === own)
    );
  }

  /** The outputs of a matrix all exist at once, whatever their rules. */
  const ofMatrices = new Map<string, Owner>();

  return (renderings) => {
    const owners = new Map<string, Owner>();
    for (const rendering of renderings) {
      const { app } = rendering.config;
      const keyOf = ({ path, secret }: Target): string => [app.configDir, app.targetDir, path, secret].join('\0');
      const wanted = {
        ...rendering.wanted,
        targets: rendering.wanted.targets.filter((target) => !inParts([target]).every((one) => seen.has(keyOf(one)))),
      };
      const rivals = wanted.targets.length ? rivalsOf({ ...rendering, wanted }, recordOf(app)) : undefined;
      if (rivals) findings.notices.push(...gitNoticesOf(wanted, project.env));
      for (const target of inParts(rendering.wanted.targets)) {
        const place = joinPath(app.targetDir, target.path);
        const other = owners.get(place) ?? ofMatrices.get(place);
        (app.declared?.matrix ? ofMatrices : owners).set(place, { output: wanted.output, target });
        // One output of a matrix is looked at under each value of a required rule.
        if (other && app.declared && nameOfOutput(other.output) === nameOfOutput(wanted.output)) continue;
        if (other && app.declared) {
          findings.problems.push(twoOutputs(target.shown, target.template.file, wanted.output, other.output));
          continue;
        }
        if (seen.has(keyOf(target))) continue;
        seen.add(keyOf(target));
        const rival =
          rivals?.get(target.path) ??
          (other && [app, other.output.app].some(isAppliedHere) ? other.target.template.file : undefined);
        if (rival) findings.problems.push(takenTarget(target, rival));
        else if (other) findings.notices.push(sharedTarget(target, other.target));
      }
    }
  };
}

function sharedTarget({ shown, template }: Target, other: Target): Notice {
  const hint =
    'That is a clash if both are applied in one folder. List them under `apps` in overmodel.yaml, each with its targetDir.';
  return notice('shared-target', `${shown} is also made by ${other.template.file}`, { file: template.file, hint });
}
