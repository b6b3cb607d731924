// install.sh on the real project. Each test is a whole release build.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';

import { CLIENTS, entryIn, setupCode } from '../support/configs.mjs';
import { assertNoSecret } from '../support/fixture.mjs';
import { BUILDING, assertDoesMainJob, must } from '../support/installer.mjs';
import { realMachine, snapshotProject } from '../support/installer.mjs';
import { startRelay } from '../support/relay.mjs';

test('one paste, from a git URL, connects a client that then does the main job', async (t) => {
	const relay = await startRelay(t);
	const machine = realMachine(t, { SSL_CERT_FILE: relay.env.SSL_CERT_FILE });
	const from = await snapshotProject(machine);
	const code = setupCode(relay);

	const paste = ['connect', 'cursor', '--setup', code, '--from', from];
	const output = await machine.pipe(paste, BUILDING);
	assert.match(output, /Cursor is connected/);
	assert.ok(!output.includes(code.slice(45, 65)));
	assertNoSecret(output, relay);
	assert.deepEqual(machine.leftovers(), []);

	rmSync(machine.path('project'), { recursive: true });
	const entry = entryIn('cursor', machine.read(CLIENTS.cursor.file));
	assert.equal(entry.command, machine.path('.local/bin/getbased-mcp'));
	await assertDoesMainJob(machine, entry);

	assert.deepEqual(machine.read('.local/share/getbased-mcp/files').trim().split('\n').sort(), [
		'bin/getbased-mcp',
		'bin/getbased-relay',
		'bin/getbased-run',
		'lib/systemd/system/getbased-relay.service',
		'share/bash-completion/completions/getbased-mcp',
		'share/fish/vendor_completions.d/getbased-mcp.fish',
		'share/man/man1/getbased-mcp.1',
		'share/man/man1/getbased-relay.1',
		'share/man/man1/getbased-run.1',
		'share/zsh/site-functions/_getbased-mcp',
	]);
	const unit = machine.read('.local/lib/systemd/system/getbased-relay.service');
	assert.ok(unit.includes(`ExecStart="${machine.path('.local/bin/getbased-relay')}" serve\n`));

	await machine.install(['uninstall']);
	assert.deepEqual(readdirSync(machine.path('.local/bin')), []);
});

test("the demo runs from meson dist's tarball, and leaves nothing", async (t) => {
	const machine = realMachine(t);
	await snapshotProject(machine);
	await must(machine, 'meson', ['setup', 'build', 'project'], BUILDING);
	await must(machine, 'meson', ['dist', '-C', 'build', '--no-tests'], BUILDING);
	const name = readdirSync(machine.path('build/meson-dist')).find((file) => file.endsWith('.xz'));

	const output = await machine.pipe(['demo', '--from', `build/meson-dist/${name}`], BUILDING);
	assert.match(output, /Ferritin[^]*Error: /);
	assert.deepEqual(machine.leftovers(), []);
	assert.ok(!existsSync(machine.path('.local')) && !existsSync(machine.path('.config')));
});
