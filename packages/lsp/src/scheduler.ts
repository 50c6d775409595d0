// When a project is diagnosed. Keystrokes that come together cost one round, and an answer for older text is dropped.
import { fileKey, type Editor, type MarkedFile, type OpenProject } from '@overmodel/operations';
import { causeOf } from '@overmodel/text';
import type { Documents } from './documents';
import type { Published } from './published';
import { Validator } from './validator';

/** How long typing has to pause before a whole validation. A large project has its first marks at once. */
const PAUSE_MS = { small: 20, large: 400 };

export class Scheduler {
  private readonly validator = new Validator();
  /** Each with the files that were edited since their last marks. */
  private readonly due = new Map<OpenProject, Set<string>>();
  private readonly warming = new Map<OpenProject, Generator<void>>();
  private running: OpenProject | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly documents: Documents,
    private readonly published: Published,
    private readonly log: (message: string) => void,
  ) {}

  /** For a project that the editor has dropped. */
  forget(project: OpenProject): void {
    this.due.delete(project);
    this.warming.delete(project);
    this.published.setAll(project, []);
  }

  changed(projects: readonly OpenProject[], path?: string): void {
    for (const project of projects) {
      this.due.set(project, new Set([...(this.due.get(project) ?? []), ...(path ? [fileKey(path)] : [])]));
      this.warming.delete(project);
      if (project === this.running) this.validator.giveUp();
    }
    if (projects.length) this.after(0, () => this.markEdited());
  }

  private after(ms: number, action: () => void | Promise<void>): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      void action();
    }, ms);
  }

  /** A fault in one project leaves the others, and the server, at work. */
  private guarded<T>(project: OpenProject, action: () => T): T | undefined {
    try {
      return action();
    } catch (cause) {
      return void this.log(`${project.folder}: ${causeOf(cause)}`);
    }
  }

  private markEdited(): void {
    const large = [...this.due].filter(([project]) => this.guarded(project, () => project.isLarge));
    for (const [project, edited] of large) {
      for (const key of edited) {
        const marks = this.guarded(project, () => project.firstMarks(key));
        if (marks) this.published.setOne(project, marks);
      }
      edited.clear();
    }
    this.after(PAUSE_MS[large.length ? 'large' : 'small'], () => this.validateNext());
  }

  private async validateNext(): Promise<void> {
    const [project] = this.due.keys();
    if (this.running || !project) return;
    this.due.delete(project);
    if (this.editor.dropIfGone(project)) this.forget(project);
    else await this.validate(project);
    // While keystrokes keep coming, their own timer leads here.
    if (!this.timer) await this.validateNext();
  }

  private async validate(project: OpenProject): Promise<void> {
    const asked = this.guarded(project, () => ({ request: project.diagnosisRequest(), broken: project.brokenFiles() }));
    if (!asked) return;
    this.running = project;
    const reply = this.validator.run(asked.request);
    this.warmUp(project);
    const { diagnosis, failure } = await reply;
    this.running = undefined;
    if (failure) this.log(`${project.folder}: ${failure}`);
    if (this.due.has(project) || !this.editor.openProjects().includes(project)) return;
    this.guarded(project, () => {
      project.watch(diagnosis?.inputs ?? []);
      if (diagnosis)
        this.published.setAll(project, [...asked.broken, ...diagnosis.files, ...this.openFilesOf(project)]);
    });
  }

  /** They are told that they are clean. */
  private openFilesOf(project: OpenProject): MarkedFile[] {
    const own = this.documents.all().filter(({ path }) => project.roleOf(fileKey(path)));
    return own.map(({ path, lines }) => ({ path, text: lines.text, marks: [] }));
  }

  /** Requests get their turn between the steps. */
  private warmUp(project: OpenProject): void {
    const steps = project.warmUp();
    this.warming.set(project, steps);
    const next = (): void => {
      if (this.warming.get(project) !== steps) return;
      if (this.guarded(project, () => steps.next().done) === false) setTimeout(next, 1);
      else this.warming.delete(project);
    };
    setTimeout(next, 1);
  }
}
