import { isValue, readWhole, type Found, type Value } from '@overmodel/render';
import { causeOf, error, type Place, type Problem } from '@overmodel/text';
import { placeOfMetadata, type Variable } from '../merge/variable';
import { checkRange, checkSchema, checkText, conform, type Expectation } from '../metadata/constraints';
import type { Metadata } from '../metadata/metadata';
import { VALUE_TYPES } from '../metadata/value-types';
import { placeOfSetting } from '../settings/setting';
import { environmentOverride, type Resolution } from './resolution';
import { isStandIn } from './stand-ins';

const LONGEST_SHOWN = 60;

/** Holds a value to its metadata, and gives it its declared type. */
export function checkValue(resolution: Resolution, variable: Variable, metadata: Metadata, given: Value): Found {
  const { name } = variable;
  const fromEnv = environmentOverride(variable, metadata, resolution.sources);
  const annotation = (key: keyof Metadata): Place => placeOfMetadata(resolution.merged, name, key);
  const placeOf = ({ winner, settings, members }: Variable): Place | undefined => {
    const setting = winner ?? settings.at(-1);
    const member = members && [...members.values()].at(-1);
    return member && (!setting || setting.node.kind === 'map') ? placeOf(member) : setting && placeOfSetting(setting);
  };

  function fail(actual: Value, { expected, hint }: Expectation): Found {
    const shown =
      actual.kind !== 'scalar'
        ? `a ${actual.kind}`
        : actual.secret || resolution.incomplete
          ? 'the value it has'
          : quote(actual.text);
    const message = `${actual.kind === 'scalar' ? actual.name : name} has to be ${expected}, not ${shown}${fromEnv ? ` (from the environment variable ${fromEnv.name})` : ''}`;
    const place = fromEnv ? annotation('env') : placeOf(variable);
    return {
      kind: 'failed',
      problems: [error('wrong-value', message, { ...place, hint: hint ?? metadata.description, variable: name })],
    };
  }

  if (isStandIn(given)) return given;
  let value = given;
  if (value.kind === 'scalar') {
    const typed = conform(value, metadata);
    if (!typed.ok) return fail(value, typed.error);
    value = typed.value;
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
      const place = placeOf(resolution.merged.variables.get(name + path) ?? variable);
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
