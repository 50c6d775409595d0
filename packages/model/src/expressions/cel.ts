// The CEL library, with the arithmetic that we add, and the calls by which a translated expression reaches its `Evaluation`.
import type { Environment } from '@marcbachmann/cel-js';
import { once } from '@overmodel/text';

const library = once((): typeof import('@marcbachmann/cel-js') => require('@marcbachmann/cel-js'));

/** What a translated expression calls, as the methods of its variable `run`. */
export interface Calls {
  read(name: bigint): unknown;
  isSet(name: bigint): boolean;
  member(whole: unknown, key: unknown, isSpelled: boolean): unknown;
  hasMember(whole: unknown, key: string): boolean;
  turns(over: unknown, cost: bigint): unknown[];
  weighed(value: unknown): unknown;
  relate(left: unknown, operator: string, right: unknown): boolean;
  search(text: unknown, pattern: unknown): boolean;
  lasting(text: unknown): unknown;
  notEmpty(value: unknown): unknown;
  mapOf(keysAndValues: unknown[]): Map<unknown, unknown>;
}

const SIGNATURES: Readonly<Record<keyof Calls, string>> = {
  read: '(int): dyn',
  isSet: '(int): bool',
  member: '(dyn, dyn, bool): dyn',
  hasMember: '(dyn, string): bool',
  turns: '(dyn, int): dyn',
  weighed: '(dyn): dyn',
  relate: '(dyn, string, dyn): bool',
  search: '(dyn, dyn): bool',
  lasting: '(dyn): dyn',
  notEmpty: '(dyn): dyn',
  mapOf: '(dyn): dyn',
};

/** The library tells types by their constructors. */
export class Run {
  constructor(readonly calls: Calls) {}
}

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

/** Plain CEL, for what a user wrote. Our own limits are narrower than these. */
export const plainCel = once(
  (): Environment =>
    new (library().Environment)({
      unlistedVariablesAreDyn: true,
      homogeneousAggregateLiterals: false,
      limits: { maxDepth: 500, maxListElements: 5000, maxMapEntries: 5000 },
    }),
);

export const translatedCel = once((): Environment => {
  const cel = plainCel().clone().registerType('Run', Run).registerVariable('run', 'Run');
  for (const [name, signature] of Object.entries(SIGNATURES)) {
    const call = ({ calls }: Run, ...given: unknown[]): unknown =>
      Reflect.apply(calls[name as keyof Calls], calls, given);
    cel.registerFunction(`Run.${name}${signature}`, call, { async: false });
  }
  for (const [operator, work] of Object.entries(ARITHMETIC)) {
    const mixed = (left: bigint | number, right: bigint | number): number => work(Number(left), Number(right));
    cel.registerOperator(`int ${operator} double: double`, mixed);
    cel.registerOperator(`double ${operator} int: double`, mixed);
  }
  return cel.registerFunction('string(google.protobuf.Duration): string', String, { async: false });
});

/** `json` is left out, since the maps that it makes are not ours. */
export const functionNames = once((): ReadonlySet<string> => {
  const names = plainCel()
    .getDefinitions()
    .functions.map(({ name }) => name);
  return new Set(names.filter((name) => name !== 'json'));
});

const durationReader = once(() => plainCel().parse('duration(text)'));

/** CEL's own durations have no days and weeks. */
export function durationOf(text: string): unknown {
  const hours = (_all: string, amount: string, unit: string): string =>
    `${Number(amount) * (unit === 'd' ? 24 : 168)}h`;
  return durationReader()({ text: text === '0' ? '0s' : text.replace(/([\d.]+)([dw])/g, hours) });
}

/** What the library throws. Its `summary` may quote a value. */
export interface CelError {
  readonly code: string;
  readonly summary: string;
  readonly range?: { readonly start: number };
}

export function isCelError(cause: unknown): cause is CelError {
  const { ParseError, EvaluationError, TypeError: CelTypeError } = library();
  return cause instanceof ParseError || cause instanceof EvaluationError || cause instanceof CelTypeError;
}
