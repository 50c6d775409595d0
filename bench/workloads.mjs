// Each workload is a folder with model/ and config/files/. Its floor/ has the same templates with their logic
// unrolled, and values.json: the resolved values.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const APPLIED_ENVIRONMENT = 'env1';

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** 20 values, of the kinds that a service has. */
const valuesOf = (name, number) => ({
  image: `images.example.org/${name}:2.${number}.0`,
  copies: 2,
  port: 9000 + number,
  secure: number % 2 === 1,
  greeting: `Hello from ${name} (since 2019)`,
  store: {
    host: `pg${number}.internal`,
    port: 5432,
    name: `${name}_db`,
    user: `${name}_rw`,
    password: `Xk4-${number}-pQ7z`,
    url: `pg://{{${name}.store.host}}:{{${name}.store.port}}/{{${name}.store.name}}`,
  },
  peers: range(4).map((peer) => `${name}-${peer}.internal`),
  modules: ['audit', 'mail', 'reports'],
  quota: { cpu: '250m', memory: '1Gi' },
});

const asYaml = (
  name,
  { image, copies, port, secure, greeting, store, peers, modules, quota },
) => `# Ask the ${name} team first.
${name}:
  image: "${image}"
  copies:
    _metadata: { type: integer, description: Pods in each cluster }
    value: ${copies}
  port: ${port} # not public
  secure: ${secure}
  greeting: '${greeting}'
  store:
${Object.entries(store)
  .map(([key, value]) => `    ${key}: ${key === 'url' || key === 'password' ? `'${value}'` : value}\n`)
  .join('')}  peers:
${peers.map((peer) => `    - ${peer}\n`).join('')}  modules: [${modules.join(', ')}]
  quota: { cpu: ${quota.cpu}, memory: ${quota.memory} }
`;

/** `$` stands for the service. */
const TEMPLATES = Object.entries({
  'pod.yaml': `apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: $
  labels: { app.kubernetes.io/part-of: $ }
spec:
  replicas: {{$.copies}}
  template:
    spec:
      containers:
        - name: main
          image: "{{$.image}}"
          args:
{{#each $.modules}}
            - --module={{this}}
{{/each}}
          ports:
            - containerPort: {{$.port}}
          env:
            - name: STORE
              value: "{{$.store.url}}"
            - name: GREETING
              value: '{{$.greeting}}'
          resources:
            requests: { cpu: "{{$.quota.cpu}}", memory: "{{$.quota.memory}}" }
`,
  'app.json':
    '{\n  "listen": {{$.port}},\n  "secure": {{$.secure}},\n  "greeting": "{{$.greeting}}",\n  "store": { "url": "{{$.store.url}}", "user": "{{$.store.user}}" },\n  "tries": 5\n}\n',
  'proxy.conf':
    'upstream $ {\n{{#each $.peers}}\n  server {{this}}:{{$.port}};\n{{/each}}\n}\nserver {\n  listen 8080;\n{{#if $.secure}}\n  listen 8443 ssl;\n{{/if}}\n  location /api { proxy_pass http://$; }\n}\n',
  'app.properties':
    '# Read at start\nhttp.port={{$.port}}\nstore.url={{$.store.url}}\nstore.user={{$.store.user}}\ngreeting={{$.greeting}}\n',
  'app.env':
    'HTTP_PORT={{$.port}}\nPGHOST={{$.store.host}}\nPGUSER={{$.store.user}}\nPGPASSWORD={{$.store.password}}\n',
  'app.toml': '[http]\nport = {{$.port}}\ngreeting = "{{$.greeting}}"\n\n[store]\nurl = "{{$.store.url}}"\n',
});

const flat = (data, name) =>
  typeof data === 'object'
    ? Object.entries(data).flatMap(([key, inner]) => flat(inner, `${name}.${key}`))
    : [[name, data]];

