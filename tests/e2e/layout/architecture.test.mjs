// The arrows of the architecture: who may include whom, and what each program links.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';

import { BUILD, MCP, RELAY, ROOT } from '../support/paths.mjs';

const PUBLIC = 'include/getbased';
const GETBASED = 'sources/getbased';
const SOURCES = readdirSync(join(ROOT, 'src/sources'), { withFileTypes: true })
	.filter((entry) => entry.isDirectory()).map(({ name }) => `sources/${name}`);

// The components whose public headers each may include.
const ARROWS = {
	base: [],
	mcp: ['base'],
	protocol: ['base'],
	connect: ['base', 'mcp', 'protocol'],
	doctor: ['base', 'mcp', 'protocol', 'connect'],
	relay: ['base', 'protocol'],
	cli: ['base', 'mcp', 'protocol', 'connect', 'doctor', 'sources'],
	run: ['base', 'mcp', 'sources', 'sources/services'],
	sources: ['base', 'mcp'],
	...Object.fromEntries(SOURCES.map((source) => [source, ['base', 'mcp', 'protocol', 'sources']])),
};

// Within a component, the folders that a folder may not include.
const NEVER = {
	[`${GETBASED}/record`]: ['query', 'tools', 'wire', 'setup'].map((folder) => `${GETBASED}/${folder}`).concat('mcp'),
	[`${GETBASED}/query`]: ['tools', 'wire', 'setup'].map((folder) => `${GETBASED}/${folder}`).concat('mcp'),
	[`${GETBASED}/wire`]: ['record', 'query', 'tools', 'setup'].map((folder) => `${GETBASED}/${folder}`),
	[`${GETBASED}/tools`]: [`${GETBASED}/setup`],
	'connect/formats': ['connect/clients', 'mcp'],
	'base/os': ['text', 'json', 'net', 'settings', 'options', 'print'].map((name) => `base/${name}`),
};

// A module is a source file with its header, wherever that stands.
const moduleOf = (file) => file.replace(`${PUBLIC}/services`, 'sources/services').replace(/^(src|include\/getbased)\/|\.[ch]$/g, '');
const componentOf = (file) => /^(sources\/)?[^/]+/.exec(moduleOf(file))[0];
const isIn = (name, folder) => `${name}/`.startsWith(`${folder}/`);

// Each of our C files, with the headers that it includes.
const FILES = new Map(['src', PUBLIC]
	.flatMap((tree) => readdirSync(join(ROOT, tree), { recursive: true }).map((name) => join(tree, name)))
	.filter((file) => /\.[ch]$/.test(file))
	.map((file) => [file, [...readFileSync(join(ROOT, file), 'utf8').matchAll(/^#include "(.+\.h)"/gm)].map(([, path]) =>
		[dirname(file), 'include', 'src', 'src/base/os'].map((folder) => join(folder, path)).find((header) => existsSync(join(ROOT, header))))]));
const INCLUDES = [...FILES].flatMap(([file, headers]) => headers.map((header) => ({ file, header })));

test('every component has its arrows', () => {
	assert.deepEqual(new Set([...FILES.keys()].map(componentOf)), new Set(Object.keys(ARROWS)));
});

test("a component includes only others' public headers, and only along its arrows", () => {
	assert.deepEqual(INCLUDES.filter(({ file, header }) => componentOf(file) !== componentOf(header) &&
		!(isIn(header, PUBLIC) && ARROWS[componentOf(file)].includes(componentOf(header)))), []);
});

test('a header is public only if another component needs it, and then includes no private one', () => {
	const needed = INCLUDES.filter(({ file, header }) => componentOf(file) !== componentOf(header) || isIn(file, PUBLIC));
	assert.deepEqual(needed.filter(({ header }) => !isIn(header, PUBLIC)), []);
	assert.deepEqual([...FILES.keys()].filter((file) => isIn(file, PUBLIC) && !needed.some(({ header }) => header === file)), []);
});

for (const [folder, others] of Object.entries(NEVER)) {
	test(`${folder} includes nothing of ${others.join(', ')}`, () => {
		const own = INCLUDES.filter(({ file }) => isIn(moduleOf(file), folder));
		assert.notEqual(own.length, 0);
		assert.deepEqual(own.filter(({ header }) => others.some((other) => isIn(moduleOf(header), other))), []);
	});
}

test('what base/os stands on includes nothing else', () => {
	const core = ['span', 'buf', 'mem', 'error', 'crypto', 'strings'].map((name) => `base/${name}`);
	assert.deepEqual(INCLUDES.filter(({ file, header }) => core.includes(moduleOf(file)) && !core.includes(moduleOf(header))), []);
});

test('each file opens with a comment on its job', () => {
	assert.deepEqual([...FILES.keys()].filter((file) => !readFileSync(join(ROOT, file), 'utf8').startsWith('/*')), []);
});

// A program holds the names of the libraries that it loads and of the functions that it calls.
const namesIn = (program, names) => names.filter((name) => readFileSync(program).includes(name));
const SERVER_LIBRARIES = ['libsqlite3', 'sqlite3_open', 'libmicrohttpd', 'MHD_start'];
const NOT_FOR_RUN = ['libyaml', 'yaml_parser_initialize', 'getbased_overview', 'ursalock_list'];
const RUN = join(BUILD, 'getbased-run');

test('getbased-mcp links neither SQLite nor libmicrohttpd', () => {
	assert.deepEqual(namesIn(MCP, SERVER_LIBRARIES), []);
});

test('the same search finds both in getbased-relay', { skip: !existsSync(RELAY) }, () => {
	assert.deepEqual(namesIn(RELAY, SERVER_LIBRARIES), SERVER_LIBRARIES);
});

test('getbased-run links neither connect nor the sources that it does not use', { skip: !existsSync(RUN) }, () => {
	assert.deepEqual([namesIn(RUN, NOT_FOR_RUN), namesIn(MCP, NOT_FOR_RUN)], [[], NOT_FOR_RUN]);
});
