// Generated from the source. Do not edit.
interface Source {
  readonly file: string;
  readonly text: string;
}
interface Span {
  readonly start: number;
  readonly end: number;
}
interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}
type Node = ScalarNode | NullNode | ListNode | MapNode;
interface Position extends Span {
  readonly line: number;
}
interface ScalarNode extends Position {
  readonly kind: 'scalar';
  readonly text: string;
  readonly quoted: boolean;
  /** The format has bare booleans and numbers, and nobody has to quote them, so quotes say that this is text. */
  readonly quotedByChoice?: boolean;
  /** What the format says that it is, where the text alone would not: `10_000`, `0xFF`, `1e3`, `True`. */
  readonly type?: 'number' | 'boolean';
  /** A YAML alias may put this very node under other names. */
  readonly anchored?: boolean;
  /** It is written as `! text`, where YAML takes the `!` for a tag. */
  readonly lostBang?: boolean;
}
interface NullNode extends Position {
  readonly kind: 'null' | 'blank';
}
interface ListNode extends Position {
  readonly kind: 'list';
  readonly items: readonly Node[];
}
interface MapNode extends Position {
  readonly kind: 'map';
  readonly pairs: readonly Pair[];
}
interface Pair extends Position {
  readonly key: string;
  readonly node: Node;
  /** Where else the key is written. TOML names a table in each header and dotted key that adds to it. */
  readonly repeats?: readonly Span[];
  /** It has no key in its file, whose whole content is its node. */
  readonly isRoot?: boolean;
}
declare const PROBLEM_CODES: readonly [
  'usage',
  'no-model',
  'unmatched-accept',
  'unknown-target',
  'unused-set',
  'unused-rule',
  'unknown-rule',
  'ambiguous-rule',
  'missing-rule',
  'rule-tie',
  'missing-model-dir',
  'missing-config-dir',
  'not-checked-out',
  'unreadable',
  'symlink-loop',
  'syntax',
  'sops',
  'duplicate-key',
  'doubtful-encoding',
  'doubtful-value',
  'empty-name',
  'bad-setting',
  'unused-glob',
  'limit',
  'unlocked-source',
  'damaged-lock',
  'newer-lock',
  'fetch-failed',
  'undefined-variable',
  'no-value',
  'required',
  'wrong-value',
  'failed-check',
  'bad-expression',
  'final-value',
  'bad-metadata',
  'cycle',
  'secret',
  'name-clash',
  'unused-variable',
  'possible-typo',
  'no-key',
  'wrong-key',
  'bad-ciphertext',
  'unreadable-source',
  'bad-source',
  'command-not-allowed',
  'command-failed',
  'template-syntax',
  'undefined-partial',
  'wrong-argument',
  'unwritable-value',
  'invalid-output',
  'url-host',
  'verify-failed',
  'test-failed',
  'test-due',
  'after-failed',
  'drift',
  'unrecorded',
  'unsafe-path',
  'blocked-path',
  'duplicate-target',
  'taken-target',
  'bad-part',
  'old-lines',
  'unknown-account',
  'exists',
  'no-record',
  'damaged-record',
  'newer-record',
  'no-repository',
  'no-commit',
  'write-failed',
  'restore-failed',
  'changed-meanwhile',
  'unfinished-edit',
  'unmerged-file',
  'lock-failed',
  'host-failed',
  'left-out',
  'watch-failed',
  'unexpected',
  'edited-value',
  'dropped-tag',
  'adopt-conflict',
  'no-base',
  'not-adoptable',
  'not-editable',
  'not-importable',
  'no-recipients',
  'mixed-recipients',
];
declare const NOTICE_CODES: readonly [
  'retyped-value',
  'empty-override',
  'similar-name',
  'layer-tie',
  'empty-secret',
  'ignored-metadata',
  'unresolved-tag',
  'indented-key',
  'unmatched-pattern',
  'unknown-reader',
  'url-user',
  'ambiguous-flag',
  'reverted-edit',
  'shared-target',
  'ignored-template',
  'git-refused',
  'no-merge-base',
  'deleted-tag',
  'likely-secret',
  'secret-in-git',
  'open-secret',
  'hidden-value',
  'still-used',
  'old-keys',
  'some-combinations',
  'default-changed',
  'model-not-found',
  'other-project',
  'not-staged',
  'respaced-list',
  'unmatched-item',
  'escaped-dot',
  'no-output',
  'dropped-member',
  'moved-layer',
  'locked-layer',
  'stale-recipients',
  'unused-recipients',
  'plain-secret',
  'binary-age',
  'spring-key',
  'longer-list',
  'unused-env',
  'rules-changed',
  'due-command',
  'skipped-check',
  'deprecated',
  'shared-edit',
  'not-compared',
  'lost-override',
  'unsure-place',
  'missing-bom',
  'default-recipients',
  'shared-template',
  'idle-accept',
];
type NoticeCode = (typeof NOTICE_CODES)[number];
type ProblemCode = (typeof PROBLEM_CODES)[number] | NoticeCode;
interface Finding extends Place {
  readonly message: string;
  readonly hint?: string;
  /** The variable that it is about. */
  readonly variable?: string;
  /** A diff, or what another program printed. */
  readonly detail?: string;
}
interface Problem<Code extends string = ProblemCode> extends Finding {
  readonly code: Code;
  readonly severity: 'error' | 'warning';
}
interface Notice<Code extends string = NoticeCode> extends Finding {
  readonly code: Code;
  readonly severity: 'notice';
}
type Result<Value, Failure = Problem> =
  | {
      readonly ok: true;
      readonly value: Value;
    }
  | {
      readonly ok: false;
      readonly error: Failure;
    };