function unrolled(template, values) {
  const items = (list) =>
    range(9)
      .map((at) => `${list}.${at}`)
      .filter((item) => Object.hasOwn(values, item));
  return template
    .replace(/\{\{#each (\S+)\}\}\n([^]*?)\{\{\/each\}\}\n/g, (_all, list, body) =>
      items(list)
        .map((item) => body.replace('this', item))
        .join(''),
    )
    .replace(/\{\{#if (\S+)\}\}\n([^]*?)\{\{\/if\}\}\n/g, (_all, name, body) => (values[name] ? body : ''));
}

function estate(serviceCount, templateCount) {
  const files = {};
  const values = {};
  for (const number of range(serviceCount)) {
    const name = `svc${number}`;
    const own = valuesOf(name, number);
    if (number % 3) files[`model/${name}.yaml`] = asYaml(name, own);
    else files[`model/${name}.json`] = JSON.stringify({ [name]: own }, null, 2);
    const host = `pg${number}.${APPLIED_ENVIRONMENT}.internal`;
    Object.assign(
      values,
      Object.fromEntries(
        flat({ ...own, copies: 3, store: { ...own.store, host, url: `pg://${host}:5432/${name}_db` } }, name),
      ),
    );
  }
  for (const index of range(10))
    files[`model/environment/env${index}.properties`] = range(serviceCount)
      .map((number) => `svc${number}.store.host=pg${number}.env${index}.internal\nsvc${number}.copies=${index + 2}\n`)
      .join('');
  for (const index of range(templateCount)) {
    const name = `svc${Math.floor((index * serviceCount) / templateCount)}`;
    const [file, pattern] = TEMPLATES[index % TEMPLATES.length];
    files[`config/files/${name}/${file}`] = pattern.replaceAll('$', name);
    files[`floor/files/${name}/${file}`] = unrolled(pattern.replaceAll('$', name), values);
  }
  return { ...files, 'floor/values.json': JSON.stringify(values) };
}

/** One template of so many MiB, with a tag in every 64 bytes. */
function oneTemplate(mebibytes, name, [open, separator, close]) {
  const text =
    open +
    Array(mebibytes * 16_384)
      .fill('"some text that stands around the tag, here: {{svc0.image}} .."')
      .join(separator) +
    close;
  return { ...estate(3, 0), [`config/files/${name}`]: text, [`floor/files/${name}`]: text };
}

/** 500 hosts, 10 environments and 50 developers, over 20 services. */
function fleet() {
  const layers = (rule, count, text) =>
    range(count).map((index) => [`model/${rule}/${rule}${index}.yaml`, text(index)]);
  return {
    ...estate(20, 40),
    ...Object.fromEntries([
      ...layers('host', 500, (index) => `svc${index % 20}.port: ${10_000 + index}\n`),
      ...layers('developer', 50, (index) => `svc0.store.host: laptop${index}\n`),
    ]),
  };
}

/** 100 environments over 20 services. `checks/` is a second model dir, with five checks for each service. */
function checked() {
  const checksOf = (number) => ({
    _metadata: {
      checks: [
        'self.copies >= 1 && self.copies <= 200',
        'self.port != self.store.port',
        'rules.environment != "live" || self.secure',
        'self.peers.all(peer, peer.endsWith(".internal"))',
        `self.store.host.matches(r"^pg${number}\\.")`,
      ],
    },
  });
  return {
    ...estate(20, 40),
    ...Object.fromEntries(
      range(90).map((index) => [`model/environment/more${index}.yaml`, `svc${index % 20}.copies: ${index + 1}\n`]),
    ),
    'checks/all.json': JSON.stringify(
      Object.fromEntries(range(20).map((number) => [`svc${number}`, checksOf(number)])),
    ),
  };
}

export const WORKLOADS = {
  small: () => estate(3, 6),
  medium: () => estate(100, 200),
  large: () => estate(1000, 2000),
  fleet,
  checked,
  'template of 10 MiB': () => oneTemplate(10, 'big.conf', ['', '\n', '\n']),
  'JSON line of 10 MiB': () => oneTemplate(10, 'big.json', ['[', ',', ']']),
};

export function writeWorkload(name, root) {
  for (const [path, text] of Object.entries(WORKLOADS[name]())) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}
