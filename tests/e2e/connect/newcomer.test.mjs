// The slips of a first day, and what the first release has left on disk.
import assert from 'node:assert/strict';
import { chownSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, setupCode } from '../support/configs.mjs';
import { MCP, ROOT } from '../support/paths.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { keyText, newKey, newToken } from '../support/seal.mjs';

test('a client is found by its name as people write it', async (t) => {
	const { run } = await newUser(t);
	for (const [name, ...spellings] of [
		['claude-desktop', 'Claude Desktop', 'claude_desktop', 'ClaudeDesktop'],
		['claude-code', ' Claude  Code '],
		['vscode', 'VS Code', 'vs-code', 'Visual Studio Code'],
		['gemini', 'gemini-cli', 'Gemini CLI'],
		['opencode', 'Open Code'],
		['windsurf', 'devin', 'Devin Desktop'],
	]) {
		for (const spelling of spellings) {
			for (const words of [[spelling], spelling.trim().split(/ +/)]) {
				assert.ok((await run(['mcp-config', ...words])).stderr.includes(CLIENTS[name].file), spelling);
			}
		}
	}
});

test('a slip gets exit code 2 and the word that was meant', async (t) => {
	const { sandbox, code, run } = await newUser(t);
	for (const [args, hint] of [
		[['connect', 'claude'], /claude-desktop, the app, or claude-code\?/],
		[['connect', 'cursor', 'codex'], /one client/],
		[['connect', ''], /The clients are/],
		[['connect', 'cusror'], /Did you mean cursor\?/],
		[['sections', '--client', 'codx'], /Did you mean codex\?/],
		[['conect', 'cursor'], /Did you mean connect\?/],
		[['connect', 'cursor', '--dryrun'], /Did you mean --dry-run\?/],
		[['cursor'], /getbased-mcp connect CLIENT/],
		[['connect', '--client', 'cursor'], /getbased-mcp connect \[CLIENT\]/],
		[[code], /after --setup/],
		[['connect', code], /after --setup/],
		[['connect', 'cursor', code], /after --setup/],
		[['disconnect'], /CLIENT/],
		[['disconnect', 'cursor', '--profile', 'a'], /--forget/],
	]) {
		const { status, stderr } = await run(args);
		assert.equal(status, 2);
		assert.match(stderr, hint);
	}
	assert.deepEqual(filesOf(sandbox), {});
});

test('on a terminal, stored credentials that are refused are asked for again', async (t) => {
	const { relay, sandbox, code, run } = await newUser(t);
	for (const stale of [{ GETBASED_TOKEN: newToken() }, { GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) }]) {
		sandbox.write(ENV_FILE, envFileText({ ...relay.env, ...stale }));
		assert.equal((await run(['connect', 'cursor'])).status, 1);
		const terminal = sandbox.terminal('getbased-mcp connect cursor');
		await terminal.printed(/Warning[^]*not be shown/);
		terminal.child.stdin.write(`${code}\n`);
		const { status, stdout } = await terminal.exited();
		assert.equal(status, 0, stdout);
		assert.ok(!sandbox.read(ENV_FILE).includes(Object.values(stale)[0]), stdout);
	}
});

test("a password manager's reference is never stored", async (t) => {
	const { relay, sandbox, run } = await newUser(t);
	const env = { ...relay.env, GETBASED_TOKEN: 'op://Private/getbased/token' };
	assert.equal((await run(['connect', 'cursor', '--no-verify'], { env })).status, 1);
	assert.deepEqual(filesOf(sandbox), {});
});

test("root leaves nothing in another user's home", { skip: process.getuid() !== 0 }, async (t) => {
	const { relay, sandbox, run } = await newUser(t, { env: { SUDO_UID: '1000' } });
	chownSync(sandbox.home, 1000, 1000);
	for (const args of [['connect', '--setup', setupCode(relay)], ['disconnect', 'zed', '--forget'], ['install']]) {
		const { status, stderr } = await run(args);
		assert.equal(status, 1);
		assert.match(stderr, /sudo/);
	}
	assert.deepEqual(filesOf(sandbox), {});
});

// As release 0.1.0 wrote them, with other values in place of the paths and credentials.
const stored = (name) => readFileSync(join(ROOT, 'tests/e2e/fixtures/connect-v1', name), 'utf8');

test('env file 1 and client entry 1 open, and connect leaves them as they are', async (t) => {
	const { relay, sandbox, succeed } = await newUser(t);
	const values = { ...relay.env, COMMAND: MCP };
	const filled = (name) => stored(name).replace(/@(\w+)@/g, (_, key) => values[key]);
	sandbox.write(ENV_FILE, filled('env'));
	for (const [name, { file }] of Object.entries(CLIENTS)) sandbox.write(file, filled(name));

	const before = filesOf(sandbox);
	const report = await succeed(['doctor'], { env: { SSL_CERT_FILE: undefined } });
	for (const name of Object.keys(CLIENTS)) {
		assert.match(report, RegExp(`^ok +client +${name} starts`, 'm'));
		assert.match(await succeed(['sections', '--client', name]), /Withheld:\n +genetics/);
		await succeed(['connect', name, '--no-verify']);
	}
	assert.deepEqual(filesOf(sandbox), before);
});
