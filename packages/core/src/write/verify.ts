import { basename } from 'node:path';
import { error, type Problem } from '@overmodel/text';
import { environmentIn } from '../git/hook-variables';
import type { Program, Ran } from '../machine/machine';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import { machineOf } from '../project/app';
import type { Project } from '../project/project';
import { sideBySide } from '../project/visits';
import { renderText, type Target } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';

interface Candidate {
  readonly target: Target;
  readonly program: Program;
}

function candidatesOf({ steps, root }: Plan, { cwd, env }: Project): Candidate[] {
  return steps.flatMap(({ action, target, shown, spliced }): Candidate | [] => {
    const argv = target?.template.settings.verify;
    if (!argv || target.partOf || action === 'unchanged' || action === 'keep') return [];
    const file = { name: basename(target.path), bytes: spliced ?? target.bytes, shown };
    return { target, program: { argv, folders: [root, cwd], env: environmentIn(root, env), file } };
  });
}

function notAllowed({ target, program }: Candidate): Problem {
  return error('command-not-allowed', `files.yaml asks for ${target.shown} to be verified by ${program.argv[0]}`, {
    file: target.template.file,
    hint: 'Add --allow-commands if you trust this config dir.',
  });
}

function refusalOf({ target, program: { argv } }: Candidate, ran: Ran | undefined, rendering: Rendering): Problem[] {
  if (!ran?.failure) return [];
  const { kind, cause } = ran.failure;
  const {
    shown,
    template: { file },
  } = target;
  if (kind === 'not-started')
    return [error('verify-failed', `${argv[0]}, which verifies ${shown}, cannot be started: ${cause}`, { file })];
  const detail =
    rendering.workspace.maskFor(rendering.model).foreign(ran.output, [renderText(rendering, target)]) || undefined;
  const hint = 'Fix the template or its values.';
  return [error('verify-failed', `${argv[0]} refused the new ${shown}, with ${cause}`, { file, detail, hint })];
}

/** Runs the `verify` command of each target that is about to change, on a private copy of its new content. */
export function verifyCandidates(project: Project, outputs: readonly PlannedOutput[]): Problem[] {
  const all = outputs.flatMap((one) => {
    const candidates = candidatesOf(one.plan, project);
    return candidates.length ? { ...one, candidates } : [];
  });
  if (!project.allowCommands) return all.flatMap(({ candidates }) => candidates.map(notAllowed));
  return sideBySide(all, {
    appOf: ({ plan }) => plan.output.app,
    visit({ plan, rendering, candidates }) {
      const ran = machineOf(plan.output.app).run(candidates.map(({ program }) => program));
      return candidates.flatMap((candidate, index) => refusalOf(candidate, ran[index], rendering));
    },
  }).flatMap((refusals) => (refusals.ok ? refusals.value : refusals.error));
}
