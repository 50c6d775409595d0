// Records the copies where they lie, and minds what git ignores.
import { resolve } from 'node:path';
import { askGit, hashOf, realLocation, recordFound, type Editing, type Rendering } from '@overmodel/core';
import { hasAllRules, joinPath, type RuleSet } from '@overmodel/model';
import { isRaised, notice, shellWord, success } from '@overmodel/text';
import { homeOf, type Job } from './jobs';
import type { Proven } from './prove';

const templateFileOf = ({ configDir, path }: Job): string => joinPath(configDir, `files/${path}`);

/** With the bytes that its copy has now. Its secrets do not lie where the template puts them until it is tidied. */
function asFound({ copy: { bytes }, rendering, target, isUntidy }: Proven, secret: boolean): Rendering {
  const hash = hashOf(bytes);
  const found = {
    ...target,
    bytes,
    hash,
    secret: target.secret || secret,
    layoutHash: isUntidy ? hash : target.layoutHash,
  };
  return { ...rendering, wanted: { ...rendering.wanted, targets: [found] } };
}

/** `inTheClear` has the layers with plain secrets, and `withSecrets` the copies that hold one. */
export function settleWithGit(
  editing: Editing,
  proven: readonly Proven[],
  inTheClear: ReadonlyMap<string, RuleSet>,
  withSecrets: ReadonlySet<string>,
): void {
  const { workspace, draft, problems, notices, recording } = editing;
  const { project } = workspace;
  const locationOf = (file: string): string => realLocation(resolve(project.cwd, file));
  const fresh = [...new Set(proven.map(({ job }) => job))].filter(({ earlier }) => !earlier);
  const files = [
    ...proven.map(({ copy }) => copy.file),
    ...fresh.flatMap((job) => [templateFileOf(job), job.configDir]),
    ...inTheClear.keys(),
  ];
  const git = askGit([locationOf(homeOf(workspace))], files.map(locationOf), project.env);
  const isIgnored = (file: string): boolean => git?.ok === true && git.value.isIgnored(locationOf(file));

  // A pattern such as `.env.*` would hide the template too.
  for (const job of fresh.filter((one) => isIgnored(templateFileOf(one)) && !isIgnored(one.configDir)))
    problems.push(...draft.edit(joinPath(job.configDir, '.gitignore'), (text) => success(`${text}!/files/**\n`)));

  const hidden = proven
    .filter(({ copy }) => withSecrets.has(copy.file) && isIgnored(copy.file))
    .map(({ copy }) => copy);
  for (const [file, rules] of inTheClear) {
    const copy = hidden.find((one) => hasAllRules(one.rules, rules));
    if (isIgnored(file) || !(copy ?? isRaised(project, 'secret-in-git'))) continue;
    const message = `This layer holds secrets as plain text, and git does not ignore it${copy ? `, as it does ${copy.file}` : ''}`;
    const hint = `Before you commit, run: echo ${shellWord(`/${file}`)} >> .gitignore\nTo have them encrypted, list secrets.recipients in overmodel.yaml before you import.`;
    notices.push(notice('secret-in-git', message, { file, hint }));
  }

  const inPlace = proven.filter(({ job }) => !job.app);
  const recorded = recordFound(
    inPlace.map((one) => asFound(one, withSecrets.has(one.copy.file))),
    git,
  );
  if (recorded.ok) recording.push(...recorded.value);
  else problems.push(...recorded.error);
}
