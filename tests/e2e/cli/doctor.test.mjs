import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertNoSecret } from '../support/fixture.mjs';
import { MCP, SAMPLE } from '../support/paths.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, Sandbox, envFileText } from '../support/sandbox.mjs';
import { keyText, newKey } from '../support/seal.mjs';

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
const pushed = (days) => SAMPLE.replace('today: 2026-12-14', `today: ${daysAgo(days)}`);

// A user whose env file connects to a relay, with `changes` laid over it.
async function connected(t, changes = {}, options = {}) {
	const relay = await startRelay(t, options);
	const sandbox = new Sandbox(t);
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, ...changes }));
	return { relay, sandbox };
}

// Runs both forms, which must agree and be fit for a bug report.
async function doctor({ relay, sandbox }, env) {
	const { stdout, status } = await sandbox.run(['doctor'], { env });
	const report = JSON.parse((await sandbox.run(['doctor', '--json'], { env })).stdout);
	assert.equal(report.ok, status === 0);
	assert.equal(stdout.trimEnd().split('\n').length, report.checks.length + 2);
	for (const { message } of report.checks) assert.ok(stdout.includes(message));
	if (relay) assertNoSecret(stdout, relay);
	assert.doesNotMatch(stdout, /Ferritin|female/);
	assert.ok(!stdout.includes(sandbox.home));
	return { stdout, status };
}

function register(sandbox, entry, file = '.cursor/mcp.json') {
	sandbox.write(file, JSON.stringify({ mcpServers: { getbased: { command: MCP, ...entry } } }));
}

test('a working set-up passes each check', async (t) => {
	const user = await connected(
		t,
		{},
		{ profiles: { default: pushed(2), partner: pushed(45) }, names: { partner: 'Private Name' } },
	);
	register(user.sandbox, {});
	const { stdout, status } = await doctor(user, { GETBASED_PAGE_BYTES: '9000' });
	assert.equal(status, 0);
	for (const line of [
		/^ok +env file +~\/\.config\/getbased\/env is private \(mode 0600\)$/m,
		/^ok +setting +GETBASED_TOKEN comes from the env file$/m,
		/^ok +setting +GETBASED_PAGE_BYTES comes from the environment$/m,
		/^ok +relay +https:.* TLS certificate is verified$/m,
		/^ok +token +accepted/m,
		/^ok +key +key id [\w-]{16} matches/m,
		/^ok +profile +default \(read by default\) decrypts; pushed .*, [23] days ago$/m,
		/^warn +profile +partner decrypts; pushed .*, 4[56] days ago\. Open it.*newer entries may be missing.*Sync is on.*force a push/m,
		/^ok +sandbox +Landlock is (not )?available/m,
		/^ok +client +cursor starts \/.*getbased-mcp/m,
	]) {
		assert.match(stdout, line);
	}
	assert.doesNotMatch(stdout, /FAIL|Private Name|lens|ursalock|vault1984/);
});

test('with no settings it says how to connect', async (t) => {
	const { stdout, status } = await doctor({ sandbox: new Sandbox(t) });
	assert.equal(status, 1);
	assert.match(stdout, /^FAIL +settings +.*getbased-mcp connect/m);
	assert.match(stdout, /^warn +client +No AI client/m);
});

for (const [what, changes, line] of [
	[
		'a stale key',
		{ GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) },
		/^FAIL +key .*key id [\w-]{16}, but .* under [\w-]{16}.*connect/m,
	],
	['a missing key', { GETBASED_AGENT_CONTEXT_KEY: '' }, /^FAIL +key +The key is missing/m],
	['a revoked token', { GETBASED_TOKEN: 'f'.repeat(64) }, /^ok +relay.*\nFAIL +token .*revoked/m],
	['an untrusted certificate', { SSL_CERT_FILE: '' }, /^FAIL +relay .*certificate.*SSL_CERT_FILE/m],
	[
		'an unknown default profile',
		{ GETBASED_PROFILE: 'gone' },
		/^FAIL +profile .*GETBASED_PROFILE.*default$/m,
	],
	[
		'a limit that cannot be read',
		{ GETBASED_READ_ONLY: 'perhaps' },
		/^FAIL +settings +GETBASED_READ_ONLY/m,
	],
	['an open quote', { GETBASED_PROFILE: '"x' }, /^FAIL +env file +Line 5/m],
]) {
	test(`${what} fails, with the fix`, async (t) => {
		const { stdout, status } = await doctor(await connected(t, changes));
		assert.equal(status, 1);
		assert.match(stdout, line);
	});
}

