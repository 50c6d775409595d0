// An app on another machine. The stand-in for ssh keeps its files in the project, at the very paths that reports give.
module.exports = [
  {
    name: 'host',
    rare: true,
    add({ project, dice }) {
      if (process.platform === 'win32') return;
      const { config } = project;
      const byEnvironment = dice.chance(0.3) && { matrix: { environment: [...config.rules.environment.values] } };
      const host = byEnvironment ? '{{@rules.environment}}' : 'web';
      config.apps.edge = { configDir: 'config/edge', targetDir: `me@${host}:~/etc`, ...byEnvironment };
      project.hasHosts = true;
    },
  },
];
