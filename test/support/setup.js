const fc = require('fast-check');

// Set SEED and RUNS to search further than the suite does.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20), numRuns: Number(process.env.RUNS ?? 150) });
