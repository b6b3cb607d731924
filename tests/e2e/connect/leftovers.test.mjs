// What `connect` does about all that an earlier set-up has left behind.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, setupCode } from '../support/configs.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';

const CURSOR = CLIENTS.cursor.file;
const withEnv = (env) => JSON.stringify({ mcpServers: { getbased: { env } } });

test('a reference to a variable is not taken for its value', async (t) => {
	const { relay, sandbox, run, succeed, entry } = await newUser(t);
	const names = ['GETBASED_TOKEN', 'GETBASED_AGENT_CONTEXT_KEY', 'GETBASED_PROFILE', 'GETBASED_READ_ONLY'];
	sandbox.write(CURSOR, withEnv(Object.fromEntries(names.map((name) => [name, `\${env:${name}}`]))));
	assert.match((await run(['connect', 'cursor', '--no-verify'])).stderr, /No token and key are stored/);

	await succeed(['connect', 'cursor'], { env: relay.env });
	assert.ok(sandbox.read(ENV_FILE).includes(relay.token));
	assert.equal(entry('cursor').env.GETBASED_PROFILE, '${env:GETBASED_PROFILE}');
});

test('a client does not change accounts or env files unannounced', async (t) => {
	const { sandbox, code, succeed } = await newUser(t, { stored: true });
	const other = await startRelay(t);
	sandbox.write(CURSOR, withEnv(other.env));
	assert.match(await succeed(['connect', 'cursor']), /Warning: .*GETBASED_TOKEN that is not the stored/);
	assert.doesNotMatch(await succeed(['connect', '--setup', code]), /Warning|replace/);
	assert.match(await succeed(['connect', '--setup', setupCode(other)]), /replace .* every client/);

	const env = { XDG_CONFIG_HOME: sandbox.path('x') };
	assert.match(await succeed(['connect', '--setup', code], { env }), /Warning: .*another env file/);
	assert.doesNotMatch(await succeed(['connect', 'cursor'], { env }), /Warning/);
});

test("another source's credentials move to every client aloud, and a service's secret stays", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	sandbox.write(CURSOR, withEnv({ VAULT1984_URL: 'https://127.0.0.1:9', VAULT1984_TOKEN: 'a', GETBASED_SECRET_A: 'b' }));
	const output = await succeed(['connect', 'cursor']);
	assert.match(output, /vault1984 move here, so every connected client/);
	assert.doesNotMatch(output, /Warning/);
	assert.equal(entry('cursor').env.GETBASED_SECRET_A, 'b');
});

test('settings outside our entry get a warning, and stay', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const old = '{"env": {"GETBASED_TOKEN": "stale"}}';
	for (const [name, before, warning] of [
		['cursor', `{"mcpServers": {"health": ${old}}}`, /outside the entry/],
		['claude-code', `{"projects": {"/a": {"mcpServers": {"getbased": ${old}}}}}`, /outside the entry/],
		['hermes', `all: &all\n  getbased: ${old}\nmcp_servers:\n  <<: *all\n`, /outside the entry/],
		['openclaw', '{$include: "a.json5"}', /with \$include/],
		['openclaw', '{mcp: {servers: {$include: "a.json5"}}}', /with \$include/],
	]) {
		sandbox.write(CLIENTS[name].file, before);
		assert.match(await succeed(['connect', name]), warning);
		assert.match(await succeed(['disconnect', name]), warning);
		assert.equal(sandbox.read(CLIENTS[name].file), before);
	}
	sandbox.write(CURSOR, '{"mcpServers": {"getbased": {"envFile": ".env"}}}');
	assert.match(await succeed(['connect', 'cursor']), /with envFile/);
	sandbox.write(CLIENTS.openclaw.file, '{agents: {$include: "a.json5"}}');
	assert.doesNotMatch(await succeed(['connect', 'openclaw']), /Warning/);
	sandbox.write(CLIENTS.hermes.file, 'mcp_servers:\n  getbased:\n    enabled: no\n');
	assert.match(await succeed(['connect', 'hermes']), /switched off/);
});

test("--forget leaves no copy of a secret among another client's backups", async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	sandbox.write(CURSOR, '{"mcpServers": {"health": {"env": {"GETBASED_TOKEN": "stale"}}}}');
	await succeed(['connect', 'cursor']);
	sandbox.write(CURSOR, '{}');
	await succeed(['disconnect', 'codex', '--forget']);
	assert.doesNotMatch(Object.values(filesOf(sandbox)).join(), /stale/);
});

test('a pinned profile that is gone names the flag that removes it', async (t) => {
	const { sandbox, run, succeed } = await newUser(t, { stored: true });
	sandbox.write(CURSOR, withEnv({ GETBASED_PROFILE: 'gone' }));
	assert.match((await run(['connect', 'cursor'])).stderr, /--profile '' removes it/);
	await succeed(['connect', 'cursor', '--profile', '']);
});

test('an entry that cannot be written leaves every file as it was', async (t) => {
	const { sandbox, code, run } = await newUser(t, { stored: true });
	sandbox.write(CURSOR, '{}', 0o444);
	const before = filesOf(sandbox);
	for (const [args, env, reason] of [
		[[], {}, /is read-only/],
		[['--dry-run'], {}, /is read-only/],
		[['--setup', code], { XDG_CONFIG_HOME: sandbox.path('${A}') }, /XDG_CONFIG_HOME cannot be/],
	]) {
		const { status, stderr } = await run(['connect', 'cursor', ...args], { env });
		assert.equal(status, 1);
		assert.match(stderr, reason);
		assert.deepEqual(filesOf(sandbox), before);
	}
});

test("an older entry's gateway does not stay to receive a later relay's token", async (t) => {
	const { relay, sandbox, succeed, entry } = await newUser(t);
	sandbox.write('.cursor/mcp.json', JSON.stringify({ mcpServers: { getbased: { command: 'old', env: relay.env } } }));
	await succeed(['connect', 'cursor']);
	assert.equal(entry('cursor').env.GETBASED_GATEWAY, undefined);
	assert.ok(sandbox.read(ENV_FILE).includes(`GETBASED_GATEWAY=${relay.url}\n`));
});
