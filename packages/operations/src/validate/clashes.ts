import {
  gitNoticesOf,
  inParts,
  nameOfOutput,
  originOf,
  ownedKey,
  OwnedMap,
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
export class TargetTracker {
  private readonly records = new Map<string, TargetRecord>();
  private readonly seen = new Set<string>();
  /** The outputs of a matrix all exist at once, whatever their rules. */
  private readonly ofMatrices = new OwnedMap<Owner>();

  constructor(
    private readonly workspace: Workspace,
    private readonly findings: Findings,
  ) {}

  /** Takes all the outputs of one set of rules. */
  add(renderings: readonly Rendering[]): void {
    const owners = new OwnedMap<Owner>();
    for (const rendering of renderings) {
      const { output, targets } = rendering.wanted;
      const { app } = output;
      const rivals = this.lookAtNew(rendering);
      for (const target of inParts(targets)) {
        const place = { ...target.owned, path: joinPath(app.targetDir, target.path) };
        const other = owners.get(place) ?? this.ofMatrices.get(place);
        (app.declared?.matrix ? this.ofMatrices : owners).set(place, { output, target });
        if (other && app.declared) this.addClash({ output, target }, other);
        else this.addRivalry({ output, target }, other, rivals?.get(target.owned));
      }
    }
  }

  /** Asks git about the targets that were not seen yet, and gives their rivals in the record. */
  private lookAtNew(rendering: Rendering): OwnedMap<string> | undefined {
    const { app } = rendering.config;
    const isNew = (target: Target): boolean => !inParts([target]).every((one) => this.seen.has(keyOf(app, one)));
    const wanted = { ...rendering.wanted, targets: rendering.wanted.targets.filter(isNew) };
    if (!wanted.targets.length) return undefined;
    this.findings.notices.push(...gitNoticesOf(wanted, this.workspace.project.env));
    // A host's record is not at hand.
    return app.hosts ? undefined : rivalsOf({ ...rendering, wanted }, this.recordOf(app));
  }

  private addClash({ output, target }: Owner, other: Owner): void {
    // One output of a matrix is looked at under each value of a required rule.
    if (nameOfOutput(other.output) === nameOfOutput(output)) return;
    this.findings.problems.push(
      twoOutputs(
        target.shown,
        target.template.file,
        output,
        other.output,
        other.target.owned.kind === 'block' ? target.owned : undefined,
      ),
    );
  }

  private addRivalry({ output: { app }, target }: Owner, other: Owner | undefined, recorded: string | undefined): void {
    if (this.seen.has(keyOf(app, target))) return;
    this.seen.add(keyOf(app, target));
    if (recorded) return void this.findings.problems.push(takenTarget(target, recorded));
    if (!other) return;
    if (this.isAppliedHere(app) || this.isAppliedHere(other.output.app))
      this.findings.problems.push(takenTarget(target, other.target.template.file));
    else this.findings.notices.push(sharedTarget(target, other.target));
  }

  /** Several config dirs may each be applied in a folder of its own, so only the record proves a clash. */
  private isAppliedHere(app: App): boolean {
    if (this.workspace.options.targetDir !== undefined || app.hosts) return true;
    const own = recordedConfigDir(app);
    return this.recordOf(app)
      .known.values()
      .some((known) => originOf(known)?.configDir === own);
  }

  private recordOf(app: App): TargetRecord {
    return getOrAdd(this.records, app.targetDir, () => readRecord(app));
  }
}

const keyOf = ({ configDir, targetDir }: App, { owned, secret }: Target): string =>
  [configDir, targetDir, ownedKey(owned), secret].join('\0');

function sharedTarget({ shown, template }: Target, other: Target): Notice {
  const hint =
    'That is a clash if both are applied in one folder. List them under `apps` in overmodel.yaml, each with its targetDir.';
  return notice('shared-target', `${shown} is also made by ${other.template.file}`, { file: template.file, hint });
}
