import { scalar, type Data, type Found, type Scalar } from '@overmodel/render';
import { hash } from 'node:crypto';
import type { Variable } from '../merge/variable';
import type { Metadata } from '../metadata/metadata';
import { VALUE_TYPES, type ValueType } from '../metadata/value-types';
import type { Resolution } from './resolution';

/** Different sources get different stand-ins, so that a comparison still sees a secret change. */
export function standInFor(name: string, metadata: Metadata | undefined, source: string, secret = true): Scalar {
  const type: ValueType | undefined = metadata?.type && VALUE_TYPES[metadata.type];
  const least = type?.measure ? (metadata?.min ?? metadata?.max) : undefined;
  const text = metadata?.enum?.[0] ?? least ?? type?.standIn ?? `fake-${hash('sha256', source).slice(0, 12)}`;
  return { ...scalar(name, text, type?.typing ?? 'quoted', secret), standIn: true };
}

export function isStandIn(found: Found | Data | undefined): boolean {
  if (found?.kind === 'group') return found.anyMember !== undefined;
  return (found?.kind === 'scalar' || found?.kind === 'list') && found.standIn === true;
}

export function refersToStandIn({ standIns, references, resolved }: Resolution, variable: Variable): boolean {
  return standIns !== undefined && [...(references.get(variable) ?? [])].some((used) => isStandIn(resolved.get(used)));
}
