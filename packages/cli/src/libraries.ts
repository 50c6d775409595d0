// Each library is loaded by the first command that needs it.
import { once } from '@overmodel/render';

export const chokidar = once((): typeof import('chokidar') => require('chokidar'));
export const crossSpawn = once((): typeof import('cross-spawn') => require('cross-spawn'));
export const jsDiff = once((): typeof import('diff') => require('diff'));
export const os = once((): typeof import('node:os') => require('node:os'));
export const picocolors = once((): typeof import('picocolors') => require('picocolors'));
export const picomatch = once((): typeof import('picomatch') => require('picomatch'));
export const tty = once((): typeof import('node:tty') => require('node:tty'));
export const v8 = once((): typeof import('node:v8') => require('node:v8'));
export const yargs = once((): typeof import('yargs/yargs') => require('yargs/yargs'));
