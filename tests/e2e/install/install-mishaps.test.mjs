// What a newcomer meets: sudo, a slip of the finger, and a machine that has only just booted.
import assert from 'node:assert/strict';
import { chownSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { must, smallMachine } from '../support/installer.mjs';
import { ROOT } from '../support/paths.mjs';

const PREPARE = join(ROOT, 'tests/prepare.sh');
const AS_ROOT = { skip: process.getuid() !== 0 && 'needs root' };

test("root leaves nothing in another's home", AS_ROOT, async (t) => {
	const machine = smallMachine(t, { uid: 0 });
	const elsewhere = smallMachine(t).path('prefix');
	const env = { SUDO_UID: '1000', SUDO_USER: 'user' };
	chownSync(machine.home, 1000, 1000);
	const before = readdirSync(machine.home);

	for (const args of [[], ['--prefix', 'apps/new'], ['connect', 'cursor', '--prefix', elsewhere]]) {
		assert.match(await machine.install(args, { env, expect: 1 }), /another user's home.*without sudo/);
	}
	const prepared = await machine.exec('bash', ['-c', '. "$0"', PREPARE], { env });
	assert.deepEqual([prepared.status, /without sudo/.test(prepared.stderr)], [1, true]);
	await machine.install(['--prefix', elsewhere], { env });
	assert.deepEqual(readdirSync(machine.home), before);
});

// A source that has the real clients, and that stops where the build would begin.
function machineWithClients(t) {
	const machine = smallMachine(t, { manager: 'apt-get' });
	cpSync(join(ROOT, 'clients'), machine.path('source/clients'), { recursive: true });
	rmSync(machine.path('bin/meson'));
	machine.standIn('meson', 'exit 1');
	return machine;
}

test('a mistyped client is refused before any package or build, and not repeated', async (t) => {
	const machine = machineWithClients(t);
	machine.write('absent', 'libsodium\n');
	for (const words of [['cusror'], ['claude'], ['zed', 'cursor'], ['--dry-run', 'cusror'], ['--profile', 'zed', 'cusror']]) {
		const output = await machine.install(['connect', ...words, '--setup', 'gbsetup_v1_x'], { expect: 2 });
		assert.match(output, /no client of that name\. The clients are: claude-code, .*cursor/);
		assert.doesNotMatch(output, /cusror|Building|Installing/);
	}
});

test('no name that connect takes is refused', async (t) => {
	const machine = machineWithClients(t);
	const names = readdirSync(join(ROOT, 'clients')).map((file) => file.replace('.conf', ''));
	for (const words of [
		...[...names, 'Claude Desktop', 'VS Code', 'vs_code', 'gemini-cli', 'CURSOR'].map((name) => [name]),
		['Claude', 'Desktop'],
		['--profile', 'anna', 'cursor'],
		['--deny-sections', 'genetics'],
		[],
	]) {
		assert.match(await machine.install(['connect', ...words], { expect: 1 }), /Building/);
	}
});

// Each verb of apt-get finds the lock taken once.
function lockApt(machine) {
	rmSync(machine.path('bin/sleep'));
	machine.standIn('sleep', ':');
	machine.standIn(
		'apt-get',
		`echo "$1" >>"$HOME/seen/apt"
		if mkdir "$HOME/tried-$1" 2>/dev/null; then
			echo "E: Could not get lock /var/lib/apt/lists/lock. It is held by process 7" >&2; exit 100
		fi
		[ "$1" = update ] || rm -f "$HOME/absent"`,
	);
}

test('install.sh and the test scripts say that apt is locked, and wait', async (t) => {
	for (const run of [
		(machine) => machine.install([]),
		(machine) => must(machine, 'bash', ['-ec', '. "$0"; need_packages absent', PREPARE]),
	]) {
		const machine = smallMachine(t, { manager: 'apt-get' });
		machine.write('absent', 'libsodium\n');
		lockApt(machine);
		assert.match(await run(machine), /holds apt's lock\. Waiting/);
		assert.equal(machine.read('seen/apt'), 'update\nupdate\ninstall\ninstall\n');
	}
});

test("an optional part's libraries are fetched only when it is asked for", async (t) => {
	const machine = smallMachine(t, { manager: 'apt-get' });
	machine.write('absent', 'libsecp256k1\nnettle\nlibmicrohttpd\nsqlite3\n');
	assert.doesNotMatch(await machine.install([]), /apt-get/);
	assert.match(await machine.install(['--with', 'agentkeys']), /--no-remove libsecp256k1-dev\n/);

	machine.write('absent', 'nettle\nlibcrypto >= 3.2\nlibmicrohttpd\nsqlite3\n');
	const output = await machine.install(['connect', '--with=agentkeys', '--with', 'relay']);
	assert.match(output, /--no-remove nettle-dev libmicrohttpd-dev libsqlite3-dev\n/);
	assert.equal(machine.read('seen/arguments'), 'connect\n');
	assert.match(await machine.install(['--with', 'everything'], { expect: 2 }), /agentkeys, relay or run/);
});

test('a source that cannot be fetched or built by this installer is explained', async (t) => {
	const machine = smallMachine(t);
	rmSync(machine.path('bin/git'));
	assert.match(await machine.install(['--from', 'file:///absent.git'], { expect: 1 }), /git is missing.*Install git/);
	rmSync(machine.path('source/install/build.sh'));
	assert.match(await machine.install([], { expect: 1 }), /older than this installer/);
});
