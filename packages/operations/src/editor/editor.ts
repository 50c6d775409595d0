// All that an editor can ask. Places are absolute paths, and offsets in the text that it gave.
import { fileKey, isInside, type OpenText } from '@overmodel/core';
import { becomePassive } from '@overmodel/model';
import {
  failure,
  formatProblem,
  getOrAdd,
  groupsOf,
  isError,
  success,
  type Notice,
  type Result,
  type Span,
} from '@overmodel/text';
import { completeAt, type Completion } from './complete';
import { projectAround, projectFileAt, projectsOf } from './find-projects';
import { hoverAt, type Hover } from './hover';
import { definitionsOf, nameAt, partialAt, referencesOf, type Named } from './names';
import { OpenProject, type ProjectHooks } from './open-project';
import { renameEdits, type FileSplices } from './rename-edits';
import type { Spot } from './spot';
import type { Role, View } from './view';

/** A file, in one of the projects that it belongs to. */
interface Seen {
  readonly view: View;
  readonly role: Role;
  readonly project: OpenProject;
}

export interface Renamed {
  readonly edits: readonly FileSplices[];
  readonly remarks: readonly string[];
}

const remarkOf = (notice: Notice): string =>
  notice.code === 'shared-edit'
    ? 'This name is in a shared model. Projects outside this workspace that use it still have the old name.'
    : formatProblem(notice).trim();

export class Editor {
  private readonly texts = new Map<string, OpenText>();
  private readonly projects = new Map<string, OpenProject>();
  private workspace: readonly string[] = [];

  constructor(private readonly hooks: ProjectHooks) {
    becomePassive();
  }

  /** Gives the projects that lie at or around those folders. */
  setWorkspace(folders: readonly string[]): OpenProject[] {
    this.workspace = folders;
    return folders.flatMap((folder) => this.projectAt(projectAround(folder)));
  }

  openProjects(): OpenProject[] {
    return [...this.projects.values()];
  }

  /** Forgets a project whose file is gone, and says whether it did. */
  dropIfGone(project: OpenProject): boolean {
    const isGone = projectFileAt(project.folder) !== project.projectFile;
    if (isGone) this.drop(project);
    return isGone;
  }

  /** Forgets the projects of folders that have left the workspace, and gives them. */
  dropBelow(folders: readonly string[]): OpenProject[] {
    const gone = this.openProjects().filter((project) => folders.some((folder) => isInside(folder, project.folder)));
    for (const project of gone) this.drop(project);
    return gone;
  }

  /** Opens the projects that these files belong to, and gives them. */
  findProjects(paths: readonly string[]): OpenProject[] {
    return projectsOf(paths, this.workspace).flatMap((folder) => this.projectAt(folder));
  }

  /** Opens, changes or with no text closes a file. Gives the projects that this matters to. */
  setText(path: string, text: string | undefined): OpenProject[] {
    const key = fileKey(path);
    const [earlier, before] = [this.texts.get(key), this.ownersOf(key)];
    if (text === undefined) this.texts.delete(key);
    else this.texts.set(key, { path, text });
    if (earlier && text !== undefined) {
      for (const project of before) project.textChanged(project.roleOf(key));
      return before;
    }
    const all = new Set([
      ...before,
      ...(text === undefined ? [] : [...this.findProjects([path]), ...this.ownersOf(key)]),
    ]);
    for (const project of all) project.textChanged(text === undefined ? undefined : project.roleOf(key));
    return [...all].filter((project) => text === undefined || project.view().roleOf(key));
  }

  hover(path: string, offset: number): Hover | undefined {
    const [nearest] = this.seenIn(path);
    return nearest && hoverAt(nearest.view, nearest.role, offset);
  }

  complete(path: string, offset: number): Completion | undefined {
    const key = fileKey(path);
    const [project] = this.ownersOf(key);
    const [role, open] = [project?.roleOf(key), this.texts.get(key)];
    return project && role && open && completeAt(project.viewForNames(role), role, { text: open.text, offset });
  }

