// Large files, the limits on them, and how often the relay is asked.
import assert from 'node:assert/strict';
import { chmodSync, chownSync, copyFileSync, statSync } from 'node:fs';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser } from '../support/configs.mjs';
import { MCP, SAMPLE } from '../support/paths.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('');

test('connect sends each request to the relay once', async (t) => {
	const { relay, code, succeed } = await newUser(t, { profiles: { mk3x9q2ab: SAMPLE } });
	await succeed(['connect', '--setup', code, '--withhold', 'genetics', '--name', 'Me']);
	assert.deepEqual(relay.requests.map(({ query }) => query.get('profile')), [null, '.']);
	assert.equal(relay.connections, 1);
});

test('connect does not grow the env file past what can be read', async (t) => {
	const { sandbox, code, run } = await newUser(t);
	sandbox.write(ENV_FILE, `# ${'x'.repeat(256 * 1024 - 150)}\n`);
	const before = filesOf(sandbox);
	const { status, stderr } = await run(['connect', 'cursor', '--setup', code]);
	assert.equal(status, 1);
	assert.match(stderr, /would grow past its limit of 256 KiB/);
	assert.deepEqual(filesOf(sandbox), before);
});

test('a TOML table may have many keys, and one that is repeated is still found', async (t) => {
	const { sandbox, run, succeed } = await newUser(t, { stored: true });
	const text = repeat(12_000, (i) => `[projects."/p/${i}"]\ntrust_level = "trusted"\n`);
	sandbox.write(CLIENTS.codex.file, text);
	await succeed(['connect', 'codex', '--no-verify']);
	assert.ok(sandbox.read(CLIENTS.codex.file).startsWith(`${text}\n[mcp_servers.getbased]`));

	sandbox.write(CLIENTS.codex.file, `${text}[projects."/p/7"]\n`);
	assert.match((await run(['connect', 'codex', '--no-verify'])).stderr, /line 24001: .*second time/);
});

test('TOML and YAML past their limits are refused', async (t) => {
	const { sandbox, run } = await newUser(t, { stored: true });
	for (const [name, text, reason] of [
		['hermes', `# ${'x'.repeat(8 << 20)}\n`, /limit of 8 MiB/],
		['codex', `a = [${'1,'.repeat(500_000)}]\n`, /more than 500,000 values/],
	]) {
		sandbox.write(CLIENTS[name].file, text);
		const { status, stderr } = await run(['connect', name, '--no-verify']);
		assert.equal(status, 1);
		assert.match(stderr, reason);
		assert.equal(sandbox.read(CLIENTS[name].file), text);
	}
});

test("a large JSON config keeps its bytes, and a project's limit in it is found", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const old = { mcpServers: { getbased: { env: { GETBASED_DENY_SECTIONS: 'diet' } } } };
	const text = JSON.stringify({ projects: { '/a': { history: 'x'.repeat(5 << 20) }, '/b': old } }, null, 2);
	sandbox.write('.claude.json', text);
	await succeed(['connect', 'claude-code', '--no-verify']);
	assert.equal(entry('claude-code').env.GETBASED_DENY_SECTIONS, 'diet');
	await succeed(['disconnect', 'claude-code']);
	assert.ok(sandbox.read('.claude.json') === text);
});

test('a config in a group that the user is not in is edited', { skip: process.getuid() !== 0 }, async (t) => {
	const { sandbox, code, entry } = await newUser(t);
	const [uid, gid] = [1234, 1234];
	const path = sandbox.write('.claude.json', '{}', 0o664);
	copyFileSync(MCP, sandbox.path('getbased-mcp'));
	chmodSync(sandbox.path('getbased-mcp'), 0o755);
	chownSync(sandbox.home, uid, gid);
	chownSync(path, uid, 5678);

	const args = ['connect', 'claude-code', '--setup', code, '--no-verify'];
	// LeakSanitizer must trace the process, which the program forbids to all but root.
	const env = { ASAN_OPTIONS: `${sandbox.env.ASAN_OPTIONS}:detect_leaks=0` };
	const { status, stderr } = await sandbox.exec(sandbox.path('getbased-mcp'), args, { uid, gid, env });
	assert.equal(status, 0, stderr);
	assert.ok(entry('claude-code'));
	assert.deepEqual([statSync(path).gid, statSync(path).mode & 0o777], [gid, 0o644]);
});
