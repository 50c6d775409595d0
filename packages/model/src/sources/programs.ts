import { once } from '@overmodel/text';

export const childProcess = once((): typeof import('node:child_process') => require('node:child_process'));
