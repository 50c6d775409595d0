import { isValue, readWhole, type Failed, type Found, type Value } from '@overmodel/render';
import { causeOf, error, type Place, type Problem } from '@overmodel/text';
import { placeOfMetadata, type Variable } from '../merge/variable';
import { checkRange, checkSchema, checkText, conform, type Expectation } from '../metadata/constraints';
import type { Metadata } from '../metadata/metadata';
import { VALUE_TYPES } from '../metadata/value-types';
import { placeOfSetting } from '../settings/setting';
import { environmentOverride, type Resolution } from './resolution';
import { isStandIn } from './stand-ins';

const LONGEST_SHOWN = 60;

/** A value, or an item of it, with what it should have been. */
interface Shortfall {
  readonly actual: Value;
  readonly unmet: Expectation;
}

/** Holds a value to its metadata, and gives it its declared type. */
export function checkValue(resolution: Resolution, variable: Variable, metadata: Metadata, given: Value): Found {
  if (isStandIn(given)) return given;
  if (given.kind !== 'scalar') {
    const shortfall = shortfallOfCollection(given, metadata);
    if (shortfall) return wrongValue(resolution, variable, metadata, shortfall);
    return heldToSchema(resolution, variable, metadata, given);
  }
  const typed = conform(given, metadata);
  if (!typed.ok) return wrongValue(resolution, variable, metadata, { actual: given, unmet: typed.error });
  return heldToSchema(resolution, variable, metadata, typed.value);
}

function shortfallOfCollection(value: Value, metadata: Metadata): Shortfall | undefined {
  const { type } = metadata;
  if (type && (type !== 'list' || value.kind !== 'list')) return { actual: value, unmet: VALUE_TYPES[type] };
  if (value.kind !== 'list') return undefined;
  const wrongLength = checkRange(value.items.length, metadata, ' items long');
  if (wrongLength) return { actual: value, unmet: wrongLength };
  if (!metadata.enum && !metadata.pattern) return undefined;
  for (const item of value.items.map((one) => one.read())) {
    const unmet = item.kind === 'scalar' && checkText(item.text, metadata, item.secret);
    if (unmet) return { actual: item, unmet };
  }
  return undefined;
}

function heldToSchema({ merged }: Resolution, variable: Variable, { schema }: Metadata, value: Value): Found {
  if (schema === undefined) return value;
  const { name } = variable;
  const data = readWhole(value, (member) => !isValue(member) && member.kind !== 'failed');
  if (data.kind === 'failed') return data;
  let problems: Problem[];
  try {
    problems = checkSchema(data, schema).map(({ path = '', expected }) => {
      const place = placeOfValue(merged.variables.get(name + path) ?? variable);
      return error('wrong-value', `${name}${path} ${expected}, by the schema of ${name}`, {
        ...place,
        variable: name + path,
      });
    });
  } catch (cause) {
    problems = [
      error('bad-metadata', `The schema of ${name} is not valid: ${causeOf(cause)}`, {
        ...placeOfMetadata(merged, name, 'schema'),
        variable: name,
      }),
    ];
  }
  if (problems.length) return { kind: 'failed', problems };
  return value;
}

function wrongValue(
  resolution: Resolution,
  variable: Variable,
  metadata: Metadata,
  { actual, unmet }: Shortfall,
): Failed {
  const { name } = variable;
  const subject = actual.kind === 'scalar' ? actual.name : name;
  let message = `${subject} has to be ${unmet.expected}, not ${shown(resolution, actual)}`;
  let place = placeOfValue(variable);
  const fromEnv = environmentOverride(variable, metadata, resolution.sources);
  if (fromEnv) {
    message += ` (from the environment variable ${fromEnv.name})`;
    place = placeOfMetadata(resolution.merged, name, 'env');
  }
  const hint = unmet.hint ?? metadata.description;
  return { kind: 'failed', problems: [error('wrong-value', message, { ...place, hint, variable: name })] };
}

/** A group is found where its last member is. */
function placeOfValue({ winner, settings, members }: Variable): Place | undefined {
  const setting = winner ?? settings.at(-1);
  const member = members && [...members.values()].at(-1);
  if (member && (!setting || setting.node.kind === 'map')) return placeOfValue(member);
  return setting && placeOfSetting(setting);
}

function shown({ incomplete }: Resolution, value: Value): string {
  if (value.kind !== 'scalar') return `a ${value.kind}`;
  if (value.secret || incomplete) return 'the value it has';
  return quote(value.text);
}

function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}
