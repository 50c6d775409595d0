export interface Flag {
  /** What help calls its value. A flag without one is a switch. */
  readonly takes?: string;
  readonly repeats?: boolean;
  readonly help: string;
}

export const FLAGS = {
  C: { takes: 'DIR', repeats: true, help: 'Run as if started in this folder' },
  'model-dir': {
    takes: 'DIR',
    repeats: true,
    help: 'A folder of model files, one file, or a pattern such as app-{environment}.yml. Repeat it for more',
  },
  rule: { takes: 'NAME=VALUE', repeats: true, help: 'A rule, such as environment=test. Repeat it for more' },
  set: { takes: 'NAME=VALUE', repeats: true, help: 'A value that beats everything else' },
  source: {
    takes: 'NAME=FOLDER',
    repeats: true,
    help: 'Read this git source from a folder, and not at its locked commit',
  },
  'config-dir': {
    takes: 'DIR',
    repeats: true,
    help: 'The folder whose files/ holds the templates (default: _overmodel)',
  },
  'target-dir': {
    takes: 'DIR',
    help: 'Where targets are written, perhaps user@host:/folder (default: here, or beside overmodel.yaml)',
  },
  remote: { help: 'Reach the hosts that overmodel.yaml names, with ssh' },
  app: { takes: 'NAME', repeats: true, help: 'Only this one of the apps in overmodel.yaml. Repeat it for more' },
  watch: { help: 'Restart the program when a variable changes' },
  redact: { help: "Mask known secrets in the program's output" },
  identity: { takes: 'FILE', repeats: true, help: 'An age identity file or an SSH private key, to decrypt values' },
  'allow-commands': { help: 'Run the programs that the model and files.yaml name' },
  'show-secrets': { help: 'Do not mask secrets' },
  strict: { help: 'Make every warning an error' },
  accept: { takes: 'PATH', repeats: true, help: 'Replace this hand-edited target, after a backup. Takes globs' },
  'accept-all': { help: 'Replace every hand-edited target, after a backup' },
  prune: { help: 'Remove recorded targets that no template makes now' },
  'dry-run': { help: 'Say what would be done, and write nothing' },
  staged: { help: "Check git's index instead of the work tree" },
  'record-only': { help: 'Leave the model of overmodel.yaml unread, and look only for drift' },
  'exit-code': { help: 'Exit with 1 if anything would change' },
  format: { takes: 'FORMAT', help: 'The format of the output' },
  'omit-secrets': { help: 'Leave secrets out' },
  'fake-secrets': { help: 'Stand in for secrets that are out of reach' },
  recipient: {
    takes: 'KEY',
    repeats: true,
    help: 'A public key that may decrypt the value, or its name in secrets.keys',
  },
  key: { takes: 'KEY', help: 'Only what this key opens: a name from secrets.keys, or a public key' },
  from: { takes: 'RULES', repeats: true, help: 'The first rules, separated by commas' },
  to: { takes: 'RULES', repeats: true, help: 'The second rules, separated by commas' },
  since: { takes: 'GIT-REF', help: 'The commit to compare with' },
  'skip-values': { help: 'Adopt the other edits even if a value was edited too' },
  file: { takes: 'FILE', help: 'The model file to edit' },
  new: { help: 'Declare a name that no layer has' },
  secret: { help: "Read the value from standard input, and encrypt it to the layer's recipients" },
  stale: { help: 'Only the values that are encrypted for other keys than their layer has' },
  generate: { help: 'Make up a secret of 32 random characters' },
  reference: { help: 'Store the tags in the value as tags' },
  everywhere: { help: 'Take the name, with its metadata, out of every layer' },
  merge: { help: 'Fold the variable into one that has the same value under all rules' },
  follow: { help: 'Follow a rename in the shared model, in the overrides and templates of this project' },
  copy: {
    takes: 'RULES:FILE',
    repeats: true,
    help: 'The target as it is under some rules, which commas separate. Repeat it',
  },
  as: { takes: 'TARGET', help: 'Make this one target from the copies, which --rule then chooses among' },
  exclude: { takes: 'GLOB', repeats: true, help: 'Skip these files, though a pattern matches them' },
  stdio: { help: 'Speak on standard input and output, which is the only way' },
  clientProcessId: { takes: 'ID', help: 'End when this process has ended' },
  json: { help: 'Print the report as JSON' },
  quiet: { help: 'Print only problems' },
} satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

export const FLAGS_BY_NAME: ReadonlyMap<string, Flag> = new Map(Object.entries(FLAGS));

export const MODEL_FLAGS = [
  'rule',
  'set',
  'model-dir',
  'source',
  'identity',
  'allow-commands',
  'strict',
  'show-secrets',
] as const;
export const TARGET_FLAGS = [...MODEL_FLAGS, 'config-dir', 'target-dir', 'app'] as const;
export const OUTPUT_FLAGS = ['json', 'quiet'] as const;
/** For the commands that cover every combination of rules. */
export const ALL_RULES_FLAGS = [...TARGET_FLAGS, 'fake-secrets', ...OUTPUT_FLAGS] as const;
export const EDIT_FLAGS = [
  'model-dir',
  'identity',
  'allow-commands',
  'strict',
  'show-secrets',
  'dry-run',
  ...OUTPUT_FLAGS,
] as const;

export const spelledFlag = (name: string): string => (name.length > 1 ? '--' : '-') + name;
