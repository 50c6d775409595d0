// One project of an editor, kept up to date with its open files and its disk.
import { Inputs, InputWatcher, withUnsaved, type Input, type OpenTexts } from '@overmodel/core';
import { diskFiles, readText, type Parses } from '@overmodel/model';
import type { Problem } from '@overmodel/text';
import { diagnoseFile, type DiagnosisRequest } from './diagnose';
import { marked, type MarkedFile } from './marks';
import { MOST_MODELS, View, type Broken, type Role } from './view';

export interface ProjectHooks {
  /** Something on its disk has changed. */
  onChange(project: OpenProject): void;
  onProblem(problem: Problem): void;
}

export class OpenProject {
  private readonly parses: Parses = new Map();
  private readonly lastGood = new Map<string, string>();
  private readonly watcher: InputWatcher;
  private watching: Promise<void> = Promise.resolve();
  private disk: Inputs;
  /** It may be out of date. */
  private latest: View | undefined;
  private isCurrent = false;
  private large: boolean | undefined;
  /** The last view that had all its models. */
  private warm: View | undefined;

  constructor(
    readonly folder: string,
    readonly projectFile: string,
    private readonly texts: OpenTexts,
    private readonly hooks: ProjectHooks,
  ) {
    this.disk = this.newDisk();
    this.watcher = new InputWatcher(async () => void this.lookAtDisk(), hooks.onProblem);
  }

  get isLarge(): boolean {
    return (this.large ??= this.view().isLarge);
  }

  view(): View {
    if (this.latest && this.isCurrent) return this.latest;
    const { texts, lastGood, parses } = this;
    this.latest = new View({ options: { cwd: this.folder, parses }, disk: this.disk.files, texts, lastGood });
    this.isCurrent = true;
    return this.latest;
  }

  /** For a request. A small project is read again, since the news of a change takes a moment. */
  freshView(): View {
    if (!this.isLarge) this.lookAtDisk();
    return this.view();
  }

  /** In a large project, names may be a few keystrokes old, so that completion does not wait for a merge. */
  viewForNames(role: Role): View {
    return (this.isLarge && role.kind === 'layer' && this.warm) || this.freshView();
  }

  roleOf(key: string): Role | undefined {
    return (this.latest ?? this.view()).roleOf(key);
  }

  /** The text of one of its open files has changed. With no role, it may be a new file. */
  textChanged(role: Role | undefined): void {
    if (this.isCurrent && (role?.kind === 'template' || role?.kind === 'partial')) this.latest?.readAgain(role);
    else this.isCurrent = false;
  }

  lookAtDisk(): void {
    if (!this.disk.haveChanged()) return;
    [this.disk, this.isCurrent, this.large] = [this.newDisk(), false, undefined];
    this.hooks.onChange(this);
  }

  /** Does, step by step, what the first hover would have to. */
  *warmUp(): Generator<void> {
    const view = this.view();
    const { workspace } = view;
    for (const step of [workspace.union, workspace.layerUses, view.influences]) yield void step();
    yield void workspace.maskFor(workspace.union()).typed('', false);
    for (const { rules } of view.combinations().slice(0, MOST_MODELS))
      yield void workspace.maskFor(view.modelUnder(rules)).text('');
    this.warm = view;
  }

  /** A file that is broken only in the editor costs only itself. One that is saved so is judged as `validate` judges it. */
  private mended(): [string, Required<Broken>][] {
    return [...this.view().broken].flatMap(([key, { standIn, ...rest }]): [string, Required<Broken>][] => {
      const open = this.texts.get(key);
      const saved = open && readText(diskFiles(this.folder), open.path);
      const isUnsaved = saved && !(saved.ok && saved.value.text === open.text);
      return standIn && isUnsaved && !rest.isUnknown ? [[key, { standIn, ...rest }]] : [];
    });
  }

  diagnosisRequest(): DiagnosisRequest {
    const standIns = this.mended().map(([, { standIn }]) => standIn);
    return { folder: this.folder, projectFile: this.projectFile, texts: [...this.texts.values(), ...standIns] };
  }

  /** Of the files for which that request has stand-ins. */
  brokenFiles(): MarkedFile[] {
    return this.mark(this.mended().flatMap(([, { problems }]) => problems));
  }

  /** For a file of a large project, which cannot wait for the whole. Nothing if it has to. */
  firstMarks(key: string): MarkedFile | undefined {
    const view = this.view();
    const [role, open, broken] = [view.roleOf(key), this.texts.get(key), view.broken.get(key)];
    if (!role || !open || (!broken && role.kind !== 'template' && role.kind !== 'layer')) return undefined;
    const { problems, notices } = broken ? { problems: broken.problems, notices: [] } : diagnoseFile(view, role);
    return this.mark([...problems, ...notices])[0] ?? { ...open, marks: [] };
  }

  /** Watches all that has been read, here and by a diagnosis. */
  watch(inputs: readonly Input[]): void {
    const { disk } = this;
    for (const input of inputs) disk.replay([input]);
    this.watching = this.watching.then(() => this.watcher.watch(disk)).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.watching;
    await this.watcher.close();
  }

  private mark(findings: Parameters<typeof marked>[2]): MarkedFile[] {
    return marked(withUnsaved(this.disk.files, this.texts), this.projectFile, findings);
  }

  private newDisk(): Inputs {
    return new Inputs(this.folder, process.env);
  }
}