interface Flaw {
  readonly offset: number;
  readonly cause: string;
  /** The text may be valid, but is past a limit. */
  readonly limit?: boolean;
}
type Doubt = (finding: Problem | Notice) => void;
type Parsed = Result<readonly Node[], Flaw>;
interface Parser {
  readonly label: string;
  readonly extensions: readonly string[];
  /** Such a file is a layer only where it is named. Model dirs hold files of these kinds for other purposes. */
  readonly onlyWhenNamed?: boolean;
  /** It is given only LF line ends; `parseDocuments` takes any. */
  parse(text: string, doubt: Doubt): Parsed;
}
interface Splice extends Span {
  readonly text: string;
}
type Ways = readonly (readonly Splice[])[];
interface Spelled {
  /** Further lines are indented as if its key were not. */
  readonly text: string;
  /** What it reads as. */
  readonly node: Node;
  /** In a flat format: its line up to the value, and the header of its section. */
  readonly lead?: string;
  readonly header?: string;
}
interface Reach {
  readonly text: string;
  /** None in an empty file. */
  readonly root: MapNode | undefined;
  /** The pairs of those keys that are there, outermost first. */
  readonly chain: readonly Pair[];
  /** The keys that are not. */
  readonly missing: readonly string[];
  /** Another member is being added to the same parent, right before this one. */
  readonly follows?: boolean;
}
interface ItemEditor {
  /** A new list, for `Editor.add`. */
  listOf(item: MapNode): Spelled;
  /** The reach ends at the list. */
  add(reach: Reach, list: ListNode, item: MapNode): Ways;
  /** The reach ends at the item. */
  remove(reach: Reach, list: ListNode, item: MapNode): Ways;
}
interface Editor {
  readonly parser: Parser;
  /** For text of our own, where `parser` passes over lines that it cannot read. */
  readonly strictParser?: Parser;
  /** Whether `1` and `"1"` differ. */
  readonly typed: boolean;
  /** The value of a pair, for putting into another document. */
  spelledIn(text: string, pair: Pair): Spelled;
  replace(reach: Reach, pair: Pair, value: Spelled): Ways;
  add(reach: Reach, value: Spelled): Ways;
  remove(reach: Reach, pair: Pair): Ways;
  readonly items?: ItemEditor;
  /** Names what an addition has to make first, beside its keys. Others that need the same wait for it. */
  opens?(reach: Reach, value: Spelled): string | undefined;
  /** Gives the way a mapping of its own where an alias shares one, so that a member can differ. No data changes. */
  unshare?(reach: Reach): Splice | undefined;
  /** Why no way was found, where the format knows. It goes on from the name of the value. */
  whyNot?(reach: Reach): string | undefined;
  /** Why a value cannot be kept apart from the text around it. */
  flawIn?(text: string, pair: Pair): string | undefined;
}
type LayoutKind = 'json' | 'yaml' | 'toml' | 'xml' | 'env' | 'properties' | 'ini' | 'code' | 'text';
interface Report {
  /** No problem is an error. */
  readonly ok: boolean;
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}
declare const SYNTAXES: readonly ['both', 'angle', 'curly', 'none'];
type Syntax = (typeof SYNTAXES)[number];
type Typing = 'string' | 'number' | 'boolean' | 'quoted' | 'plain';
interface Scalar {
  readonly kind: 'scalar';
  readonly name: string;
  readonly text: string;
  readonly typing: Typing;
  readonly secret: boolean;
  /** The model put it in quotes where it need not have. */
  readonly quotedByChoice?: boolean;
  /** Set when the name has children as well as a value. */
  readonly members?: readonly Member[];
  /** Made up, or made from such a value. It is not held to patterns and schemas. */
  readonly standIn?: true;
  /** What `optional` finds, where this stands in for a secret that has no value. */
  readonly ifOptional?: Found;
  /** It was read from bytes that are neither UTF-8 nor UTF-16, and these are they. */
  readonly bytes?: Uint8Array;
  /** It has several lines, and its source had one more line end after them. */
  readonly endedLine?: boolean;
  /** Set by the `json` and `yaml` helpers, whose text is structure and not a string. */
  readonly serializes?: {
    readonly as: 'json' | 'yaml';
    readonly data: Data;
    readonly step?: string;
  };
  /** Set by the `replace` helper, with which a template may have done its own escaping. */
  readonly replaced?: {
    readonly original: string;
    readonly steps: readonly (readonly [from: string, to: string])[];
  };
  /** Set by the `indent` helper. */
  readonly indents?: {
    readonly by: number;
    readonly value: Scalar;
  };
}
interface List {
  readonly kind: 'list';
  readonly name: string;
  readonly items: readonly Member[];
  /** It is an item of a list, and this list is its `value` key. A loop over it takes its keys. */
  readonly isRecord?: boolean;
  readonly standIn?: true;
  readonly members?: readonly Member[];
}
interface Group {
  readonly kind: 'group';
  /** Its source is out of reach, so any member that is asked of it is made up like this one. */
  readonly anyMember?: Scalar;
  readonly name: string;
  readonly members: readonly Member[];
}
interface Member {
  readonly key: string;
  read(): Found;
}
type Value = Scalar | List | Group;
interface Absent {
  readonly kind: 'unset' | 'missing';
  readonly name: string;
  /** It is a `null` that is data: where a list or group is written out, it is written too. */
  readonly isNull?: boolean;
  /** It came through `optional`, so the entry that it would be written in is left out. */
  readonly isLeftOut?: boolean;
  describe(): Pick<Finding, 'message' | 'hint'>;
}
interface Failed {
  readonly kind: 'failed';
  readonly problems: readonly Problem[];
  /** All that is wrong is that the value is not text. This has its `bytes`, for the uses that can take them. */
  readonly binary?: Scalar;
}
type Found = Value | Absent | Failed;
type Data = Scalar | Items | Entries | Null;
interface Null {
  readonly kind: 'null';
  readonly name: string;
  readonly secret: false;
}
interface Items {
  readonly kind: 'items';
  readonly name: string;
  readonly secret: boolean;
  readonly items: readonly Data[];
}
interface Entries {
  readonly kind: 'entries';
  readonly name: string;
  readonly secret: boolean;
  readonly entries: readonly (readonly [key: string, data: Data])[];
}
interface Origin {
  readonly source: Source;
  readonly from: number;
  readonly to: number;
  /** Made in a loop or a partial, where one span of a template can be written many times. */
  readonly repeated: boolean;
  /** The value written here; none for the template's own text. */
  readonly value: Data | undefined;
}
interface DraftSegment extends Origin {
  /** For a value that needs escaping, empty until its format has spelled it. */
  text: string;
  /** Whether the format has to spell the value. */
  readonly escaped: boolean;
  /** It only stands in for a value that `optional` did not find. */
  readonly isLeftOut?: boolean;
  /** Its offset in the outline. */
  at: number;
}
interface Slot extends DraftSegment {
  /** Where one format lies inside another, the inner one leaves here what the outer one has to spell. */
  value: Data;
}
interface Format {
  /** What messages call it. */
  readonly label: string;
  /** Whether a target of this path, made from this template, has the format. */
  claims(path: string, template: string): boolean;
  /** Whether a template that no format claims is of this one, by its text alone. Such a target is written sparingly. */
  recognises?(template: string): boolean;
  /** It is always written sparingly: see `Outline`. */
  readonly sparing?: boolean;
  /** Inside another format: whether a value alone on its line is a piece of the document, and not one value. The default is yes. */
  isFragment?(text: string): boolean;
  /** Spells the value of every slot. */
  write(outline: Outline): void;
  /** The first syntax error of the finished output. */
  check?(output: string): Flaw | undefined;
  /** How single keys of such a file are changed. */
  readonly editor?: Editor;
  /** How its entries are found. The default is `text`: each line is one. */
  readonly layout?: LayoutKind;
  /** What starts a comment, and after a space what ends it. The default is `#`. */
  readonly comment?: string;
  /** Its reader takes a carriage return alone for no line end. */
  readonly needsLineFeed?: boolean;
  /** Its reader gives one value for LF and for CRLF, so the lines of a value can end as the template's do. */
  readonly foldsLineEnds?: boolean;
  /** Indentation is syntax. */
  readonly indents?: boolean;
  /** A space ends a value, so that what follows it on the line is something else. */
  readonly spaceSeparates?: boolean;
  /** Small documents with `{{v}}` in each kind of place where a value usually stands. The default is `k={{v}}`, bare and in quotes. */
  readonly samples?: readonly string[];
  /** How a text may read in such a file, so that a secret is found there, and a template's own escaping is recognised. */
  escapedForms?(text: string): readonly string[];
}
interface Outline {
  readonly text: string;
  readonly mark: string;
  readonly slots: readonly Slot[];
  /** The file's encoding lacks most of Unicode, so a format that has escapes should use them. */
  readonly asciiOnly: boolean;
  /**
   * Templates were written for this place while nothing escaped it, so a value keeps its bytes wherever its reader
   * takes them for that value, and what is not plainly one value is left alone.
   */
  readonly sparing: boolean;
  /** The format that a file of this name would have. None for plain text. */
  formatFor(name: string): Format | undefined;
  /** The span that came from the same partial as the slot, if one made it. */
  partialAround(slot: Slot): Span | undefined;
  /** A format sets this if its own parse of the outline already proves the output valid. */
  checked: boolean;
  /** The value's text. A list or group is refused. Written sparingly, it is without the escapes that the template put in. */
  textOf(slot: Slot): string;
  refuse(slot: Slot, reason: string, hint?: string): void;
  /** Adds a notice at the slot's tag. */
  remark(slot: Slot, code: NoticeCode, message: string, hint: string): void;
  /** Replaces some of the author's text. Calls come in order, and cover no slot. */
  rewrite(start: number, end: number, text: string): void;
  fail(offset: number, cause: string): void;
}
declare const FORMATS: {
  json: Format;
  compose: Format;
  yaml: Format;
  toml: Format;
  xml: Format;
  html: Format;
  properties: Format;
  shell: Format;
  'ini-php': Format;
  'ini-python': Format;
  ini: Format;
  env: Format;
  'env-literal': Format;
  'env-expand': Format;
  hcl: Format;
  javascript: Format;
  python: Format;
  php: Format;
  sql: Format;
  'sql-mysql': Format;
  powershell: Format;
  batch: Format;
  systemd: Format;
  'ini-git': Format;
  text: Format;
};
type FormatName = keyof typeof FORMATS;
/** Where the model is, and under which rules to read it. What is left out comes from `overmodel.yaml`. */
export interface ModelOptions {
  /** What relative paths start from, and where the search for `overmodel.yaml` starts. Default: the current folder. */
  readonly cwd?: string;
  /** Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Later dirs win. */
  readonly modelDirs?: readonly string[];
  /** `{ environment: 'test' }` or `['environment=test']`. Later rules win. */
  readonly rules?: Readonly<Record<string, string | undefined>> | readonly string[];
  /** Values by dotted name that beat everything else. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Files of age identities, beside the one in `OVERMODEL_AGE_KEY`. */
  readonly identityFiles?: readonly string[];
  /** Lets `command` metadata and `verify` run programs. */
  readonly allowCommands?: boolean;
  /** Makes every warning an error. */
  readonly strict?: boolean;
  /** Leaves secrets unmasked in diffs and explanations. */
  readonly showSecrets?: boolean;
}
/** Values from the caller, in the shape of a model file. Tags in them are text. */
export interface ExtraLayer {
  /** What messages and explanations call it. */
  readonly name: string;
  readonly values: object;
  /** Marks all of its values as secret. */
  readonly secret?: boolean;
}
export interface FileEdit {
  /** From the current folder. */
  readonly file: string;
  readonly action: 'create' | 'update' | 'remove';
  /** With secrets masked. */
  readonly diff: string;
}
interface EncryptedValue {
  readonly variable: string;
  readonly file: string;
  /** The names of the keys. A key without one is abbreviated. */
  readonly recipients: readonly string[];
}
interface EditReport extends Report {
  /** Whether the files were written. */
  readonly applied: boolean;
  readonly files: readonly FileEdit[];
  /** Left out if nothing is encrypted. */
  readonly encrypted?: readonly EncryptedValue[];
}
interface OutputReport {
  readonly app: string;
  readonly targetDir: string;
  readonly rules: readonly string[];
}
interface RulesUsed {
  /** As `name=value`, weakest first. With several outputs, those that all of them have. */
  readonly rules: readonly string[];
  /** The environment variable that gave each of those, where one did. */
  readonly rulesFromEnv?: Readonly<Record<string, string>>;
  /** Only in a project with `apps`. */
  readonly outputs?: readonly OutputReport[];
  /** The apps on other machines that were not looked at, for lack of `--remote`. */
  readonly leftOut?: readonly string[];
}
interface Choices {
  /** Paths or globs of targets whose hand edits may be replaced, after a backup. */
  readonly accept?: readonly string[];
  readonly acceptAll?: boolean;
  /** Removes recorded targets that no template makes now. */
  readonly prune?: boolean;
}
export interface TargetReport {
  /** From the target dir; in a project with `apps`, from the project's folder. A folder's ends with a slash. */
  readonly path: string;
  /**
   * - `drift`: edited by hand, and not accepted.
   * - `keep`: it exists and has `overwrite: false`.
   * - `orphan`: recorded, but no template makes it now; `remove` when it is pruned.
   */
  readonly action: 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove';
  /** Its name under `apps`. */
  readonly app?: string;
  /** As `user@host`, if it lies on another machine. */
  readonly host?: string;
  readonly template?: string;
  /** For an `orphan`: the key or block that is left over, where that is not the whole file. */
  readonly part?: string;
  /** The file holds something that overmodel did not write. It is backed up before it is replaced or removed. */
  readonly edited: boolean;
  /** Where the backup is. */
  readonly backup?: string;
  /** Only in a plan: a unified diff, with secrets masked. */
  readonly diff?: string;
}
interface ApplyReport extends Report, RulesUsed {
  /** Whether the actions were carried out. */
  readonly applied: boolean;
  readonly targets: readonly TargetReport[];
  /** The commands of `test` that these changes have to pass. */
  readonly test?: readonly AfterReport[];
  /** The commands that `files.yaml` asks for after these changes. */
  readonly after?: readonly AfterReport[];
  /** Only for an apply that reaches hosts: each machine, in the order in which they are written. */
  readonly hosts?: readonly HostReport[];
}
type HostState = 'done' | 'put-back' | 'failed' | 'not-reached';
interface HostReport {
  /** As `user@host`. None for this machine. */
  readonly host?: string;
  readonly state: HostState;
  /** Its plan was carried out. */
  readonly written?: boolean;
}
interface AfterReport {
  readonly command: readonly string[];
  readonly targetDir: string;
  /** None in a plan. */
  readonly ok?: boolean;
}
type TemplateUse = Place & {
  readonly through?: string;
};
export interface ImportedFile {
  /** None with `as`. */
  readonly app?: string;
  /** From the current folder. */
  readonly template: string;
  readonly copies: readonly {
    readonly file: string;
    readonly rules: readonly string[];
  }[];
}
export interface ImportedVariable {
  readonly name: string;
  /** Those that use it. Several share it. */
  readonly apps: readonly string[];
  /** Some copies have other values than others. */
  readonly differs: boolean;
  /** The rules of each copy that lacks its key. */
  readonly lacking: readonly (readonly string[])[];
  readonly secret: boolean;
  /** It was another app's or the model's before, and a new tag now uses it too. */
  readonly reused: boolean;
  /** Its tag writes it with no escaping. */
  readonly raw: boolean;
  /** The variable whose place it takes in a template. Another use of that one needs another value. */
  readonly replaces?: string;
}
interface ImportSummary {
  readonly imported: readonly ImportedFile[];
  readonly variables: readonly ImportedVariable[];
  /** Sets of variables with the same values, which `rename --merge` could fold. */
  readonly candidates: readonly (readonly string[])[];
  /** The layers that hold a secret as plain text. */
  readonly plainSecrets: readonly string[];
  /** The copies that the next apply gives the template's layout. */
  readonly untidy: readonly string[];
  /** Secrets that have one value under rules with different recipients. */
  readonly knownToOthers: readonly string[];
  /** How many comments went into the layers, and so leave their copies with the next apply. */
  readonly movedComments: number;
  /** Files that were passed over, since each is a link to another copy. */
  readonly links: readonly string[];
}
export interface GivenCopy {
  readonly rules: Readonly<Record<string, string>> | readonly string[];
  /** From the current folder. */
  readonly file: string;
}
type Problem$1 = Problem<string>;
type Notice$1 = Notice<string>;
type ReadAs<Fields, Value> = {
  [Key in keyof Fields]: Value | (Value & void);
};
type WithNotices = ReadAs<
  {
    readonly notices?: unknown;
  },
  readonly Notice$1[]
