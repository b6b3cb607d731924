// The config editors, judged by parsers that are not ours.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { CLIENTS, assertOnlyEntryAdded, entryIn, newUser, parseConfig } from '../support/configs.mjs';
import { MCP, ROOT } from '../support/paths.mjs';
import { randomConfig } from '../support/random-configs.mjs';
import { Random } from '../support/random.mjs';

const FIXTURES = join(ROOT, 'tests/e2e/fixtures/configs');
const SEEDS = Number(process.env.GETBASED_TEST_SEEDS ?? 20);
const COMMENT = /(^|\s)(#|\/\/) \w.*/gm;

const connect = (user, name) => user.succeed(['connect', name, '--no-verify']);

async function roundTrip(user, name, before) {
	const { file } = CLIENTS[name];
	user.sandbox.write(file, before);
	await connect(user, name);
	const after = user.sandbox.read(file);
	assertOnlyEntryAdded(name, before, after);
	for (const comment of before.match(COMMENT) ?? []) assert.ok(after.includes(comment.trim()));
	if (before.includes('\r\n')) assert.doesNotMatch(after, /[^\r]\n/);
	await user.succeed(['disconnect', name]);
	assert.equal(user.sandbox.read(file), before);
}

for (const fixture of readdirSync(FIXTURES)) {
	const name = fixture.split('.')[0];
	const text = readFileSync(join(FIXTURES, fixture), 'utf8');

	test(`${fixture} gains our entry and gets its bytes back, however it is saved`, async (t) => {
		const user = await newUser(t, { stored: true });
		for (const before of [text, `\uFEFF${text.replaceAll('\n', '\r\n')}`, text.trimEnd(), '', '\n']) {
			await roundTrip(user, name, before);
		}
	});

	test(`${fixture} keeps a change that was made while we were connected`, async (t) => {
		const user = await newUser(t, { stored: true });
		const edit = (config) => config.replace(/Einstellungen|numStartups|gateway|theme/, 'changed');
		user.sandbox.write(CLIENTS[name].file, text);
		await connect(user, name);
		user.sandbox.write(CLIENTS[name].file, edit(user.sandbox.read(CLIENTS[name].file)));
		await user.succeed(['disconnect', name]);
		assert.equal(user.sandbox.read(CLIENTS[name].file), edit(text));
	});
}

for (const name of ['claude-code', 'gemini', 'zed', 'openclaw', 'codex', 'hermes']) {
	test(`random ${CLIENTS[name].format} files gain our entry and get their bytes back`, async (t) => {
		const user = await newUser(t, { stored: true });
		for (let seed = 1; seed <= SEEDS; seed++) {
			const before = randomConfig(new Random(seed), CLIENTS[name]);
			await roundTrip(user, name, before).catch((cause) => {
				throw new Error(`Seed ${seed}:\n${before}`, { cause });
			});
		}
	});
}

const STALE = { GETBASED_TOKEN: 'stale-token', GETBASED_AGENT_CONTEXT_KEY: 'stale-key' };
const env = { ...STALE, LENS_PORT: '9000' };
const older = (entry, parent = 'mcpServers') => JSON.stringify({ [parent]: { getbased: entry } }, null, 2);
const OLDER_ENTRIES = [
	['cursor', older({ command: 'uvx', args: ['getbased-mcp'], env, timeout: 5 })],
	['cursor', older({ type: 'http', url: 'https://a.example', env, timeout: 5 })],
	['cline', older({ transport: { type: 'stdio', command: 'uvx', env }, timeout: 5 })],
	['zed', older({ command: { path: 'uvx', args: [], env }, timeout: 5 }, 'context_servers')],
	['opencode', older({ type: 'local', command: ['uvx'], environment: env, timeout: 5 }, 'mcp')],
	[
		'codex',
		`[mcp_servers."getbased"]\ncommand = "uvx"\ntimeout = 5\n[other]\n[mcp_servers.getbased.env]
GETBASED_TOKEN = "stale-token"\nLENS_PORT = "9000"\n`,
	],
	[
		'codex',
		`[mcp_servers]\ngetbased = { timeout = 5, env = { GETBASED_TOKEN = "stale-token", LENS_PORT = "9000" } }`,
	],
	[
		'hermes',
		`mcp_servers:\n  getbased:\n    command: python3\n    args:\n    - stale.py\n    env:
      GETBASED_TOKEN: >-\n        stale-token\n      LENS_PORT: '9000'\n    timeout: 5\n`,
	],
	['hermes', 'mcp_servers: {getbased: {env: {GETBASED_TOKEN: stale-token, LENS_PORT: "9000"}, timeout: 5}}'],
];

test('an older entry loses its token and key, and keeps its other settings', async (t) => {
	const user = await newUser(t, { stored: true });
	for (const [name, before] of OLDER_ENTRIES) {
		const { file, parent } = CLIENTS[name];
		user.sandbox.write(file, before);
		assert.doesNotMatch(await user.succeed(['connect', name, '--dry-run', '--no-verify']), /stale/);
		await connect(user, name);

		const after = user.sandbox.read(file);
		const entry = entryIn(name, after);
		assert.doesNotMatch(after, /stale|uvx|example/);
		assert.deepEqual([entry.command, entry.args ?? []].flat(), [MCP, 'serve']);
		assert.equal((entry.env ?? entry.environment).LENS_PORT, '9000');
		assert.equal(entry.timeout, 5);

		await user.succeed(['disconnect', name]);
		assert.deepEqual(parseConfig(name, user.sandbox.read(file))[parent[0]] ?? {}, {});
	}
});

test('a byte-order mark goes only where the client rejects it', async (t) => {
	const user = await newUser(t, { stored: true });
	for (const [name, kept] of Object.entries({ 'claude-code': true, gemini: false, cline: false })) {
		user.sandbox.write(CLIENTS[name].file, '\uFEFF{}');
		await connect(user, name);
		assert.equal(user.sandbox.read(CLIENTS[name].file).startsWith('\uFEFF'), kept);
	}
});

test('a file that cannot be understood is left alone, with the line and a snippet', async (t) => {
	const user = await newUser(t, { stored: true });
	for (const [name, before, reason] of [
		['claude-code', '{\n"key": "their-secret",\n// mine\n"a": 1}', /line 3: there is a comment/],
		['gemini', '{\n"key": "their-secret",\n}', /line 2: a comma follows/],
		['zed', '{\n“key”: "their-secret"}', /line 2: there are curly quotes/],
		['codex', '\nkey = "C:\\Users\\their-secret"\n', /line 2: a backslash/],
		['hermes', 'mcp_servers:\nkey: their-secret\nmcp_servers:\n', /line 3: a key stands there a second/],
		['cursor', Buffer.from('\uFEFF{}', 'utf16le'), /saved as UTF-16/],
	]) {
		const path = user.sandbox.write(CLIENTS[name].file, before);
		const { status, stdout, output } = await user.run(['connect', name, '--no-verify']);
		assert.equal(status, 1);
		assert.match(output, reason);
		assert.doesNotMatch(output, /their-secret/);
		assert.ok(stdout.includes((await user.run(['mcp-config', name])).stdout));
		assert.equal((await user.run(['disconnect', name])).status, 1);
		assert.deepEqual(readFileSync(path), Buffer.from(before));
	}
});
