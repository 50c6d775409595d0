// Each of these mentions some name in one place only, and has a name close by that it does not use.
const { changePartial } = require('../steps/by-hand');

module.exports = [
  {
    name: '#if',
    add({ variable, template }) {
      variable('tls', 'switch');
      variable('certificate');
      variable('warning');
      template('if', {
        lines: ['{{#if tls}}', ['on', '{{certificate}}'], '{{else}}', ['off', '{{warning}}'], '{{/if}}'],
        uses: ['tls', 'certificate', 'warning'],
        gives: [
          { key: 'on', value: '{{certificate}}', when: 'tls' },
          { key: 'off', value: '{{warning}}', unless: 'tls' },
        ],
      });
    },
  },
  {
    name: 'optional',
    add({ project, layer, setting, template, dice }) {
      const environment = dice.pick(project.config.rules.environment.values);
      project.files['model/blanks.yaml'] = 'proxy_url:\n';
      project.variables.push({ name: 'proxy_url', readOnly: true });
      setting('proxy_url', dice.word(), { file: layer({ environment }, 'model') });
      template('optional', {
        lines: [['proxy', '{{optional proxy_url}}']],
        uses: ['proxy_url'],
        gives: [{ key: 'proxy', value: '{{proxy_url}}', optional: 'proxy_url' }],
      });
    },
  },
  {
    name: '#with',
    add({ variable, template }) {
      for (const name of ['smtp.relay', 'smtp.spare', 'outer']) variable(name);
      template('with', {
        lines: ['{{#with smtp}}', ['relay', '{{relay}}'], ['outer', '{{outer}}'], '{{/with}}'],
        uses: ['smtp.relay', 'outer'],
        gives: [
          { key: 'relay', value: '{{smtp.relay}}' },
          { key: 'outer', value: '{{outer}}' },
        ],
      });
    },
  },
  {
    name: 'branch that is never taken',
    add({ setting, variable, template }) {
      setting('tracing', 'false');
      for (const name of ['trace.sink', 'trace.leftover', 'collector']) variable(name);
      setting('trace.address', 'udp://{{collector}}');
      template('never', {
        lines: [
          '{{#if tracing}}',
          '{{#with trace}}',
          ['sink', '{{sink}}'],
          ['to', '{{address}}'],
          '{{/with}}',
          '{{/if}}',
        ],
        uses: ['tracing', 'trace.sink', 'trace.address'],
      });
    },
  },
  {
    name: '#each',
    add({ variable, template }) {
      const members = ['one', 'two'];
      for (const member of members) {
        variable(`pools.${member}.size`, 'number', { pinned: true });
        variable(`pools.${member}.remark`, 'word', { pinned: true });
      }
      template('each', {
        lines: ['{{#each pools}}', ['pool_{{@key}}', '{{size}}'], '{{/each}}'],
        uses: members.map((member) => `pools.${member}.size`),
        gives: members.map((member) => ({ key: `pool_${member}`, value: `{{pools.${member}.size}}` })),
      });
    },
  },
  {
    name: 'whole group',
    add({ dice, variable, template }) {
      const keys = ['team', 'tier'];
      for (const key of keys) variable(`labels.${key}`, undefined, { pinned: true });
      template('group', {
        format: dice.pick(['json', 'yaml']),
        lines: [['all', '{{json labels}}']],
        uses: keys.map((key) => `labels.${key}`),
        gives: keys.map((key) => ({ key: `all.${key}`, value: `{{labels.${key}}}` })),
      });
    },
  },
  {
    name: 'partials',
    add({ dice, variable, template }) {
      const word = dice.word();
      for (const name of ['footer', 'proxy.upstream', 'proxy.idle']) variable(name);
      template('partials', {
        lines: ['{{> outside}}'],
        partials: {
          outside: [['footer', '{{footer}}'], '{{> inside proxy}}'],
          inside: [
            ['upstream', '{{upstream}}'],
            ['fixed', word],
          ],
        },
        uses: ['footer', 'proxy.upstream'],
        gives: [
          { key: 'footer', value: '{{footer}}' },
          { key: 'upstream', value: '{{proxy.upstream}}' },
          { key: 'fixed', value: word },
        ],
      });
    },
    steps: [changePartial],
  },
];