>;
interface ExpressionUse extends Place {
  readonly kind: 'check' | 'when';
  readonly expression: string;
}
interface ConditionalLayer extends Place {
  readonly when: string;
  readonly held: boolean;
  /** What the `when` reads. Text is in quotes. */
  readonly operands: readonly (Place & {
    readonly name: string;
    readonly value?: string;
  })[];
}
/** Why a variable has its value. Secrets are masked. */
export interface Explanation {
  readonly name: string;
  /** None if it has no value. A list or group as JSON. */
  readonly value?: string;
  readonly secret: boolean;
  /** The layer that makes it so by its path alone, if one does. */
  readonly sensitiveFile?: string;
  readonly description?: string;
  readonly type?: string;
  readonly rules: readonly string[];
  /** Each layer that set it, or for a group one of its members, weakest first. */
  readonly layers: readonly (Place & {
    readonly name: string;
    readonly value: string;
    readonly won: boolean;
  })[];
  readonly references: readonly (Place & {
    readonly name: string;
    readonly value?: string;
  })[];
  /** The tags that use it, `through` another variable or directly. */
  readonly templates: readonly TemplateUse[];
  readonly otherValues: readonly {
    readonly rules: readonly string[];
    readonly value?: string;
  }[];
  /** Only if there are any: the checks, and the `when`s of layers, that read it. */
  readonly expressions?: readonly ExpressionUse[];
  /** Only if there are any: the layers with a `when` that set it, or something that it is built from. */
  readonly conditions?: readonly ConditionalLayer[];
  /** Where it is made final, if it is. */
  readonly final?: Place;
  /** Only if there are any: the git sources that its layers and references lie in. */
  readonly sources?: readonly {
    readonly name: string;
    readonly git: string;
    readonly ref: string;
    readonly commit?: string;
    /** What was read in the place of a commit. */
    readonly folder?: string;
  }[];
}
/** Thrown where there is no report to put problems in. Its message holds no secret. */
export declare class OvermodelError extends Error {
  readonly problems: readonly Problem$1[];
  readonly name = 'OvermodelError';
  constructor(problems: readonly Problem$1[]);
}
export interface RenderOptions {
  /** Decides how values are escaped. The default is `text`: not at all. */
  readonly format?: FormatName;
  readonly syntax?: Syntax;
  /** What messages call the template. */
  readonly name?: string;
}
/** The dotted names of a config type. */
export type NameOf<Config> = string extends keyof Config
  ? string
  : {
      [Key in keyof Config & string]-?:
        | Key
        | (NonNullable<Config[Key]> extends infer Inner
            ? Inner extends readonly unknown[]
              ? `${Key}.${number}${string}`
              : Inner extends object
                ? `${Key}.${NameOf<Inner>}`
                : never
            : never);
    }[keyof Config & string];
