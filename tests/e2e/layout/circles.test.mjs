// No module includes itself by way of others, and the folders within a layer point one way.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';

import { ROOT } from '../support/paths.mjs';

const SOURCE = 'sources/getbased';

// Of each layer, the folders that a folder within it may not include.
const NEVER = {
	[`${SOURCE}/record`]: ['query', 'tools', 'wire'].map((folder) => `${SOURCE}/${folder}`).concat('mcp'),
	[`${SOURCE}/query`]: ['tools', 'wire'].map((folder) => `${SOURCE}/${folder}`),
	[`${SOURCE}/wire`]: ['record', 'query', 'tools'].map((folder) => `${SOURCE}/${folder}`),
	'connect/formats': ['connect/clients', 'mcp'],
	'base/os': ['text', 'json', 'net', 'settings', 'options', 'print'].map((name) => `base/${name}`),
};

// A module is a source file with its header. This maps each to the modules that it includes.
function readModules() {
	const modules = new Map();
	for (const tree of ['src', 'include/getbased']) {
		for (const file of readdirSync(join(ROOT, tree), { recursive: true }).filter((name) => /\.[ch]$/.test(name))) {
			const name = file.slice(0, -2);
			const included = [...readFileSync(join(ROOT, tree, file), 'utf8').matchAll(/^#include "(.+)\.h"/gm)]
				.map(([, path]) => (existsSync(join(ROOT, tree, dirname(file), `${path}.h`))
					? join(dirname(file), path)
					: path.replace(/^getbased\//, '')));
			modules.set(name, [...modules.get(name) ?? [], ...included.filter((other) => other !== name)]);
		}
	}
	return modules;
}

function circlesIn(modules) {
	const [circles, done] = [[], new Set()];
	const visit = (name, path) => {
		if (path.includes(name)) circles.push([...path.slice(path.indexOf(name)), name].join(' → '));
		if (path.includes(name) || done.has(name)) return;
		for (const other of new Set(modules.get(name))) visit(other, [...path, name]);
		done.add(name);
	};
	for (const name of modules.keys()) visit(name, []);
	return circles;
}

test('no modules include each other in a circle', () => {
	const modules = readModules();
	// A header with no source file of its own joins the files of one module, and may name that one.
	for (const name of modules.keys()) if (!existsSync(join(ROOT, 'src', `${name}.c`))) modules.delete(name);
	assert.deepEqual(circlesIn(modules), []);
	modules.get('base/span').push('base/buf');
	assert.notDeepEqual(circlesIn(modules), []);
});

for (const [folder, others] of Object.entries(NEVER)) {
	test(`${folder} includes nothing of ${others.join(', ')}`, () => {
		const own = [...readModules()].filter(([name]) => name.startsWith(`${folder}/`));
		assert.notEqual(own.length, 0);
		assert.deepEqual(own.filter(([, included]) =>
			included.some((name) => others.some((other) => `${name}/`.startsWith(`${other}/`)))), []);
	});
}

test('what base/os stands on includes nothing else', () => {
	const core = ['span', 'buf', 'mem', 'error', 'crypto'].map((name) => `base/${name}`);
	const modules = readModules();
	assert.deepEqual(core.flatMap((name) => modules.get(name)).filter((name) => !core.includes(name)), []);
});
