// No edit lets a client see more than before, unless the user asks for that.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, parseConfig } from './support/configs.mjs';
import { MCP } from './support/paths.mjs';

const DENY = 'GETBASED_DENY_SECTIONS';
const ALLOW = 'GETBASED_ALLOW_SECTIONS';
const OPENCODE = CLIENTS.opencode.file;
const local = (environment) => ({ type: 'local', command: ['/old'], environment });
const servers = (entries) => JSON.stringify({ mcpServers: entries });

test("opencode's nested entry is ours: it is edited in place, checked and removed", async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const mcp = { servers: { getbased: local({ [DENY]: 'genetics' }), other: local({}) } };
	for (const file of [OPENCODE, `${OPENCODE}c`, '.config/opencode/config.json']) {
		const read = () => parseConfig('opencode', sandbox.read(file)).mcp;
		sandbox.write(file, JSON.stringify({ mcp }));
		assert.doesNotMatch(await succeed(['connect', 'opencode']), /Warning|Created/);
		assert.deepEqual(Object.keys(read()), ['servers']);
		assert.deepEqual(read().servers.getbased.command, [MCP, 'serve']);
		assert.equal(read().servers.getbased.environment[DENY], 'genetics');
		assert.match(await succeed(['doctor']), /^ok +client +opencode/m);
		assert.match(await succeed(['sections', '--client', 'opencode']), /Withheld:\n +genetics/);

		await succeed(['disconnect', 'opencode']);
		assert.deepEqual(read(), { servers: { other: local({}) } });
	}
});

test('entries that hide each other all get the stricter of their limits', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const rate = 'GETBASED_CALLS_PER_MINUTE';
	const flat = { [DENY]: 'diet', [ALLOW]: 'lip*,iron,diet', GETBASED_READ_ONLY: '0', [rate]: '9' };
	const nested = { [DENY]: 'genetics', [ALLOW]: 'lipids,i*', GETBASED_READ_ONLY: '1', [rate]: '20' };
	const before = JSON.stringify({ mcp: { getbased: local(flat), servers: { getbased: local(nested) } } });
	sandbox.write(OPENCODE, before);
	sandbox.write(`${OPENCODE}c`, JSON.stringify({ mcp: { getbased: local({}) } }));
	const output = await succeed(['connect', 'opencode', '--no-verify']);
	assert.equal(sandbox.read(/backup is (.*)/.exec(output)[1]), before);

	const [one, two] = [OPENCODE, `${OPENCODE}c`].map((file) => JSON.parse(sandbox.read(file)).mcp);
	for (const { environment } of [one.getbased, one.servers.getbased, two.getbased]) {
		assert.deepEqual(environment[DENY].split(',').sort(), ['diet', 'genetics']);
		assert.deepEqual(environment[ALLOW].split(',').sort(), ['iron', 'lipids']);
		assert.deepEqual([environment.GETBASED_READ_ONLY, environment[rate]], ['1', '9']);
	}
	await succeed(['connect', 'opencode', '--no-verify', '--deny-sections', '']);
	assert.ok(!sandbox.read(OPENCODE).includes(DENY) && !sandbox.read(`${OPENCODE}c`).includes(DENY));
});

test('limits that cannot be joined, or cannot be read, change nothing', async (t) => {
	const { sandbox, run, succeed } = await newUser(t, { stored: true });
	const mcp = { getbased: local({ [ALLOW]: 'iron' }), servers: { getbased: local({ [ALLOW]: 'diet' }) } };
	sandbox.write(OPENCODE, JSON.stringify({ mcp }));
	sandbox.write(CLIENTS.windsurf.file, servers({ getbased: { env: { [DENY]: 'diet' } } }).slice(0, -1));
	sandbox.write('.config/devin/mcp_config.json', '{}');
	const before = filesOf(sandbox);
	for (const [name, reason] of [
		['opencode', /cannot be joined[^]*--allow-sections/],
		['windsurf', /line 1[^]*may hold limits/],
	]) {
		const { status, stderr } = await run(['connect', name]);
		assert.equal(status, 1);
		assert.match(stderr, reason);
		assert.deepEqual(filesOf(sandbox), before);
	}
	await succeed(['connect', 'opencode', '--allow-sections', 'iron']);
});

test("a limit among the old command's words, or in a server beside ours, is taken over", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	for (const [entries, expected] of [
		[{ getbased: { command: 'env', args: [`${DENY}=genetics, diet`, 'old'] } }, 'genetics, diet'],
		[{ getbased: { command: 'sh', args: ['-c', `A=1 ${DENY}='genetics' old`] } }, 'genetics'],
		[{ getbased: { command: 'sh', args: ['-c', `export ${DENY}=diet; old`] } }, 'diet'],
		[{ getbased: { args: ['run', `--env=${DENY}=diet`], env: { [DENY]: 'iron' } } }, 'iron,diet'],
		[{ health: { command: 'old', env: { [DENY]: 'genetics' } } }, 'genetics'],
		[{ health: { env: { [DENY]: 'genetics' } }, getbased: {} }, undefined],
	]) {
		sandbox.write(CLIENTS.cursor.file, servers(entries));
		const output = await succeed(['connect', 'cursor', '--no-verify']);
		assert.equal(entry('cursor').env[DENY], expected);
		assert.equal(output.includes(`takes over ${DENY}`), expected !== undefined);
	}
});

test('an entry that moves to another env file takes the limits of the first along', async (t) => {
	const { sandbox, code, succeed, entry } = await newUser(t);
	const env = { XDG_CONFIG_HOME: sandbox.path('x') };
	sandbox.write('x/getbased/env', `${DENY}=genetics\nURSALOCK_COLLECTIONS=notes\n`);
	await succeed(['connect', 'codex', '--setup', code], { env });
	assert.equal(entry('codex').env[DENY], undefined);
	await succeed(['connect', 'codex', '--setup', code]);
	assert.equal(entry('codex').env[DENY], 'genetics');
	assert.equal(entry('codex').env.URSALOCK_COLLECTIONS, 'notes');
});

test("a client's new file takes the limits of each older one, which keep their own", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const profile = '.config/Code/User/profiles/-1a/mcp.json';
	for (const [file, list] of [[CLIENTS.vscode.file, 'diet'], [profile, 'genetics']]) {
		sandbox.write(file, JSON.stringify({ servers: { getbased: { env: { [DENY]: list } } } }));
	}
	sandbox.write('.vscode-server/cli', '');
	await succeed(['connect', 'vscode']);
	const files = [CLIENTS.vscode.file, profile, '.vscode-server/data/User/mcp.json'];
	assert.deepEqual(
		files.map((file) => entry('vscode', file).env[DENY]),
		['diet', 'genetics', 'diet,genetics'],
	);
	assert.match(await succeed(['mcp-config', 'vscode']), /"diet,genetics"/);
});
