// No files call each other, directly or in a circle. The calls are read from the build with nm.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { test } from 'node:test';

import { BUILD, ROOT } from '../support/paths.mjs';

// Maps each source file in src/ to the names that it defines and those that it uses.
function readSymbols() {
	const objects = new Map(JSON.parse(readFileSync(join(BUILD, 'compile_commands.json'), 'utf8'))
		.map(({ file, output }) => [output, relative(ROOT, resolve(BUILD, file))])
		.filter(([output, file]) => file.startsWith('src/') && existsSync(join(BUILD, output))));
	const files = new Map([...objects.values()].map((file) => [file, { defines: new Set(), uses: new Set() }]));
	const listing = execFileSync('nm', ['-A', '-P', '-g', ...objects.keys()], { cwd: BUILD, encoding: 'utf8', maxBuffer: 1 << 26 });
	for (const [, object, name, type] of listing.matchAll(/^(.+): (\S+) (\w)/gm)) {
		files.get(objects.get(object))[type === 'U' ? 'uses' : 'defines'].add(name);
	}
	return files;
}

function circlesIn(files) {
	const [circles, done] = [[], new Set()];
	const visit = (name, path) => {
		if (path.includes(name)) circles.push([...path.slice(path.indexOf(name)), name].join(' → '));
		if (path.includes(name) || done.has(name)) return;
		for (const other of files.get(name) ?? []) visit(other, [...path, name]);
		done.add(name);
	};
	for (const name of files.keys()) visit(name, []);
	return circles;
}

test('no files call each other in a circle', () => {
	const symbols = readSymbols();
	const homes = new Map([...symbols].flatMap(([file, { defines }]) => [...defines].map((name) => [name, file])));
	const calls = new Map([...symbols].map(([file, { uses }]) => [file, new Set([...uses].flatMap((name) => homes.get(name) ?? []))]));
	assert.deepEqual(circlesIn(calls), []);
	// As a control, a call from mem.c into buf.c would make one.
	calls.get('src/base/mem.c').add('src/base/buf.c');
	assert.notDeepEqual(circlesIn(calls), []);
});
