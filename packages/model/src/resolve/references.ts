import {
  compile,
  namesVariable,
  render,
  scalar,
  type Found,
  type Rendered,
  type Scalar,
  type Template,
} from '@overmodel/render';
import { error, getOrAdd, isError, LIMITS, notice, PAST, type Problem, type ProblemCode } from '@overmodel/text';
import { inherited } from '../merge/secrecy';
import type { Merged, Variable } from '../merge/variable';
import { placeOfSetting, type Setting } from '../settings/setting';
import { foreignBracesProblem } from './foreign-braces';
import { asSecret } from './members';
import type { Resolution } from './resolution';

const TAG_CODES: readonly ProblemCode[] = ['undefined-variable', 'template-syntax', 'undefined-partial'];

const templates = new WeakMap<Setting, Template>();

const literalHint = (name: string): string =>
  `If this is text and not a tag, give ${name} the metadata \`literal: true\`.`;

/** The one name that makes up the whole of a value. Such a value is the other variable's, be it a list or a group. */
export function aliasOf(template: Template): string | undefined {
  const [tag] = template.tags;
  return tag && namesVariable(tag) && tag.end - tag.start === template.text.length ? tag.body : undefined;
}

/** Whether tags in this setting are text. At a file's root, `literal` speaks for that file. */
export function isLiteral(merged: Merged, variable: Variable, { layer, verbatimFrom }: Setting): boolean {
  const byFile = (): boolean =>
    merged.annotations.some((one) => one.layer === layer && !one.name && one.key === 'literal' && one.value);
  return (
    layer.literal ||
    (inherited(merged, variable, 'literal', merged.root) ??
      (verbatimFrom !== undefined || (merged.metadata.has('') && byFile())))
  );
}

/** The value of a setting whose text holds tags, or nothing if they turn out to be text. */
export function resolveReferences(
  resolution: Resolution,
  variable: Variable,
  setting: Setting,
  text: string,
  secret: boolean,
): Found | undefined {
  const { lookup, warnings, merged } = resolution;
  const { name } = variable;
  // No file name: a problem that comes back without one is this value's own, and gets its place below.
  const template = getOrAdd(templates, setting, () => compile('', text));
  const alias = aliasOf(template);
  const whole = alias !== undefined && underOwnName(lookup(alias), name, secret);
  if (whole) return whole;

  const rendered = render(template, lookup, { otherBracesHint: literalHint(name) });
  const ownFault = rendered.problems.some(
    (problem) => !problem.file && isError(problem) && TAG_CODES.includes(problem.code),
  );
  // In 2.0.0, `literal` at the root of one file covered every file, and those models have to keep working.
  if (ownFault && merged.metadata.get('')?.literal) {
    remarkOnUnresolvedTag(resolution, name, setting);
    return undefined;
  }
  const summary = ownFault && foreignBracesProblem(resolution, setting);
  if (summary) return { kind: 'failed', problems: [summary] };
  const problems = rendered.problems.map((problem) =>
    problem.file ? problem : relocate(problem, name, setting, secret),
  );
  if (rendered.text.length > LIMITS.valueLength)
    problems.push(error('limit', `${name} is ${PAST.valueLength}`, placeOfSetting(setting)));
  if (problems.some(isError)) return { kind: 'failed', problems };
  warnings.push(...problems);
  passOnNotices(resolution, rendered, name, setting);
  const replaced = template.hasLogic ? replacedIn(rendered) : undefined;
  return { ...scalar(name, rendered.text, 'quoted', secret || rendered.secret), replaced };
}

/** What an alias names, as the value of the alias. Nothing if that has no value. */
function underOwnName(whole: Found, name: string, secret: boolean): Found | undefined {
  if (whole.kind === 'scalar') return { ...whole, name, members: undefined, secret: secret || whole.secret };
  const isTakenWhole = whole.kind === 'list' || whole.kind === 'group' || (whole.kind === 'failed' && whole.binary);
  if (!isTakenWhole) return undefined;
  return secret ? asSecret(whole, name) : whole;
}

function remarkOnUnresolvedTag({ valueNotices }: Resolution, name: string, setting: Setting): void {
  const message = `The value of ${name} holds a tag that cannot be resolved, and is left as it is`;
  valueNotices.push(
    notice('unresolved-tag', message, {
      ...placeOfSetting(setting),
      variable: name,
      hint: `Correct the tag. ${literalHint(name)}`,
    }),
  );
}

function passOnNotices({ valueNotices }: Resolution, { notices }: Rendered, name: string, setting: Setting): void {
  for (const { code, message, hint, variable } of notices) {
    valueNotices.push({
      code,
      severity: 'notice',
      message: `${message}, in the value of ${name}`,
      hint,
      variable,
      ...placeOfSetting(setting),
    });
  }
}

/** What the `replace` helper did, if its result is the whole text. */
function replacedIn(rendered: Rendered): Scalar['replaced'] {
  const [only, other] = rendered.segments();
  if (other || only?.value?.kind !== 'scalar') return undefined;
  return only.value.replaced;
}

function relocate(
  { code, severity, variable, message, hint }: Problem,
  name: string,
  setting: Setting,
  secret: boolean,
): Problem {
  const place = placeOfSetting(setting);
  const aboutTag = TAG_CODES.includes(code);
  // What looks like a tag may be a piece of the secret.
  if (aboutTag && secret) {
    return {
      code,
      severity,
      message: `The value of ${name} holds a tag that cannot be resolved`,
      hint: literalHint(name),
      variable: name,
      ...place,
    };
  }
  return {
    code,
    severity,
    variable,
    hint: hint ?? (aboutTag ? literalHint(name) : undefined),
    message: `${message}, in the value of ${name}`,
    ...place,
  };
}
