import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { arrows } from './scripts/arrows.mjs';

export default typescript.config(
  { ignores: ['**/dist/', 'coverage/', 'release/', 'examples/', 'test/fixtures/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Escaping control characters is a large part of this project's job.
    rules: { 'no-control-regex': 'off', eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['packages/**/*.ts', 'page/*.ts', 'editors/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      'no-console': 'error',
      complexity: ['error', 19],
      'no-nested-ternary': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: "BinaryExpression[operator='in']", message: 'Tell the cases apart by a field, as Result does.' },
      ],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // `require` inside `once` loads a library only in the runs that need it.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },

  { files: ['packages/operations/library.d.ts'], rules: { '@typescript-eslint/no-unused-vars': 'off' } },
  ...arrows,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['**/test/**/*.js'], languageOptions: { globals: globals.jest } },
);
