// The activity log, and the command that sums it up.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';

import { assertNoSecret, assertServesSample, serve, setUp } from '../support/fixture.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { META, toolCall, withRevision } from '../support/session.mjs';

const LOG = '.local/state/getbased/mcp/activity.jsonl';
const ROTATE_BYTES = 1 << 20;

const records = (sandbox, name = LOG) =>
	sandbox
		.read(name)
		.trimEnd()
		.split('\n')
		.map((line) => JSON.parse(line));
const modeOf = (path) => statSync(path).mode & 0o777;

test('each call and read leaves who, when, which sections and how much, and no value', async (t) => {
	const { session, sandbox, relay } = await serve(t, {
		env: { GETBASED_DENY_TOOLS: 'getbased_list_profiles' },
	});
	const started = Date.now() / 1000;
	await session.initialize(undefined, { name: 'an "editor"\n', version: '1' });
	const text = await session.text('getbased_section', { section: 'loveLife' });
	await session.call('getbased_section', { section: 'zebra' });
	await session.call('getbased_list_profiles');
	const _meta = { [`${META}clientInfo`]: { name: 'modern', version: '1' } };
	await session.result(
		'resources/read',
		withRevision({ uri: 'getbased://profile/default/section/loveLife', _meta }),
	);

	const client = 'an "editor"\n';
	const bytes = Buffer.byteLength(text);
	const logged = records(sandbox).map(({ ts, duration_ms, ...rest }) => {
		assert.ok(ts >= started - 1 && ts <= Date.now() / 1000 + 1 && Number.isInteger(duration_ms));
		return rest;
	});
	assert.deepEqual(logged, [
		{ tool: 'getbased_section', ok: true, profile: 'default', sections: ['loveLife'], client, bytes },
		{ tool: 'getbased_section', ok: false, error: 'not_found', profile: 'default', client, bytes: 0 },
		{
			tool: 'getbased_list_profiles',
			ok: false,
			error: 'refused',
			refused: true,
			client,
			bytes: 0,
		},
		{
			tool: 'resources/read',
			ok: true,
			resource: 'getbased://profile/{id}/section/{name}',
			profile: 'default',
			sections: ['loveLife'],
			client: 'modern',
			bytes,
		},
	]);
	assertNoSecret(sandbox.read(LOG), relay);
	assert.deepEqual([modeOf(sandbox.path(LOG)), modeOf(dirname(sandbox.path(LOG)))], [0o600, 0o700]);
});

test('a record starts on a new line after one that a full disk tore', async (t) => {
	const { sandbox } = await setUp(t);
	sandbox.write(LOG, '{"ts":1797749869.851,"tool":"getba');
	await sandbox.run(['call', 'getbased_section']);
	const { stdout } = await sandbox.run(['activity']);
	assert.match(stdout, /^shell +getbased_section +1 /m);
	assert.match(stdout, /could not be counted: 1$/m);
});

test('the log goes where the settings say, or nowhere', async (t) => {
	const { sandbox } = await setUp(t);
	const input = JSON.stringify(toolCall(1, 'getbased_section'));
	for (const value of ['off', 'False', '0', '', 'no', 'None', 'disabled']) {
		await sandbox.run([], { input, env: { LENS_MCP_ACTIVITY_LOG: value } });
	}
	assert.deepEqual(readdirSync(sandbox.home), []);

	await sandbox.run([], { input, env: { LENS_MCP_ACTIVITY_LOG: '~/logs/calls.jsonl' } });
	await sandbox.run(['call', 'getbased_section'], {
		env: { XDG_STATE_HOME: sandbox.path('state') },
	});
	assert.equal(records(sandbox, 'logs/calls.jsonl')[0].client, 'unknown');
	assert.equal(records(sandbox, 'state/getbased/mcp/activity.jsonl')[0].client, 'shell');
	assert.ok(!existsSync(sandbox.path(LOG)));
});

for (const path of ['/dev/stdout', '/dev/null/activity.jsonl', '/']) {
	test(`a log at ${path} fails no call and spoils no output`, async (t) => {
		const { session } = await serve(t, { env: { LENS_MCP_ACTIVITY_LOG: path } });
		await assertServesSample(session);
		assert.deepEqual((await session.close()).unread, []);
	});
}

test('servers that write at once rotate the log once and lose no line', async (t) => {
	const sandbox = new Sandbox(t);
	const old = `${JSON.stringify({ ts: 1, tool: 'old', duration_ms: 1, ok: true })}\n`;
	const oldCount = Math.floor((ROTATE_BYTES - 20_000) / old.length);
	sandbox.write(LOG, old.repeat(oldCount), 0o644);
	sandbox.write(`${LOG}.1`, 'the log before that\n');

	const input = Array.from(
		{ length: 150 },
		(_, id) => `${JSON.stringify(toolCall(id, 'getbased_section'))}\n`,
	).join('');
	await Promise.all(Array.from({ length: 4 }, () => sandbox.run([], { input })));
	assert.equal(records(sandbox).length + records(sandbox, `${LOG}.1`).length, oldCount + 600);
	assert.deepEqual(readdirSync(dirname(sandbox.path(LOG))).sort(), [
		'activity.jsonl',
		'activity.jsonl.1',
	]);
	assert.equal(modeOf(sandbox.path(`${LOG}.1`)), 0o600);
});

