// Each library, and each of Node's slower modules, is loaded by the first model that needs it.
import { once } from '@overmodel/render';

export const ageEncryption = once((): typeof import('age-encryption') => require('age-encryption'));
export const ajv = once((): typeof import('ajv') => require('ajv'));
export const ajv2020 = once((): typeof import('ajv/dist/2020') => require('ajv/dist/2020'));
export const childProcess = once((): typeof import('node:child_process') => require('node:child_process'));
export const dotProperties = once((): typeof import('dot-properties') => require('dot-properties'));
export const propertiesReader = once((): typeof import('properties-reader') => require('properties-reader'));
export const workerThreads = once((): typeof import('node:worker_threads') => require('node:worker_threads'));
