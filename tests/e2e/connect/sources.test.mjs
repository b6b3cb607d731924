// Setting up ursalock and vault1984 from nothing, with no getbased account.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { ENV_FILE, envFileText, Sandbox } from '../support/sandbox.mjs';
import { Session, textOf } from '../support/session.mjs';
import { newUid, startUrsalock } from '../support/ursalock.mjs';
import { newOwner, startVault1984 } from '../support/vault1984.mjs';

const CONFIG = '.cursor/mcp.json';
const otherKey = () => randomBytes(32).toString('base64');

function connect(sandbox, source, settings) {
	const input = typeof settings === 'string' ? settings : envFileText(settings);
	return sandbox.run(['connect', 'cursor', '--source', source], { input });
}

// Calls a tool as the client would: through the entry that connect wrote.
async function callThroughEntry(sandbox, name, args) {
	const { command, args: words, env } = JSON.parse(sandbox.read(CONFIG)).mcpServers.getbased;
	const client = await connectClient(sandbox, { command, args: words, env });
	return textOf(await client.callTool({ name, arguments: args }));
}

function assertNoKey(text, env) {
	for (const [name, value] of Object.entries(env)) {
		if (/KEY|TOKEN/.test(name))
			assert.ok(!text.includes(value.slice(4, 20)), `${name} is shown`);
	}
}

async function ursalockWithNote(t) {
	const server = await startUrsalock(t);
	const { uid } = await server.collection('notes').create('a note');
	return { server, uid, sandbox: new Sandbox(t) };
}

test('both sources are connected from stdin, and the second keeps the first', async (t) => {
	const { server, uid, sandbox } = await ursalockWithNote(t);
	const vault = await startVault1984(t);
	const { SSL_CERT_FILE, ...credential } = vault.env;

	const first = await connect(sandbox, 'ursalock', server.env);
	assert.equal(first.status, 0, first.stderr);
	assert.match(first.stdout, /the keys open 1 of/);
	const second = await sandbox.run(['connect', 'cursor', '--source', 'vault1984'], {
		input: `\ufeff${Object.values(credential).join('\r\n')}\r\n`,
		env: { SSL_CERT_FILE },
	});
	assert.equal(second.status, 0, second.stderr);
	assert.deepEqual(
		vault.requests.map(({ path }) => path),
		['/api/search'],
	);

	assert.match(await callThroughEntry(sandbox, 'ursalock_get', { uid }), /"a note"$/);
	assert.match(await callThroughEntry(sandbox, 'vault1984_get', { entry_id: 'a1' }), /k-123/);
	assert.equal(statSync(sandbox.path(ENV_FILE)).mode & 0o777, 0o600);
	const shown = JSON.stringify([first, second]) + sandbox.read(CONFIG);
	assertNoKey(shown, { ...server.env, ...credential });
});

test('on a terminal each setting is asked for, with echo off', async (t) => {
	const { server, uid, sandbox } = await ursalockWithNote(t);
	const terminal = sandbox.terminal('getbased-mcp connect cursor --source ursalock');
	for (const [name, value] of Object.entries(server.env)) {
		await terminal.printed(RegExp(`${name}.*: `));
		terminal.child.stdin.write(`${value}\n`);
	}
	const { status, stdout } = await terminal.exited();
	assert.equal(status, 0, stdout);
	assertNoKey(stdout, server.env);
	assert.match(await callThroughEntry(sandbox, 'ursalock_get', { uid }), /"a note"$/);
});

test('settings that do not work are not stored', async (t) => {
	const { server, sandbox } = await ursalockWithNote(t);
	const vault = await startVault1984(t);
	sandbox.env.SSL_CERT_FILE = vault.env.SSL_CERT_FILE;
	// It opens under any HMAC key, and must not vouch for a wrong one.
	await server.collection('notes', { hmacKey: undefined }).create('no HMAC');
	for (const [source, change, cause] of [
		['ursalock', { URSALOCK_ENCRYPTION_KEY: otherKey() }, /not the master key/],
		['ursalock', { URSALOCK_HMAC_KEY: otherKey() }, /HMAC does not match/],
		['ursalock', { URSALOCK_VAULT_UID: newUid() }, /vault was not found/],
		['ursalock', { URSALOCK_API_KEY: `ulk_${'0'.repeat(48)}` }, /rejected URSALOCK_API_KEY/],
		['vault1984', { VAULT1984_TOKEN: (await newOwner()).token }, /rejected VAULT1984_TOKEN/],
	]) {
		const settings = { ...(source === 'ursalock' ? server : vault).env, ...change };
		const { status, stdout, stderr } = await connect(sandbox, source, settings);
		assert.equal(status, 1);
		assert.match(stderr, cause);
		assertNoKey(stdout + stderr, settings);
		assert.ok(![ENV_FILE, CONFIG].some((name) => existsSync(sandbox.path(name))));
	}
});

test('an empty vault and an older credential connect, with a warning', async (t) => {
	const [server, vault] = [await startUrsalock(t), await startVault1984(t)];
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: vault.env.SSL_CERT_FILE });
	for (const [source, settings, warning] of [
		['ursalock', server.env, /could not be tried/],
		['vault1984', `${vault.url}\n${vault.owner.auth}\n`, /tier 1 only/],
	]) {
		const { status, stderr } = await connect(sandbox, source, settings);
		assert.equal(status, 0, stderr);
		assert.match(stderr, warning);
	}
});

test('a restriction in the env file that cannot be read shares nothing', async (t) => {
	const { server, uid, sandbox } = await ursalockWithNote(t);
	sandbox.write(ENV_FILE, `${envFileText(server.env)}URSALOCK_COLLECTIONS="lists\n`);
	assertRefused(await new Session(sandbox).call('ursalock_get', { uid }), /Line 6 of/);
});