test("activity sums up both files, the Python server's lines too", async (t) => {
	const sandbox = new Sandbox(t, { TZ: 'UTC' });
	assert.match((await sandbox.run(['activity'])).stdout, /^No calls are recorded/);

	const line = (fields) =>
		`${JSON.stringify({ tool: 'getbased_markers', duration_ms: 3, ok: true, ...fields })}\n`;
	sandbox.write(
		`${LOG}.1`,
		line({ ts: 86400.5 }) + line({ ts: 172800, client: 'cursor', bytes: 400 }),
	);
	sandbox.write(
		LOG,
		[
			line({ ts: 176400, client: 'cursor', bytes: 250 }),
			line({ ts: 176460, client: 'cursor', ok: false, error: 'refused', refused: true }),
			line({ ts: 176520, client: 'cursor', ok: false, error: 'timeout' }),
			'{"ts":17\n',
			line({ ts: Date.now() / 1000, client: 'odd\x1b[2J\nname' }),
		].join(''),
	);

	const { stdout, status } = await sandbox.run(['activity']);
	assert.equal(status, 0);
	assert.match(
		stdout,
		/^cursor +getbased_markers +4 +1 +1 +650 {2}1970-01-03 00:00 {2}1970-01-03 01:02$/m,
	);
	assert.match(stdout, /^unknown +getbased_markers +1 +0 +0 +0 {2}1970-01-02 00:00/m);
	assert.match(stdout, /^odd \[2J name /m);
	assert.match(stdout, /could not be counted: 1$/m);
	assert.doesNotMatch((await sandbox.run(['activity', '--days', '7'])).stdout, /cursor/);
	assert.equal((await sandbox.run(['activity', '--days', 'week'])).status, 2);
	assert.match(
		(await sandbox.run(['activity'], { env: { LENS_MCP_ACTIVITY_LOG: 'off' } })).stdout,
		/turned off/,
	);
});

test('a log of format 1 is summed up whole, and added to', async (t) => {
	const { sandbox } = await setUp(t, { env: { TZ: 'UTC' } });
	const stored = readFileSync(new URL('../fixtures/activity-v1/activity.jsonl', import.meta.url), 'utf8');
	sandbox.write(LOG, stored);
	const rows = (await sandbox.run(['activity'])).stdout.trimEnd().split('\n').slice(1);
	assert.deepEqual(
		rows.map((row) => row.split(/ +/).slice(0, 7).join(' ')),
		[
			'cursor getbased_markers 1 0 0 623 2026-12-23',
			'cursor resources/read 1 0 0 176 2026-12-23',
			'shell getbased_markers 1 0 0 623 2026-12-23',
			'shell getbased_search 1 1 0 0 2026-12-23',
			'shell getbased_section 1 0 1 0 2026-12-23',
		],
	);
	await sandbox.run(['call', 'getbased_section']);
	assert.ok(sandbox.read(LOG).startsWith(stored));
	assert.deepEqual(Object.keys(records(sandbox)[5]).filter((key) => key !== 'profile'), Object.keys(records(sandbox)[0]));
});

test('activity says who read whose genetics, and that older lines cannot tell', async (t) => {
	const { sandbox } = await setUp(t, { env: { TZ: 'UTC' } });
	sandbox.write(LOG, readFileSync(new URL('../fixtures/activity-v1/activity.jsonl', import.meta.url)));
	await sandbox.run(['call', 'getbased_markers', 'query=ferritin']);
	const activity = async (...args) => (await sandbox.run(['activity', ...args])).stdout;
	assert.match(await activity('--section', 'genetics'), /^No such calls.*\nEarlier calls .*: 3\n$/);
	await sandbox.run(['call', 'getbased_section', 'section=dna']);
	assert.match(await activity(), /^shell read these sections of profile default in 2 calls: .*iron.*genetics$/m);
	const narrowed = await activity('--section', 'dna', '--profile', 'default');
	assert.match(narrowed, /^shell +getbased_section +1 [^]*in 1 call: genetics$/m);
	assert.doesNotMatch(narrowed, /getbased_markers/);
	assert.match(await activity('--profile', 'other'), /^No such calls/);
});

test('a log of format 2 is summed up whole', async (t) => {
	const sandbox = new Sandbox(t);
	sandbox.write(LOG, readFileSync(new URL('../fixtures/activity-v2/activity.jsonl', import.meta.url)));
	const { stdout } = await sandbox.run(['activity']);
	assert.match(stdout, /^cursor +getbased_markers +1 +0 +0 +412 /m);
	assert.match(stdout, /^cursor read these sections of profile mk3x9q2ab in 2 calls: iron, markerNotes, genetics\n$/m);
});
