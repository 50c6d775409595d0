// While an edit of several files is half done, the model and the templates do not fit together.
import { asBuffer, error, type Problem } from '@overmodel/text';
import { JOURNAL, parseJournal, type Journal } from '../machine/journal';
import { statePath, surveyorOf, type App } from './app';
import { baseApp, type Project } from './project';

export function unfinishedEdit(app: App, journal: Journal | undefined): Problem[] {
  if (!journal?.isReplacing) return [];
  const hint =
    'Run that command again. It first puts back the files that were already changed. If it is still running, wait for it.';
  const file = statePath(app, JOURNAL);
  return [error('unfinished-edit', "A command that edits the project's files was interrupted", { file, hint })];
}

export function unfinishedEditOf(project: Project): Problem[] {
  const app = baseApp(project);
  const found = surveyorOf(app)({ state: [JOURNAL] }).state.get(JOURNAL);
  return unfinishedEdit(app, found?.ok ? parseJournal(asBuffer(found.value).toString()) : undefined);
}
