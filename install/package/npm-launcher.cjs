#!/usr/bin/env node
// Runs the program of this file's name that npm installed for this system. Clients never start this
// file: `connect` registers a copy of the program itself.
const { spawn } = require('node:child_process');
const { constants } = require('node:os');
const { basename } = require('node:path');

const PROGRAM = basename(__filename, '.cjs');
const TARGETS = { darwin: 'macos', linux: `linux-${process.arch}`, win32: 'windows-x64' };
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function fail(message) {
	console.error(`Error: ${message}`);
	process.exit(1);
}

function findProgram() {
	const name = `getbased-mcp-${TARGETS[process.platform]}`;
	if (!(name in require('./package.json').optionalDependencies)) {
		fail(`No release is built for ${process.platform} ${process.arch}. Build it from source.`);
	}
	try {
		return require.resolve(`${name}/${PROGRAM}${process.platform === 'win32' ? '.exe' : ''}`);
	} catch {
		return fail(
			`npm left out ${name}, which holds the program. Install again with --include=optional, ` +
				'and without a lock file from another system.',
		);
	}
}

function failToStart({ code }) {
	const hint = process.platform === 'win32' ? 'Smart App Control may have blocked it. ' : '';
	fail(`${PROGRAM} did not start (${code}). ${hint}See docs/troubleshooting.md in its source.`);
}

try {
	const child = spawn(findProgram(), process.argv.slice(2), { stdio: 'inherit' });
	// On Windows the console tells the program itself, and kill would end it with the echo still off.
	for (const signal of SIGNALS) process.on(signal, () => process.platform === 'win32' || child.kill(signal));
	child.on('error', failToStart);
	child.on('exit', (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
} catch (error) {
	failToStart(error);
}