/** The type of one variable of a config type. */
export type ValueAt<Config, Name extends string> = Config extends unknown
  ? Name extends keyof Config
    ? OwnValue<NonNullable<Config[Name]>> | (string extends keyof Config ? Config[Name] : never)
    : Config extends readonly (infer Item)[]
      ? Name extends `${string}.${infer Rest}`
        ? ValueAt<Item, Rest>
        : Item
      : {
          [Key in keyof Config & string]-?: Name extends `${Key}.${infer Rest}`
            ? ValueAt<NonNullable<Config[Key]>, Rest>
            : never;
        }[keyof Config & string]
  : never;
type OwnValue<Value> = Value extends {
  readonly value: infer Own;
}
  ? Own
  : Value;
/** The model under one set of rules. `Config` is the type that `overmodel types` prints. */
export interface ResolvedModel<Config = Record<string, unknown>> extends WithNotices {
  readonly rules: Readonly<Record<string, string>>;
  readonly warnings: readonly Problem$1[];
  /** Whether the variable has a value. */
  has(name: string): boolean;
  /** The value, secret or not, with its type. Throws if there is none. */
  get<Name extends NameOf<Config>>(name: Name): ValueAt<Config, Name & string>;
  explain(name: string): Explanation;
  /** Every variable that has a value, secrets included. */
  toObject(): Config;
  render(template: string, options?: RenderOptions): string;
}
/** What `watchModel` tells its listener. */
export type ModelEvent<Config = Record<string, unknown>> =
  | {
      readonly ok: true;
      readonly model: ResolvedModel<Config>;
      /** The names that were added, removed or given another value since the last model. None for the first. */
      readonly changed: readonly string[];
    }
  | {
      readonly ok: false;
      readonly problems: readonly Problem<string>[];
    };
