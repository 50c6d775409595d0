import type { Format } from '../../outline/outline';
import { withoutOwnEscapes } from '../../outline/sparing';
import { mapScalars } from '../../values/data';
import type { Scalar } from '../../values/value';
import { toJson } from '../json';
import { toYaml } from './serialize';
import { writeYaml, yamlFormat } from './yaml';

/** `$$`, a well-formed `${…}` with up to one more inside it, or any other `$`. */
const DOLLARS = /\$\$|(\$\{[A-Za-z_]\w*(?::?[-?+](?:[^{}]|\{[^{}]*\})*)?\})|\$/g;

const doubled = (text: string): string => text.replaceAll('$', '$$$$');

/** A secret is never meant as an interpolation. Another value may be, if it is one from `${` to `}`. */
function forCompose(value: Scalar): Scalar {
  if (!value.text.includes('$')) return value;
  if (value.serializes) return serializedForCompose(value, value.serializes);
  const isDoubling = (from: string, to: string): boolean => to === doubled(from);
  // A template that doubles them itself means every one as text.
  const isText = value.secret || value.replaced?.steps.some(([from, to]) => from === '$' && isDoubling(from, to));
  const text = withoutOwnEscapes(value, isDoubling).replace(DOLLARS, (dollars, interpolation) =>
    interpolation && !isText ? dollars : doubled(dollars),
  );
  return { ...value, text, replaced: undefined };
}

function serializedForCompose(value: Scalar, { as, data: given, step }: Required<Scalar>['serializes']): Scalar {
  const data = mapScalars(given, forCompose);
  return { ...value, text: as === 'json' ? toJson(data, false, step) : toYaml(data), serializes: { as, data, step } };
}

export const composeFormat: Format = {
  ...yamlFormat,
  label: 'a Compose file',
  claims: (path) => /(?:^|\/)(?:docker-)?compose(?!r)[^/]*\.ya?ml$/i.test(path),
  write: (outline) => writeYaml(outline, (value) => mapScalars(value, forCompose)),
  escapedForms: (text) => [doubled(text)],
};
