const { runInNewContext } = require('node:vm');
const parse5 = require('parse5');
const { SaxesParser } = require('saxes');
const { readsBack } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

function readXml(text) {
  const seen = { elements: [], text: '', comments: [] };
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => seen.elements.push([name, { ...attributes }]));
  parser.on('text', (part) => (seen.text += part));
  parser.on('cdata', (part) => (seen.text += part));
  parser.on('comment', (part) => seen.comments.push(part));
  parser.write(text).close();
  return [seen];
}

function readHtml(text) {
  const simple = ({ nodeName, attrs, childNodes = [] }) => [
    nodeName,
    Object.fromEntries(attrs.map(({ name, value }) => [name, value])),
    childNodes.map((child) => child.value).join(''),
  ];
  return [parse5.parseFragment(text).childNodes.map(simple)];
}

const hasControl = (text) => /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/.test(text);
const doc = (attributes, text, comments = []) => ({ elements: [['r', attributes]], text, comments });

readsBack(
  'xml',
  readXml,
  {
    text: ['<r>]]{{v}}{{w}}</r>', (v, w) => doc({}, `]]${v}${w}`)],
    'text before a bracket': ['<r>{{v}}> {{w}}]></r>', (v, w) => doc({}, `${v}> ${w}]>`)],
    attributes: ['<r a="{{v}}" b=\'>{{w}}\' c={{v}}/>', (v, w) => doc({ a: v, b: `>${w}`, c: v }, '')],
    CDATA: ['<r><![CDATA[{{v}}{{w}}]]></r>', (v, w) => doc({}, v + w)],
    'CDATA, between brackets': ['<r><![CDATA[]]{{v}}> ]{{w}}]>]]></r>', (v, w) => doc({}, `]]${v}> ]${w}]>`)],
    'a comment': ['<r><!-- {{v}} --></r>', (v) => doc({}, '', [` ${v} `]), (v) => hasControl(v) || /--|\r/.test(v)],
    'a narrow encoding': [
      '<?xml version="1.0" encoding="US-ASCII"?><r a="{{v}}"><![CDATA[{{w}}]]></r>',
      (v, w) => doc({ a: v }, w),
    ],
  },
  { mayRefuse: hasControl },
);

readsBack(
  'html',
  readHtml,
  { 'text and attributes': ['<p a="{{v}}" b={{w}}>1 < 2 {{v}}</p>', (v, w) => [['p', { a: v, b: w }, `1 < 2 ${v}`]]] },
  { mayRefuse: hasControl },
);

readsBack('html', (text) => readHtml(text)[0].map(([, , script]) => JSON.parse(runInNewContext(script))), {
  'a script': ['<script>JSON.stringify(["{{v}}", \'{{w}}\', `{{v}}`]) // {{w}}\n</script>', (v, w) => [v, w, v]],
});

test('a value that is no name cannot be one', () => {
  expect(render('<{{v}}>1</{{v}}>', { v: 'a-b' }, { format: 'xml' })).toBe('<a-b>1</a-b>');
  expect(problemsOf(() => render('<r {{v}}="1"/>', { v: 'a="" b' }, { format: 'xml' }))).toMatchObject([
    { variable: 'v' },
  ]);
});

test('XML that is not well formed is an error at its line', () => {
  expect(problemsOf(() => render('<r>\n{{v}}\n</b>', { v: 'a\nb' }, { format: 'xml' }))).toMatchObject([
    { code: 'invalid-output', line: 3 },
  ]);
});
