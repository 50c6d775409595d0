import { childProcess } from '@overmodel/model';
import { once } from '@overmodel/text';

const v8 = once((): typeof import('node:v8') => require('node:v8'));

const MANY_LAYERS = 40;

/**
 * Node 20 hands functions to its optimising compiler so early that, on a model of some size, compiling takes a fifth
 * of the run and is finished too late to help. Raising the threshold leaves it the functions that stay hot. It costs
 * a few milliseconds, so small models go without; and it is for the command only, since it affects the whole process.
 */
export function tuneV8For(layers: number): void {
  if (layers <= MANY_LAYERS || !process.versions.v8.startsWith('11.')) return;
  // Node's own modules come compiled for the default flags, and would be compiled anew after this.
  childProcess();
  v8().setFlagsFromString('--interrupt-budget=1000000');
}
