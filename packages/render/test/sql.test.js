// The law: the server stores the model's value, or overmodel has said that it could not be sure.
const fc = require('fast-check');
const { awkwardText } = require('../../../test/support/awkward');
const { rendered } = require('../../../test/support/rendered');
const { describeOnServer } = require('../../../test/support/sql-servers');

const KNOWN = [
  "it's",
  'C:\\temp',
  'a\\',
  'a\rb',
  'a\r\nb',
  'a\tb',
  'a\n\\.\nb',
  '\\N',
  '$$',
  'a$',
  '$x$',
  '*/',
  '/*',
  '100%',
  ':v',
  '',
  'a"b',
  '-1',
];
const VALUES = [...new Set([...KNOWN, ...fc.sample(awkwardText, Number(process.env.RUNS ?? 60))])];

const never = () => false;
const holding = (pattern) => (value) => pattern.test(value);
const put = (expression) => `INSERT INTO t VALUES (${expression});\n`;

/** Each place is a script that stores one row, which values may get a notice or be refused, and what is stored. */
const POSTGRES = {
  'a string': [put(`'{{v}}'`)],
  'an escape string, continued': [put(`E'\\''\n'{{v}}'`), never, (v) => `'${v}`],
  'a Unicode string': [put(`U&'{{v}}'`)],
  'dollar quotes': [put('$x${{v}}$x$'), holding(/\$x/)],
  'nested dollar quotes': [`DO $é$ BEGIN ${put('$$<<v>>$$')} END $é$;\n`, holding(/\$|^é$/)],
  'a block': [`DO $$ BEGIN -- it's\n${put(`'{{v}}'`)} END $$;\n`, holding(/\$\$/)],
  'a block in plain quotes': [`DO 'BEGIN ${put(`''{{v}}''`)} END';\n`],
  'a string in EXECUTE': [`DO $$ BEGIN EXECUTE '${put(`''{{v}}''`)}'; END $$;\n`, holding(/\$\$/)],
  'a string in format': [`DO $$ BEGIN EXECUTE format('${put(`''{{v}}''`)}'); END $$;\n`, holding(/\$\$|%/)],
  'an argument of EXECUTE': [`DO $$ BEGIN EXECUTE '${put('$1')}' USING '{{v}}'; END $$;\n`, holding(/\$\$/)],
  'pieces of a statement': [
    `DO $$ BEGIN EXECUTE 'INSERT INTO t VALUES (''' || '{{v}}' || ''')'; END $$;\n`,
    holding(/\$\$|'/),
  ],
  '\\gexec': [`SELECT '${put(`''{{v}}''`)}' \\gexec\n`, holding(/'/)],
  'a string in JSON': [put(`'{"a": "{{v}}"}'::json ->> 'a'`), holding(/["\\\0-\x1f]/)],
  'a row of COPY': ["COPY t (v) FROM stdin; -- it's\nx{{v}}\n\\.\n", holding(/^\\N$/), (v) => `x${v}`],
  'a row of \\copy': ['\\copy t from stdin\n{{v}}\n\\.\n', holding(/[\\\t\r\n]/)],
  'JSON in a row': [
    `CREATE TEMP TABLE j (v json);\nCOPY j FROM stdin;\n{"a": "{{v}}"}\n\\.\nINSERT INTO t SELECT v ->> 'a' FROM j; DROP TABLE j;\n`,
    holding(/["\\\0-\x1f]/),
  ],
  'a row of CSV': ['COPY t FROM stdin (FORMAT csv);\n{{v}}\n\\.\n', holding(/^$|\W/)],
  'after rows with a quote': [
    `COPY t FROM stdin;\nit's\n\\.\nDELETE FROM t WHERE v = 'it''s' AND ctid = (SELECT max(ctid) FROM t);\n${put(`'{{v}}'`)}`,
  ],
  'after a command with a quote': [`\\warn it''s \\\\ \\set a "it's"\n${put(`'{{v}}'`)}`],
  'a variable of psql': [`\\set v '{{v}}'\n${put(":'v'")}`],
  'a bare variable of psql': [`\\set v {{v}}\n${put(":'v'")}`, holding(/^$|\W/)],
  'after nested comments': [`/* a /* b */ it's */ ${put(`'{{v}}'`)}`],
  'in comments': [`/*{{v}}*/ -- {{v}}\n${put("'a'")}`, holding(/[*/\r\n]/), () => 'a'],
  'after #>> at the start of a line': [put(`('"a"'::json\n#>> '{}') || '{{v}}'`), never, (v) => `a${v}`],
  'old strings': [
    `SET standard_conforming_strings = off;\n${put(`'a\\'{{v}}'`)}SET standard_conforming_strings TO on;\n`,
    never,
    (v) => `a'${v}`,
  ],
};

const mode = (flags, script) => `SET sql_mode = ${flags};\n${script}SET sql_mode = '';\n`;

const MYSQL = {
  'a string': [put(`'it\\'s {{v}}'`), never, (v) => `it's ${v}`],
  'double quotes': [put('"{{v}}"')],
  'after comments': [`# it's\n-- it's\n/* /* ' */ ${put(`CONCAT(1--1, '{{v}}')`)}`, never, (v) => `2${v}`],
  'an executable comment': [`/*!50000 INSERT INTO t VALUES ('{{v}}') */;\n`],
  'a comment for a later server': [`INSERT INTO t VALUES ('a' /*!99999 '{{v}}' */);\n`, never, () => 'a'],
  'a procedure': [
    `DELIMITER $$\nCREATE PROCEDURE p() BEGIN ${put(`'{{v}}'`)} END$$\nDELIMITER ;\nCALL p(); DROP PROCEDURE p;\n`,
  ],
  'an odd delimiter': [`DELIMITER #\nDO 1# INSERT INTO t VALUES ('{{v}}')#\nDELIMITER ;\n`],
  NO_BACKSLASH_ESCAPES: [mode("'NO_BACKSLASH_ESCAPES'", put(`'\\{{v}}'`)), holding(/\r/), (v) => `\\${v}`],
  'a mode that is added': [mode("CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES')", put(`'{{v}}'`)), holding(/\r/)],
  'a mode from a variable': [`SET @m = 'NO_BACKSLASH_ESCAPES';\n${mode('@m', put(`'{{v}}'`))}`, holding(/[\\\r]/)],
  'a string in PREPARE': [
    `PREPARE s FROM 'INSERT INTO t VALUES (''{{v}}'')'; EXECUTE s;\n`,
    holding(/[\ud800-\udfff]/),
  ],
  'a statement in a variable': [
    `SET @s = "INSERT INTO t VALUES ('{{v}}')"; PREPARE s FROM @s; EXECUTE s;\n`,
    holding(/['\\]/),
  ],
};

const hex = (text) => Buffer.from(text).toString('hex');

function holdsTheLaw(load, format, places, { start, readBack }) {
  test.each(Object.entries(places))('%s', (_name, [template, maySay = never, stored = String]) => {
    const cases = VALUES.map((v) => ({ v, ...rendered(template, { v }, { format }) }));
    const silent = cases.filter(({ codes }) => !codes.length);
    expect(cases.filter(({ v, codes }) => codes.length && !maySay(v))).toEqual([]);
    expect(silent.length).toBeGreaterThan(1);
    const rows = load(start + silent.map(({ text }) => text + readBack).join(''))
      .toLowerCase()
      .split('\n');
    silent.forEach(({ v, text }, at) =>
      expect({ v, text, row: rows[at] }).toEqual({ v, text, row: `=${hex(stored(v))}` }),
    );
  });

  test('a negative number after a minus', () => {
    const { text } = rendered(put('5-{{n}}\n'), { n: -1 }, { format });
    expect(load(start + text + readBack)).toBe(`=${hex('6')}\n`);
  });
}

describeOnServer('PostgreSQL', (load) =>
  holdsTheLaw(load, 'sql', POSTGRES, {
    start: 'CREATE TEMPORARY TABLE t (v text); SET escape_string_warning = off;\n',
    readBack: "SELECT '=' || encode(convert_to(v, 'UTF8'), 'hex') FROM t; DELETE FROM t;\n",
  }),
);

for (const server of ['MariaDB', 'MySQL'])
  describeOnServer(server, (load) =>
    holdsTheLaw(load, 'sql-mysql', MYSQL, {
      start:
        'DROP DATABASE IF EXISTS d; CREATE DATABASE d CHARACTER SET utf8mb4; USE d; CREATE TABLE t (v BLOB) ENGINE = MyISAM;\n',
      readBack: "SELECT CONCAT('=', HEX(v)) FROM t; DELETE FROM t;\n",
    }),
  );

test.each([
  [`\\echo Making the app's role\nSELECT '{{v}}';`, "it's", `\\echo Making the app's role\nSELECT 'it''s';`],
  [`DO $$ BEGIN EXECUTE 'SELECT ''{{v}}'''; END $$;`, "it's", `DO $$ BEGIN EXECUTE 'SELECT ''it''''s'''; END $$;`],
  ['COPY t FROM stdin;\n1\t{{v}}\n\\.\n', 'C:\\t\n', 'COPY t FROM stdin;\n1\tC:\\\\t\\n\n\\.\n'],
  ['COPY t FROM stdin;\n1\t{{replace v "," ";"}}\n\\.\n', 'a,b', 'COPY t FROM stdin;\n1\ta;b\n\\.\n'],
  ['SELECT 5-{{v}}, {{v}};', '-1', 'SELECT 5- -1, -1;'],
  [`DELIMITER $$\nSELECT '{{v}}'$$`, "\\'\r", `DELIMITER $$\nSELECT '\\\\''\\r'$$`],
  [`SELECT 'The shop''s {{v}}', '5" {{v}}';`, `"a" b's`, `SELECT 'The shop''s "a" b''s', '5" "a" b''s';`],
])('a .sql file is written in silence: %j', (template, v, text) => {
  expect(rendered(template, { v }, { path: 'a.sql' })).toEqual({ text, codes: [] });
});

test.each([
  ["SELECT '{a,{{v}},b}'::text[];", 'a\\b'],
  ["SELECT '{{v}}'::bytea;", 'a\\b'],
  ["SET NAMES latin1; SELECT '{{v}}';", 'Zürich'],
])('%j with %j gets a notice', (template, v) => {
  expect(rendered(template, { v }, { format: 'sql' }).codes).toEqual(['unsure-place']);
});

test('a doubt is told once, also where the format is named', () => {
  const template = 'SELECT 1; -- {{v}}';
  expect(rendered(template, { v: 'a\nb' }, { path: 'a.sql' }).codes).toEqual(['unknown-reader']);
  expect(rendered(template, { v: 'a\nb' }, { format: 'sql' }).codes).toEqual(['unsure-place']);
});
