// No file, and no part of one, is made by two outputs.
import { error, shellWord, warning, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import type { Situation } from '../observe/on-disk';
import type { Output } from '../project/app';
import { nameOfOutput } from '../project/outputs';
import { isPart, labelOfOwned, OwnedMap, wholeFile, type Owned } from '../record/owned';
import { inParts, type Target } from '../wanted/target';

/** A file or a part that an output makes. */
export interface Claim {
  readonly output: Output;
  readonly target: Target;
  readonly location: string;
}

const NAME_THE_BLOCK = "Give this template's block a name of its own, with `block: NAME` in files.yaml.";
const KEEP_APART = "Give each its own targetDir, or put a tag such as {{@rules.environment}} in the template's name.";

export function twoOutputs(shown: string, file: string, one: Output, other: Output, owned?: Owned): Problem {
  const hint = owned?.kind === 'block' && one.app.configDir !== other.app.configDir ? NAME_THE_BLOCK : KEEP_APART;
  return error('duplicate-target', `${shown} is made both by ${nameOfOutput(other)} and by ${nameOfOutput(one)}`, {
    file,
    hint,
  });
}

/** The same file or part, by its real path, which all outputs spell alike. */
export const ownedAt = (location: string, owned: Owned): Owned => ({ ...owned, path: pathKey(location) });

export function claimsOf({ wanted: { output, targets }, disk }: Situation): Claim[] {
  return inParts(targets).flatMap((target) => {
    const found = disk.files.get(target.owned);
    return found?.ok ? { output, target, location: found.value.location } : [];
  });
}

/** Finds the files, and parts of files, that two outputs make. Gives a test of whether any makes one. */
export function makersOf(claims: readonly Claim[], problems: Problem[]): (location: string, owned: Owned) => boolean {
  const makers = new OwnedMap<Output>();
  const firstInFile = new Map<string, Output>();
  function makerOf(owned: Owned): Output | undefined {
    if (!isPart(owned)) return firstInFile.get(owned.path);
    return makers.get(wholeFile(owned.path)) ?? makers.get(owned);
  }
  for (const { output, target, location } of claims) {
    const owned = ownedAt(location, target.owned);
    const other = makerOf(owned) ?? output;
    if (other !== output)
      problems.push(
        twoOutputs(target.shown, target.template.file, output, other, makers.has(owned) ? owned : undefined),
      );
    makers.set(owned, output);
    if (!firstInFile.has(owned.path)) firstInFile.set(owned.path, output);
  }
  return (location, owned) => makerOf(ownedAt(location, owned)) !== undefined;
}

/** Two blocks of one name cannot take turns, as two whole files might be meant to: the first would be lost. */
export function takenTarget({ owned, shown, template }: Target, rival: string): Problem {
  const remedy = owned.kind === 'block' ? NAME_THE_BLOCK : 'Remove or rename one of the two templates.';
  const hint = `${remedy} If the target is to change hands, apply with --accept ${shellWord(shown)}.`;
  const message = `${labelOfOwned(owned, shown)} is also made by ${rival}`;
  return (owned.kind === 'block' ? error : warning)('taken-target', message, { file: template.file, hint });
}
