import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { runToEnd } from '@overmodel/model';
import { causeOf, error, type Problem } from '@overmodel/text';
import { withScratchFile } from '../machine/disk';
import type { Plan } from '../plan/plan';
import { renderText } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';

/** Runs the `verify` command of each target that is about to change, on a private copy of its new content. */
export function verifyCandidates({ steps, root }: Plan, rendering: Rendering): Problem[] {
  const { workspace, model } = rendering;
  const { project } = workspace;
  return steps.flatMap(({ action, target, shown, spliced }) => {
    const [program, ...args] = target?.template.settings.verify ?? [];
    if (!target || target.partOf || !program || action === 'unchanged' || action === 'keep') return [];
    const { file } = target.template;
    if (!project.allowCommands) {
      return error('command-not-allowed', `files.yaml asks for ${shown} to be verified by ${program}`, {
        file,
        hint: 'Add --allow-commands if you trust this config dir.',
      });
    }
    return withScratchFile(basename(target.path), spliced ?? target.bytes, (candidate) => {
      const fill = (arg: string): string => arg.replaceAll('{file}', () => candidate);
      const cwd = existsSync(root) ? root : project.cwd;
      const run = runToEnd([fill(program), ...args.map(fill)], { cwd, env: project.env, maxBuffer: Infinity });
      if (run.error)
        return [
          error('verify-failed', `${program}, which verifies ${shown}, cannot be started: ${causeOf(run.error)}`, {
            file,
          }),
        ];
      if (run.status === 0) return [];
      const output = `${run.stdout}${run.stderr}`.replaceAll(candidate, () => shown).trim();
      const message = `${program} refused the new ${shown}, with ${run.signal ?? `exit code ${run.status}`}`;
      return [
        error('verify-failed', message, {
          file,
          detail: workspace.maskFor(model).foreign(output, renderText(rendering, target)) || undefined,
          hint: 'Fix the template or its values.',
        }),
      ];
    });
  });
}
