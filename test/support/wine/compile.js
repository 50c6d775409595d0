const ts = require('typescript');

const compilerOptions = { module: 'commonjs', target: 'es2023', esModuleInterop: true };

module.exports = {
  process: (text) => ({ code: ts.transpileModule(text, { compilerOptions, fileName: 'any.ts' }).outputText }),
};
