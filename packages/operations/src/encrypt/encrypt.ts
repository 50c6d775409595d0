import {
  describeUnknownKey,
  findKey,
  keysFor,
  openWorkspace,
  resolveProject,
  rulesOfFlags,
  type Options,
  type Project,
} from '@overmodel/core';
import { encrypt, readPublicKey, type EncryptFailure, type PublicKey } from '@overmodel/model';
import { conclude, DEFAULT_POLICY, error, isError, notice, type Problem, type TextReport } from '@overmodel/text';

export interface EncryptReport extends TextReport {
  /** The names of the keys, if the project gave them. */
  readonly recipients?: readonly string[];
}

const EMPTY = notice('empty-secret', 'The value is empty', {
  hint: 'A shell empties a file that is both read with < and written with >.',
});

const refused = ({ message, hint, isBadKey }: EncryptFailure): EncryptReport =>
  conclude([error(isBadKey ? 'usage' : 'command-failed', message, { hint })]);

function keysOfRules(options: Options, project: Project, problems: Problem[]): readonly PublicKey[] {
  if (!project.secrets.recipients) {
    const hint = 'Give a public key, or list secrets.recipients in overmodel.yaml.';
    problems.push(error('usage', 'encrypt needs --recipient KEY', { hint }));
    return [];
  }
  const workspace = openWorkspace(options, project);
  const rules = rulesOfFlags(workspace, project.given, problems);
  const keys = rules && keysFor(workspace, { rules });
  if (keys?.ok === false) problems.push(...keys.error);
  return keys?.ok ? keys.value : [];
}

function namedKeys({ secrets: { keys = [] } }: Project, given: readonly string[], problems: Problem[]): PublicKey[] {
  return given.flatMap((text) => {
    const key = findKey(keys, text);
    if (key) return key;
    const { message, hint } = describeUnknownKey(keys, text);
    problems.push(error('usage', message, { hint }));
    return [];
  });
}

/** For `recipients`, or else for those of the layer of the options' rules. The keys are tried first, so that nobody types a secret in vain. */
export async function encryptValue(
  options: Options,
  recipients: readonly string[],
  readValue: () => Promise<Uint8Array>,
): Promise<EncryptReport> {
  const project = resolveProject(options);
  if (recipients.length && project.given.length)
    return conclude([error('usage', 'encrypt takes --recipient or --rule, not both')]);
  // Keys that are spelled out need no project, so a broken one does not stop them.
  const isSpelledOut = recipients.length > 0 && recipients.every((text) => readPublicKey(text));
  const problems = isSpelledOut ? [] : project.problems.filter(isError);
  if (problems.length) return conclude(problems);
  const keys = recipients.length ? namedKeys(project, recipients, problems) : keysOfRules(options, project, problems);
  if (problems.length) return conclude(problems);
  const tried = encrypt(project.inputs, new Uint8Array(), keys);
  if (!tried.ok) return refused(tried.error);
  const value = await readValue();
  const armored = encrypt(project.inputs, value, keys);
  if (!armored.ok) return refused(armored.error);
  return {
    ...conclude([], DEFAULT_POLICY, { shown: value.length ? [] : [EMPTY] }),
    text: armored.value,
    ...(!isSpelledOut && { recipients: keys.map(({ name }) => name) }),
  };
}
