import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['**/dist/', 'examples/', 'test/fixtures/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Escaping control characters is a large part of this project's job.
    rules: { 'no-control-regex': 'off', eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['packages/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  { files: ['packages/*/src/libraries.ts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.jest } },
);
