// The arrows of docs/architecture.md: who may include whom, and what getbased-mcp links.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { MCP, RELAY, ROOT } from '../support/paths.mjs';

const TREES = ['src', 'include/getbased'].map((tree) => join(ROOT, tree));

function entries(folder, kind) {
	return readdirSync(folder, { withFileTypes: true })
		.filter((entry) => entry.isDirectory() === (kind === 'folders'))
		.map((entry) => entry.name);
}

const SOURCES = entries(join(ROOT, 'src/sources'), 'folders').map((name) => `sources/${name}`);

// What each folder may include besides itself.
const ARROWS = {
	base: [],
	mcp: ['base'],
	protocol: ['base'],
	connect: ['base', 'mcp', 'protocol'],
	relay: ['base', 'protocol'],
	cli: ['base', 'mcp', 'protocol', 'connect', ...SOURCES],
	run: ['base', 'mcp', 'sources/services', 'cli/sources.h'],
	...Object.fromEntries(SOURCES.map((source) => [source, ['base', 'mcp', 'protocol']])),
};

function filesBelow(folder) {
	return [
		...entries(folder, 'files').map((name) => join(folder, name)),
		...entries(folder, 'folders').flatMap((name) => filesBelow(join(folder, name))),
	];
}

function strayIncludes(file, allowed) {
	const includes = readFileSync(file, 'utf8').matchAll(/^#\s*include ["<](.+)[">]/gm);
	const follows = (path) => allowed.some((to) => `${path}/`.startsWith(`getbased/${to}/`));

	return [...includes]
		.map(([, path]) => path)
		.filter((path) => path.includes('..') || (path.startsWith('getbased/') && !follows(path)))
		.map((path) => `${file} includes ${path}`);
}

test('every folder has its arrows', () => {
	const known = new Set(Object.keys(ARROWS).map((folder) => folder.split('/')[0]));

	for (const tree of TREES) assert.deepEqual(new Set(entries(tree, 'folders')), known);
});

for (const [folder, others] of Object.entries(ARROWS)) {
	test(`${folder} includes only along its arrows`, () => {
		const files = TREES.flatMap((tree) => filesBelow(join(tree, folder)));

		assert.notEqual(files.length, 0);
		assert.deepEqual(
			files.flatMap((file) => strayIncludes(file, [folder, ...others])),
			[],
		);
	});
}

// A program holds the names of the libraries that it loads and of the functions that it calls.
function serverLibrariesIn(program) {
	const bytes = readFileSync(program);

	return ['libsqlite3', 'sqlite3_open', 'libmicrohttpd', 'MHD_start'].filter((name) =>
		bytes.includes(name),
	);
}

test('getbased-mcp links neither SQLite nor libmicrohttpd', () => {
	assert.deepEqual(serverLibrariesIn(MCP), []);
});

test('the same search finds both in getbased-relay', { skip: !existsSync(RELAY) }, () => {
	assert.equal(serverLibrariesIn(RELAY).length, 4);
});
