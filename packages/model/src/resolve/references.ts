import { compile, render, scalar, type Found, type Template } from '@overmodel/render';
import { error, getOrAdd, isError, LIMITS, PAST, type Problem, type ProblemCode } from '@overmodel/text';
import { placeOfSetting, type Setting } from '../settings/setting';
import { asSecret } from './members';
import type { Resolution } from './resolution';

const TAG_CODES: readonly ProblemCode[] = ['undefined-variable', 'template-syntax', 'undefined-partial'];

const templates = new WeakMap<Setting, Template>();

const literalHint = (name: string): string =>
  `If this is text and not a tag, give ${name} the metadata \`literal: true\`.`;

/** The one name that makes up the whole of a value. Such a value is the other variable's, be it a list or a group. */
function aliasOf(template: Template): string | undefined {
  const [tag] = template.tags;
  return tag?.kind === 'name' && tag.end - tag.start === template.text.length ? tag.body : undefined;
}

/** The value of a setting whose text holds tags. */
export function resolveReferences(
  { lookup, warnings }: Resolution,
  name: string,
  setting: Setting,
  text: string,
  secret: boolean,
): Found {
  // No file name: a problem that comes back without one is this value's own, and gets its place below.
  const template = getOrAdd(templates, setting, () => compile('', text));
  const alias = aliasOf(template);
  const whole = alias === undefined ? undefined : lookup(alias);
  if (whole?.kind === 'list' || whole?.kind === 'group') return secret ? asSecret(whole, name) : whole;
  if (whole?.kind === 'scalar') return { ...whole, name, members: undefined, secret: secret || whole.secret };

  const rendered = render(template, lookup, { otherBracesHint: literalHint(name) });
  const problems = rendered.problems.map((problem) =>
    problem.file ? problem : relocate(problem, name, setting, secret),
  );
  if (rendered.text.length > LIMITS.valueLength)
    problems.push(error('limit', `${name} is ${PAST.valueLength}`, placeOfSetting(setting)));
  if (problems.some(isError)) return { kind: 'failed', problems };
  warnings.push(...problems);
  return scalar(name, rendered.text, 'quoted', secret || rendered.secret);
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