test('a secret in the wrong place is not shown', async (t) => {
	const user = await connected(t);
	const { token, keyText: key } = user.relay;
	for (const env of [
		{ GETBASED_GATEWAY: key },
		{ GETBASED_PROFILE: token },
		{ GETBASED_DENY_SECTIONS: token },
		{ GETBASED_PROFILE: key },
		{ GETBASED_TOKEN: key.slice('gbctx_v1_'.length) },
	]) {
		assert.match(
			(await doctor(user, env)).stdout,
			new RegExp(`^(FAIL|warn) .*${Object.keys(env)}`, 'm'),
		);
	}
	const sent = user.relay.requests.map(({ query, headers }) => `${query} ${headers.authorization}`);
	assert.ok(!sent.join().includes(key.slice(-20)));
});

test('names that match nothing, and a log that cannot be written, are warned of', async (t) => {
	const user = await connected(t, {
		GETBASED_DENY_TOOLS: 'getbased_lab_contxt,knowledge_*',
		GETBASED_ALLOW_PROFILES: 'default,partnr',
	});
	for (const LENS_MCP_ACTIVITY_LOG of ['~/.config', `~/${ENV_FILE}/log`]) {
		const { stdout, status } = await doctor(user, { LENS_MCP_ACTIVITY_LOG });
		assert.equal(status, 0);
		assert.match(stdout, /^warn +log .* cannot be written/m);
		assert.deepEqual(stdout.match(/(?<=^warn +scope +)\w+/gm), ['getbased_lab_contxt', 'partnr']);
	}
	assert.match((await doctor(user)).stdout, /^ok +log +calls are recorded/m);
});

test('what is risky but works is a warning', async (t) => {
	const user = await connected(t);
	const { sandbox, relay } = user;
	const more = {
		GETBASED_DENY_SECTION: 'genetics',
		GETBASED_DENY_SECTIONS: 'genetcs,diet',
		GETBASED_DASHBOARD_PORT: '1',
	};
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, ...more }), 0o644);
	register(sandbox, {
		env: {
			GETBASED_STACK_MANAGED: '1',
			GETBASED_TOKEN: relay.token,
			GETBASED_ALLOW_SECTIONS: 'iron,lipds',
		},
	});
	register(sandbox, { command: sandbox.path('gone') }, '.claude.json');
	register(
		sandbox,
		{ command: 'getbased-mcp', env: { GETBASED_READ_ONLY: 'perhaps' } },
		'.gemini/settings.json',
	);
	sandbox.write(
		'.config/zed/settings.json',
		'{"context_servers":{"old":{"env":{"GETBASED_TOKEN":"x"}}}}',
	);
	sandbox.write('.codex/config.toml', '[unclosed\n');

	const { stdout, status } = await doctor(user);
	assert.equal(status, 0);
	for (const line of [
		/^warn +env file .*mode 0644.*chmod 600/m,
		/^warn +env file +Line 5 .*GETBASED_DENY_SECTIONS=value/m,
		/^warn +scope +genetcs in GETBASED_DENY_SECTIONS matches no section/m,
		/^warn +client +cursor: lipds in GETBASED_ALLOW_SECTIONS matches no section/m,
		/^warn +client +cursor: the entry holds a token or key/m,
		/^FAIL +client +claude-code: the command .* is missing.*connect claude-code/m,
		/^warn +client +gemini: .*not a full path/m,
		/^FAIL +client +gemini: GETBASED_READ_ONLY/m,
		/^warn +client +~\/\.config\/zed.* outside the entry/m,
		/^warn +client +codex: .*line 1/im,
	]) {
		assert.match(stdout, line);
	}
	assert.equal(stdout.match(/matches no section|has no effect/g).length, 3);
});
