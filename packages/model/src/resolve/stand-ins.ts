import { scalar, type Data, type Found, type Scalar } from '@overmodel/render';
import { hash } from 'node:crypto';
import type { Metadata } from '../metadata/metadata';
import { VALUE_TYPES, type ValueType } from '../metadata/value-types';

/** Different sources get different stand-ins, so that a comparison still sees a secret change. */
export function standInFor(name: string, metadata: Metadata | undefined, source: string, secret = true): Scalar {
  const type: ValueType | undefined = metadata?.type && VALUE_TYPES[metadata.type];
  const least = type?.measure ? (metadata?.min ?? metadata?.max) : undefined;
  const text = metadata?.enum?.[0] ?? least ?? type?.standIn ?? `fake-${hash('sha256', source).slice(0, 12)}`;
  return { ...scalar(name, text, type?.typing ?? 'quoted', secret), standIn: true };
}

export function isStandIn(found: Found | Data | undefined): boolean {
  return (found?.kind === 'scalar' || found?.kind === 'list') && found.standIn === true;
}
