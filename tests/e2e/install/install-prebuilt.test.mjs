// install.sh --from a release whose programs are stand-ins. tests/release.sh tries the real ones.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { test } from 'node:test';

import { archiveOf, writeRelease } from '../support/archives.mjs';
import { INSTALLER, MINIATURE_PROGRAM, commitAll, must, smallMachine, which } from '../support/installer.mjs';
import { writeMiniature } from '../support/installer.mjs';
import { startServer } from '../support/server.mjs';

const PROGRAM = '.local/bin/getbased-mcp';
const ARCHIVE = archiveOf('linux-x64');
const versionOf = (machine) => must(machine, machine.path(PROGRAM), ['--version']);

function pretend(machine, system, cpu) {
	rmSync(machine.path('bin/uname'));
	machine.standIn('uname', `case $1 in -s) echo ${system} ;; -m) echo ${cpu} ;; *) echo ${system} ${cpu} ;; esac`);
}

// It has no git, and unless told otherwise no compiler. A package manager would show in `seen`.
function userMachine(t, { fresh = true } = {}) {
	const machine = smallMachine(t, { manager: 'apt-get', fresh });
	rmSync(machine.path('bin/git'));
	pretend(machine, 'Linux', 'x86_64');
	writeRelease(machine, (target) => MINIATURE_PROGRAM.replace('@VERSION@', target));
	return machine;
}

function serveRelease(t, machine) {
	const reply = ({ path }) =>
		existsSync(machine.path(`.${path}`)) ? { body: readFileSync(machine.path(`.${path}`)) } : { status: 404 };
	return startServer(t, reply, { tls: false });
}

test('a folder or URL installs and connects, with no compiler and no root', async (t) => {
	const machine = userMachine(t);
	const { url } = await serveRelease(t, machine);
	const places = ['release', `file://${machine.path('release')}`, `${url}/release/`, `${url}/release/SHA256SUMS`];
	for (const place of places) {
		await machine.pipe(['connect', 'cursor', '--setup', 'gbsetup_v1_x', '--from', place]);
		assert.equal(await versionOf(machine), 'getbased-mcp linux-x64\n');
		assert.equal(machine.read('seen/input'), 'gbsetup_v1_x\n');
		assert.deepEqual(machine.read('.local/share/getbased-mcp/files').trim().split('\n').sort(), [
			'bin/getbased-mcp',
			'share/doc/getbased-mcp/VERSIONS.txt',
			'share/doc/getbased-mcp/licences/curl.txt',
			'share/man/man1/getbased-mcp.1',
		]);
		await machine.install(['uninstall']);
		assert.ok(!existsSync(machine.path(PROGRAM)));
	}
	assert.ok(!existsSync(machine.path('seen/commands')));
	assert.deepEqual(machine.leftovers(), []);
});

test('wget does where there is no curl', async (t) => {
	const machine = userMachine(t);
	const { url } = await serveRelease(t, machine);
	rmSync(machine.path('bin/curl'));
	machine.standIn('wget', `exec ${which('curl')} -sf -o "\${4#--output-document=}" "$6"`);
	await machine.pipe(['--from', `${url}/release`]);
	assert.equal(await versionOf(machine), 'getbased-mcp linux-x64\n');
});

test('each machine gets its own program, or is told what to do', async (t) => {
	const machine = userMachine(t);
	for (const [system, cpu, target] of [
		['Linux', 'aarch64', 'linux-arm64'],
		['Darwin', 'arm64', 'macos'],
		['Darwin', 'x86_64', 'macos'],
	]) {
		pretend(machine, system, cpu);
		await machine.install(['--from', 'release']);
		assert.equal(await versionOf(machine), `getbased-mcp ${target}\n`);
	}
	for (const [system, cpu, message] of [
		['Linux', 'riscv64', /No release is built for Linux riscv64\. Give --from the source/],
		['MINGW64_NT-10.0', 'x86_64', /run install\.ps1/],
	]) {
		pretend(machine, system, cpu);
		assert.match(await machine.install(['--from', 'release'], { expect: 1 }), message);
	}
	assert.match(await machine.install(['demo', '--from', 'release'], { expect: 1 }), /needs the source/);
});

test('SHA256SUMS may come as Windows writes it', async (t) => {
	const machine = userMachine(t);
	const sums = machine.read('release/SHA256SUMS');
	const saved = sums.replace(/^(\w+) {2}(.*)$/gm, (_, sum, name) => `${sum.toUpperCase()} *${name}\r`);
	machine.write('release/SHA256SUMS', `\uFEFF${saved}`);
	await machine.install(['--from', 'release']);
	assert.equal(await versionOf(machine), 'getbased-mcp linux-x64\n');
});

