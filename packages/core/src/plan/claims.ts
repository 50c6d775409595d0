// No file, and no part of one, is made by two outputs.
import { error, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import type { Situation } from '../observe/on-disk';
import type { Output } from '../project/app';
import { nameOfOutput } from '../project/outputs';
import { isPart, OwnedMap, wholeFile, type Owned } from '../record/owned';
import { inParts, type Target } from '../wanted/target';

/** A file or a part that an output makes. */
export interface Claim {
  readonly output: Output;
  readonly target: Target;
  readonly location: string;
}

export function twoOutputs(shown: string, file: string, one: Output, other: Output): Problem {
  const hint = "Give each its own targetDir, or put a tag such as {{@rules.environment}} in the template's name.";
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
    if (other !== output) problems.push(twoOutputs(target.shown, target.template.file, output, other));
    makers.set(owned, output);
    if (!firstInFile.has(owned.path)) firstInFile.set(owned.path, output);
  }
  return (location, owned) => makerOf(ownedAt(location, owned)) !== undefined;
}