export interface ModelWatch {
  /** Resolves once the listener has had its first call. */
  readonly ready: Promise<void>;
  close(): Promise<void>;
}
interface ApplyReport$1
  extends Omit<ApplyReport, 'problems' | 'notices' | 'outputs' | 'test' | 'after' | 'hosts'>, WithNotices {
  readonly problems: readonly Problem$1[];
  /** Only in a project with `apps`. */
  readonly outputs?: readonly {
    readonly app: string;
    readonly targetDir: string;
    readonly rules: readonly string[];
  }[];
  /** The commands that `files.yaml` asks for after these changes. */
  readonly after?: readonly {
    readonly command: readonly string[];
    readonly targetDir: string;
    /** None in a plan. */
    readonly ok?: boolean;
  }[];
  /** The commands of `test` that these changes have to pass. */
  readonly test?: ApplyReport$1['after'];
  /** Only for an apply that reaches hosts: each machine, in the order in which they are written. */
  readonly hosts?: readonly {
    /** As `user@host`. None for this machine. */
    readonly host?: string;
    readonly state: 'done' | 'put-back' | 'failed' | 'not-reached';
    /** Its plan was carried out. */
    readonly written?: boolean;
  }[];
}
type FullReport = ApplyReport$1 & {
  readonly notices: readonly Notice$1[];
};
/** A layer, or a function that fetches one. */
export type LayerSource = ExtraLayer | PromiseLike<ExtraLayer> | (() => ExtraLayer | PromiseLike<ExtraLayer>);
export interface ResolveOptions extends ModelOptions {
  /** They beat the model dirs; later ones win. */
  readonly layers?: readonly LayerSource[];
  /** The folder whose `files/` holds the templates. */
  readonly configDir?: string;
}
export interface ResolveSyncOptions extends ResolveOptions {
  readonly layers?: readonly (ExtraLayer | (() => ExtraLayer))[];
}
export interface ApplyOptions extends ResolveOptions, Choices {
  readonly targetDir?: string;
  /** Picks some of the `apps` of `overmodel.yaml`. */
  readonly apps?: readonly string[];
  /** Reaches the hosts that those name. */
  readonly remote?: boolean;
}
/** Reads the model under some rules. Rejects with an `OvermodelError` if a layer, a rule or a required value is wrong. */
export declare function resolveModel<Config = Record<string, unknown>>(
  options?: ResolveOptions,
): Promise<ResolvedModel<Config>>;
export declare function resolveModelSync<Config = Record<string, unknown>>(
  options?: ResolveSyncOptions,
): ResolvedModel<Config>;
/** Calls the listener with the model now, and again after each change to its files that changes a value or brings a problem. */
export declare function watchModel<Config = Record<string, unknown>>(
  options: ResolveOptions,
  listener: (event: ModelEvent<Config>) => void,
): ModelWatch;
/** Renders a template from plain values. It reads no file. */
export declare function render(template: string, values: object, options?: RenderOptions): string;
/** What `apply` would do, with diffs. Problems are in the report, not thrown. */
export declare function plan<Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<Full>;
export declare function plan<_Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<ApplyReport$1>;
/** Writes all the targets, or none. Problems are in the report, not thrown. */
export declare function apply<Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<Full>;
export declare function apply<_Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<ApplyReport$1>;
interface EditReport$1 extends Omit<EditReport, 'problems' | 'notices'> {
  readonly problems: readonly Problem$1[];
  readonly notices: readonly Notice$1[];
}
export interface EditOptions extends Omit<ModelOptions, 'set'> {
  readonly configDir?: string;
  readonly apps?: readonly string[];
  /** Gives the report, and writes nothing. */
  readonly dryRun?: boolean;
}
export interface SetOptions extends EditOptions {
  /** The model file to edit. */
  readonly file?: string;
  /** A name that nothing declares is meant. */
  readonly new?: boolean;
  /** Encrypts the values to the layer's recipients. */
  readonly secret?: boolean;
  /** Tags in the values are stored as tags, and not as text. */
  readonly reference?: boolean;
}
export interface UnsetOptions extends Omit<SetOptions, 'new' | 'secret' | 'reference'> {
  /** Takes the names, with their metadata, out of every layer. */
  readonly everywhere?: boolean;
}
export interface RenameOptions extends EditOptions {
  /** The new name may exist, if it has the same value under all rules. The old variable then goes. */
  readonly merge?: boolean;
  /** A shared model has the new name already. Only this project's own overrides and uses are renamed. */
  readonly follow?: boolean;
}
/** Gives variables literal values, in the layer of exactly `rules`. */
export declare function set(
  values: Readonly<Record<string, string | number | boolean>>,
  options?: SetOptions,
): Promise<EditReport$1>;
export declare function unset(names: readonly string[], options?: UnsetOptions): Promise<EditReport$1>;
export declare function rename(from: string, to: string, options?: RenameOptions): Promise<EditReport$1>;
export declare function rekey(
  options?: EditOptions & {
    readonly stale?: boolean;
  },
): Promise<EditReport$1>;
/** Makes the template of `target`, and its layers, from a copy for each set of rules. */
export declare function importFile(
  target: string,
  copies: readonly GivenCopy[],
  options?: EditOptions,
): Promise<EditReport$1>;
export interface ImportOptions extends EditOptions {
  /** Makes this one target from the copies, in place of leaving each where it is. */
  readonly as?: string;
  /** Globs of files that are no copies. */
  readonly exclude?: readonly string[];
}
export interface ImportReport extends EditReport$1, ImportSummary {}
/** Makes apps, templates and layers from the copies that patterns such as `config.{environment}.json` find. */
export declare function importPatterns(patterns: readonly string[], options?: ImportOptions): Promise<ImportReport>;

export { ApplyReport$1 as ApplyReport, EditReport$1 as EditReport, Notice$1 as Notice, Problem$1 as Problem };

export {};