test('a bad or cut download changes nothing', async (t) => {
	const machine = userMachine(t);
	const server = await serveRelease(t, machine);
	const archive = machine.path('release', ARCHIVE);
	const dropHalfway = (response) => {
		response.writeHead(200, { 'Content-Length': 1000 });
		response.write('half', () => response.socket.destroy());
	};
	await machine.install(['--from', 'release']);

	for (const [spoil, message] of [
		[() => truncateSync(archive, 100), /does not match its checksum/],
		[() => rmSync(archive), /not beside SHA256SUMS|download failed/],
		[() => truncateSync(machine.path('release/SHA256SUMS'), 120), /has no line for/],
		[() => rmSync(machine.path('release/SHA256SUMS')), /No SHA256SUMS|neither the SHA256SUMS/],
		[() => writeRelease(machine, () => '#!/bin/sh\nexit 1\n'), /does not start/],
	]) {
		writeRelease(machine, () => MINIATURE_PROGRAM);
		spoil();
		assert.match(await machine.install(['--from', 'release'], { expect: 1 }), message);
		const elsewhere = ['--from', `${server.url}/release`, '--prefix', 'new'];
		assert.match(await machine.install(elsewhere, { expect: 1 }), message);
	}
	const sums = { body: machine.read('release/SHA256SUMS') };
	const cutting = await startServer(t, ({ path }) => (path.endsWith('SUMS') ? sums : dropHalfway), { tls: false });
	assert.match(await machine.install(['--from', cutting.url], { expect: 1 }), /download failed/);

	assert.equal(await versionOf(machine), 'getbased-mcp linux-x64\n');
	assert.ok(!existsSync(machine.path('new')) && !existsSync(machine.path('seen/commands')));
});

test('a URL without SHA256SUMS is still cloned, and a release keeps a built relay', async (t) => {
	const machine = userMachine(t, { fresh: false });
	symlinkSync(which('git'), machine.path('bin/git'));
	writeMiniature(machine, { more: "install_data('program', rename: 'getbased-relay', install_dir: 'bin')" });
	await machine.install(['--from', await commitAll(machine, machine.path('source'))]);
	assert.equal(await versionOf(machine), 'getbased-mcp 1.0\n');

	await machine.install(['--from', 'release']);
	assert.equal(await versionOf(machine), 'getbased-mcp linux-x64\n');
	assert.ok(existsSync(machine.path('.local/bin/getbased-relay')));
	await machine.install(['uninstall']);
	assert.ok(!existsSync(machine.path('.local/bin/getbased-relay')));
});

test("a release's own installer installs its relay, and uninstalling takes that out of the login", async (t) => {
	const machine = userMachine(t);
	machine.write('linux-x64/getbased-relay', MINIATURE_PROGRAM, 0o755);
	writeRelease(machine, () => MINIATURE_PROGRAM);
	copyFileSync(INSTALLER, machine.path('release/install.sh'));
	for (let times = 0; times < 2; times++) {
		await must(machine, 'bash', ['release/install.sh'], { env: { GETBASED_MCP_SOURCE: undefined } });
	}
	assert.deepEqual(machine.read('.local/share/getbased-mcp/files').match(/.*relay.*/g), ['bin/getbased-relay']);

	machine.write('.local/share/getbased/personal-relay/relay.db', '');
	assert.match(await machine.install(['uninstall']), /summaries are still in .*personal-relay/);
	assert.equal(machine.read('seen/arguments'), 'personal\n--no-login\n');
	assert.ok(!existsSync(machine.path('.local/bin/getbased-relay')));
});

test('a program that Gatekeeper stops is explained, and the way on works', async (t) => {
	const machine = userMachine(t);
	pretend(machine, 'Darwin', 'arm64');
	writeRelease(machine, () => MINIATURE_PROGRAM.replace('\n', '\n[ ! -e "$HOME/release/marked" ] || kill -9 $$$$\n'));
	machine.write('release/marked', '');
	machine.standIn('xattr', `case "$1 $2" in
		"-p com.apple.quarantine") [ -e "$HOME/release/marked" ] ;;
		"-dr com.apple.quarantine") rm "$3/marked" ;;
	esac`);

	const output = await machine.install(['--from', 'release'], { expect: 1 });
	assert.match(output, /Gatekeeper stopped the program/);
	assert.doesNotMatch(output, /TMPDIR/);
	await must(machine, 'bash', ['-c', /`(.*)`/.exec(output)[1]]);
	await machine.install(['--from', 'release']);
});
