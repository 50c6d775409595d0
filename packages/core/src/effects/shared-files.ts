import { basename } from 'node:path';
import { mayHoldTags } from '@overmodel/render';
import { getOrAdd, type Problem } from '@overmodel/text';
import { twoOutputs } from '../plan/claims';
import { withPrefix, type Output } from '../project/app';
import { outputsOf } from '../project/outputs';
import { type Workspace } from '../project/workspace';
import { openConfigDir } from '../templates/config-dir';
import { templatesByTarget } from '../wanted/targets';

/** The whole files that two outputs of `apps` would make, under the rules that a run has with these flags. It renders only names. */
export function sharedFiles(workspace: Workspace): Problem[] {
  const { project, catalog, files } = workspace;
  if (!project.apps[0].declared) return [];
  const makers = new Map<string, Output>();
  return outputsOf(project, catalog.layers).outputs.flatMap((output) => {
    const whole = openConfigDir(files, output.app);
    const config = {
      ...whole,
      templates: whole.templates.filter(({ settings }) => (settings.own ?? 'file') === 'file'),
    };
    const model = workspace.modelFor(output.rules, { standIns: 'sources' });
    return [...templatesByTarget({ config, model })].flatMap(([path, file]) => {
      const shown = withPrefix(output.app, path);
      const first = getOrAdd(makers, shown, () => output);
      // A name that still has its tags did not render, and a `.gitkeep` makes only a folder.
      if (first === output || mayHoldTags(path) || basename(path) === '.gitkeep') return [];
      return twoOutputs(workspace.maskFor(model).text(shown), file, output, first);
    });
  });
}
