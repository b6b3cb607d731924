// Each way to get the program, up to a client that reads the sample.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { installPacked, unpackBundle } from '../e2e/support/archives.mjs';
import { CLIENTS, entryIn, setupCode } from '../e2e/support/configs.mjs';
import { assertDoesMainJob, must, smallMachine } from '../e2e/support/installer.mjs';
import { startRelay } from '../e2e/support/relay.mjs';
import { Sandbox } from '../e2e/support/sandbox.mjs';
import { RELEASE } from './unpack.mjs';

const cursorEntry = (sandbox) => entryIn('cursor', sandbox.read(CLIENTS.cursor.file));

test('install.sh connects a client on a machine with no compiler', async (t) => {
	const relay = await startRelay(t);
	const machine = smallMachine(t, { fresh: true });
	machine.env.SSL_CERT_FILE = relay.env.SSL_CERT_FILE;
	await machine.pipe(['connect', 'cursor', '--setup', setupCode(relay), '--from', RELEASE]);
	assert.equal(cursorEntry(machine).command, machine.path('.local/bin/getbased-mcp'));
	await assertDoesMainJob(machine, cursorEntry(machine));
});

test("npx connects a client to a copy that outlasts npm's files", async (t) => {
	const relay = await startRelay(t);
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: relay.env.SSL_CERT_FILE });
	const cwd = await installPacked(t, sandbox, RELEASE);
	const args = ['--offline', 'getbased-mcp', 'connect', 'cursor', '--setup', '-'];
	await must(sandbox, 'npx', args, { cwd, input: setupCode(relay) });

	for (const folder of [cwd, '.npm']) rmSync(sandbox.path(folder), { recursive: true });
	assert.match(cursorEntry(sandbox).command, /\/getbased-mcp$/);
	await assertDoesMainJob(sandbox, cursorEntry(sandbox));
});

test('the bundle does the main job without its executable bit, and with unset fields', async (t) => {
	const relay = await startRelay(t);
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: relay.env.SSL_CERT_FILE });
	const serverFor = await unpackBundle(sandbox, join(RELEASE, 'getbased-mcp.mcpb'));
	const server = await serverFor({ token: relay.token, context_key: relay.keyText, gateway: relay.url });
	await assertDoesMainJob(sandbox, server);

	server.env.GETBASED_PROFILE = '${user_config.profile}';
	server.env.GETBASED_DENY_SECTIONS = '${user_config.deny_sections}';
	await assertDoesMainJob(sandbox, server);
});
