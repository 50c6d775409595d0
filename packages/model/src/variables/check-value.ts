import { error, isValue, readWhole, type Found, type Place, type Problem, type Value } from '@overmodel/render';
import { causeOf } from '../files';
import { checkRange, checkSchema, checkText, conform, type Expectation } from './constraints';
import type { Variable } from './merge';
import type { Metadata } from './metadata';
import { environmentOverride, type Context } from './own-value';
import { placeOfSetting } from './settings';
import { VALUE_TYPES } from './value-types';

const LONGEST_SHOWN = 60;

/** Holds a value to its metadata, and gives it its declared type. */
export function checkValue(context: Context, variable: Variable, metadata: Metadata, given: Value): Found {
  const { name } = variable;
  const fromEnv = environmentOverride(variable, metadata, context.sources);
  const annotation = (key: string): Place =>
    placeOfSetting(context.merged.annotations.findLast((one) => one.name === name && one.key === key)!);
  const placeOf = ({ winner, settings, members }: Variable): Place | undefined => {
    const setting = winner ?? settings.at(-1);
    const member = members && [...members.values()].at(-1);
    return member && (!setting || setting.node.kind === 'map') ? placeOf(member) : setting && placeOfSetting(setting);
  };

  function fail(actual: Value, { expected, hint }: Expectation): Found {
    const shown =
      actual.kind !== 'scalar'
        ? `a ${actual.kind}`
        : actual.secret || context.incomplete
          ? 'the value it has'
          : quote(actual.text);
    const message = `${actual.kind === 'scalar' ? actual.name : name} has to be ${expected}, not ${shown}${fromEnv ? ` (from the environment variable ${fromEnv})` : ''}`;
    const place = fromEnv ? annotation('env') : placeOf(variable);
    return {
      kind: 'failed',
      problems: [error('wrong-value', message, { ...place, hint: hint ?? metadata.description, variable: name })],
    };
  }

  if ('standIn' in given) return given;
  let value = given;
  if (value.kind === 'scalar') {
    const typed = conform(value, metadata);
    if (!('kind' in typed)) return fail(value, typed);
    value = typed;
  } else if (metadata.type && (metadata.type !== 'list' || value.kind !== 'list')) {
    return fail(value, VALUE_TYPES[metadata.type]);
  } else if (value.kind === 'list') {
    const unmet = checkRange(value.items.length, metadata, ' items long');
    if (unmet) return fail(value, unmet);
    for (const item of metadata.enum || metadata.pattern ? value.items.map((one) => one.read()) : []) {
      const wrong = item.kind === 'scalar' && checkText(item.text, metadata, item.secret);
      if (wrong) return fail(item, wrong);
    }
  }
  if (metadata.schema === undefined) return value;

  const data = readWhole(value, (member) => !isValue(member) && member.kind !== 'failed');
  if (data.kind === 'failed') return data;
  let problems: Problem[];
  try {
    problems = checkSchema(data, metadata.schema).map(({ path = '', expected }) => {
      const place = placeOf(context.merged.variables.get(name + path) ?? variable);
      return error('wrong-value', `${name}${path} ${expected}, by the schema of ${name}`, {
        ...place,
        variable: name + path,
      });
    });
  } catch (cause) {
    problems = [
      error('bad-metadata', `The schema of ${name} is not valid: ${causeOf(cause)}`, {
        ...annotation('schema'),
        variable: name,
      }),
    ];
  }
  return problems.length ? { kind: 'failed', problems } : value;
}

function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}
