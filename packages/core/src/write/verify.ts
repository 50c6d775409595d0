import { basename } from 'node:path';
import { error, type Problem } from '@overmodel/text';
import { environmentIn } from '../git/hook-variables';
import type { Program, Ran } from '../machine/machine';
import { pathKey } from '../machine/paths';
import type { Placed } from '../observe/git-view';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import { placedIn, type Step } from '../plan/step';
import { machineOf } from '../project/app';
import type { Project } from '../project/project';
import { sideBySide } from '../project/visits';
import { renderText } from '../wanted/target';

interface Candidate extends Placed {
  readonly program: Program;
}

/** The steps of the files that are to get another content, by the key of their location. */
function changingFiles(outputs: readonly PlannedOutput[]): Map<string, Step> {
  const steps = outputs.flatMap(({ plan }) => plan.steps);
  const changing = steps.filter(
    ({ action, target }) => target && !target.partOf && action !== 'unchanged' && action !== 'keep',
  );
  return new Map(changing.map((step) => [pathKey(step.location), step]));
}

function candidatesOf({ steps, root }: Plan, changing: ReadonlyMap<string, Step>, { cwd, env }: Project): Candidate[] {
  return placedIn(steps).flatMap(({ target, location }): Candidate | [] => {
    const argv = target.template.settings.verify;
    const step = changing.get(pathKey(location));
    if (!argv || !step) return [];
    const file = { name: basename(target.path), bytes: step.spliced ?? target.bytes, shown: target.shown };
    return { target, location, program: { argv, folders: [root, cwd], env: environmentIn(root, env), file } };
  });
}

function notAllowed({ target, program }: Candidate): Problem {
  return error('command-not-allowed', `files.yaml asks for ${target.shown} to be verified by ${program.argv[0]}`, {
    file: target.template.file,
    hint: 'Add --allow-commands if you trust this config dir.',
  });
}

/** The program has seen the whole file, with the parts that other outputs have in it. */
function maskedOutput({ output }: Ran, location: string, outputs: readonly PlannedOutput[]): string {
  const makers = outputs.flatMap(({ plan, rendering }) =>
    placedIn(plan.steps)
      .filter((placed) => pathKey(placed.location) === pathKey(location))
      .map(({ target }) => ({ ...rendering, text: renderText(rendering, target) })),
  );
  const [first, ...others] = makers;
  const mask = first?.workspace.maskFor(first.model, ...others.map(({ model }) => model));
  const texts = makers.map(({ text }) => text);
  return mask?.foreign(output, texts) ?? '';
}

function refusalOf(candidate: Candidate, ran: Ran | undefined, outputs: readonly PlannedOutput[]): Problem[] {
  if (!ran?.failure) return [];
  const { kind, cause } = ran.failure;
  const { target, location, program } = candidate;
  const [{ shown }, { file }, { argv }] = [target, target.template, program];
  if (kind === 'not-started')
    return [error('verify-failed', `${argv[0]}, which verifies ${shown}, cannot be started: ${cause}`, { file })];
  const detail = maskedOutput(ran, location, outputs) || undefined;
  const hint = 'Fix the template or its values.';
  return [error('verify-failed', `${argv[0]} refused the new ${shown}, with ${cause}`, { file, detail, hint })];
}

/** Runs the `verify` command of each target that is about to change, on a private copy of its new content. */
export function verifyCandidates(project: Project, outputs: readonly PlannedOutput[]): Problem[] {
  const changing = changingFiles(outputs);
  const all = outputs.flatMap(({ plan }) => {
    const candidates = candidatesOf(plan, changing, project);
    return candidates.length ? { plan, candidates } : [];
  });
  if (!project.allowCommands) return all.flatMap(({ candidates }) => candidates.map(notAllowed));
  return sideBySide(all, {
    appOf: ({ plan }) => plan.output.app,
    visit({ plan, candidates }) {
      const ran = machineOf(plan.output.app).run(candidates.map(({ program }) => program));
      return candidates.flatMap((candidate, index) => refusalOf(candidate, ran[index], outputs));
    },
  }).flatMap((refusals) => (refusals.ok ? refusals.value : refusals.error));
}