  definitions(path: string, offset: number): Spot[] {
    const spots = this.seenIn(path).flatMap(({ view, role }) => {
      const named = nameAt(view, role, offset);
      return named ? definitionsOf(view, named) : partialAt(view, role, offset);
    });
    return distinctSpots(spots);
  }

  references(path: string, offset: number, withDefinitions: boolean): Spot[] {
    const all = this.namedAt(path, offset).flatMap(({ view, named }) => [
      ...(withDefinitions ? definitionsOf(view, named) : []),
      ...referencesOf(view, named),
    ]);
    return distinctSpots(all);
  }

  /** The name that a rename would replace. */
  renamable(path: string, offset: number): Span | undefined {
    return this.namedAt(path, offset)[0]?.named;
  }

  /** A dotted name takes the place of the whole name, and a plain word that of the word at the offset. */
  async rename(path: string, offset: number, typed: string): Promise<Result<Renamed, string>> {
    const [first] = this.namedAt(path, offset);
    const [whole, other] = first?.named.names ?? [];
    if (!first || !whole) return failure('There is no variable here');
    if (other)
      return failure(
        `This name stands for several variables, such as ${whole} and ${other}. Rename each where it is set.`,
      );
    const [words, rest] = [whole.split('.'), first.view.textOf(first.role.file).slice(offset, first.named.end)];
    const at = Math.max(words.length - rest.split('.').length, 0);
    const [from, to] = typed.includes('.')
      ? [whole, typed]
      : [words.slice(0, at + 1).join('.'), [...words.slice(0, at), typed].join('.')];
    const [edits, remarks] = [new Map<string, FileSplices>(), new Set<string>()];
    // Every project of the workspace that shares a changed layer follows.
    const projects = new Set([first.project]);
    for (const project of projects) {
      const report = await renameEdits(project.folder, this.texts, from, to);
      if (!report.ok)
        return failure(
          report.problems
            .filter(isError)
            .slice(0, 5)
            .map((one) => formatProblem(one))
            .join('')
            .trim(),
        );
      for (const one of report.notices) remarks.add(remarkOf(one));
      for (const edit of report.edits) {
        const known = getOrAdd(edits, fileKey(edit.path), () => edit);
        if (JSON.stringify(known.splices) !== JSON.stringify(edit.splices))
          return failure(`Two projects would change ${edit.path} in different ways. Use overmodel rename in each.`);
      }
      for (const sharing of this.findProjects(report.edits.map((edit) => edit.path)))
        if (sharing.freshView().workspace.union().variables.has(from)) projects.add(sharing);
    }
    return success({ edits: [...edits.values()], remarks: [...remarks] });
  }

  private drop(project: OpenProject): void {
    this.projects.delete(fileKey(project.folder));
    void project.close();
  }

  private projectAt(folder: string | undefined): OpenProject[] {
    const file = folder && projectFileAt(folder);
    if (!folder || !file) return [];
    return [getOrAdd(this.projects, fileKey(folder), () => new OpenProject(folder, file, this.texts, this.hooks))];
  }

  /** The one whose folder is nearest to the file comes first. */
  private ownersOf(key: string): OpenProject[] {
    const nearness = ({ folder }: OpenProject): number => (isInside(fileKey(folder), key) ? folder.length : 0);
    return this.openProjects()
      .filter((project) => project.roleOf(key))
      .sort((a, b) => nearness(b) - nearness(a));
  }

  /** In a file that is broken, what stood at an offset is not known. */
  private seenIn(path: string): Seen[] {
    const key = fileKey(path);
    return this.ownersOf(key).flatMap((project) => {
      const view = project.freshView();
      const role = view.roleOf(key);
      return role && !view.broken.has(key) ? { view, role, project } : [];
    });
  }

  private namedAt(path: string, offset: number): (Seen & { readonly named: Named })[] {
    return this.seenIn(path).flatMap((seen) => {
      const named = nameAt(seen.view, seen.role, offset);
      return named ? { ...seen, named } : [];
    });
  }
}

const distinctSpots = (spots: readonly Spot[]): Spot[] =>
  groupsOf(spots, ({ path, start }) => `${start} ${path}`).map(([first]) => first);
