export { execute, main } from './main';
