// No edit lets a client see more than before, unless the user asks for that.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, parseConfig } from '../support/configs.mjs';
import { MCP } from '../support/paths.mjs';

const DENY = 'GETBASED_DENY_SECTIONS';
const ALLOW = 'GETBASED_ALLOW_SECTIONS';
const OPENCODE = CLIENTS.opencode.file;
const local = (environment) => ({ type: 'local', command: ['/old'], environment });
const servers = (entries) => JSON.stringify({ mcpServers: entries });

test("opencode's nested entry is ours: it is edited in place, checked and removed", async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const mcp = { servers: { getbased: local({ [DENY]: 'genetics' }), other: local({}) } };
	for (const file of [OPENCODE, `${OPENCODE}c`, '.config/opencode/config.json', '.opencode/opencode.json']) {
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

test('a limit in a script or env file that the old command names is taken over', async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const file = sandbox.path('my limits');
	for (const [getbased, text] of [
		[{ command: file }, `#!/bin/sh\n# ${DENY}=iron\nexport ${DENY}=diet\nexec old\n`],
		[{ command: 'docker', args: ['run', '--env-file', file] }, `${DENY}=diet\r\nA=b\r\n`],
		[{ command: 'op', args: ['run', `--env-file=${sandbox.path('x')}`] }, `${DENY}="diet"`],
		[{ command: 'sh', args: ['-c', '. "$HOME/my limits" && old'] }, `${DENY}=diet`],
		[{ command: 'cmd', args: ['/c', file] }, `set "${DENY}=diet"\r\n`],
		[{ command: 'pwsh', args: [file] }, Buffer.from(`\uFEFF$env:${DENY} = 'diet'`, 'utf16le')],
		[{ command: 'old', envFile: '${userHome}/x' }, `${DENY}=diet`],
	]) {
		for (const name of [file, 'x']) sandbox.write(name, text);
		sandbox.write(CLIENTS.cursor.file, servers({ getbased }));
		await succeed(['connect', 'cursor', '--no-verify']);
		assert.equal(entry('cursor').env[DENY], 'diet', JSON.stringify(getbased));
	}
});

test('a new entry takes over the limits of an older one, wherever that stands', async (t) => {
	const getbased = { command: 'old', env: { [DENY]: 'diet' } };
	const json = JSON.stringify;
	for (const [name, text, file = CLIENTS[name].file] of [
		['hermes', `all: &all\n  getbased: ${json(getbased)}\nmcp_servers:\n  <<: *all\n`],
		['hermes', `a: &a {args: [${DENY}=diet]}\nmcp_servers:\n  getbased:\n    <<: *a\n    env: {}\n`],
		['claude-code', json({ said: `${DENY}=iron`, projects: { '/a': { mcpServers: { getbased } } } })],
		['vscode', servers({ getbased })],
		['vscode', json({ mcp: { servers: { getbased } } }), '.config/Code/User/settings.json'],
		['vscode', servers({ getbased }), '.copilot/mcp-config.json'],
	]) {
		const { sandbox, succeed, entry } = await newUser(t, { stored: true });
		sandbox.write(file, text);
		await succeed(['connect', name, '--no-verify']);
		assert.equal(entry(name).env[DENY], 'diet', text);
		if (file !== CLIENTS[name].file) assert.equal(sandbox.read(file), text);
	}
});

test("a switch that overruled the env file's grant stays off", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const args = ['URSALOCK_ALLOW_WRITE=0', 'GETBASED_ALLOW_PLAINTEXT=1', 'old'];
	sandbox.write(CLIENTS.cursor.file, servers({ getbased: { command: 'env', args } }));
	await succeed(['connect', 'cursor', '--no-verify']);
	assert.deepEqual(entry('cursor').env, { GETBASED_STACK_MANAGED: '1', URSALOCK_ALLOW_WRITE: '0' });
});

test('the env file of an entry is found by its HOME or a reference, or nothing changes', async (t) => {
	const { sandbox, run, succeed, entry } = await newUser(t, { stored: true });
	sandbox.write('x/.config/getbased/env', `${DENY}=diet\n`);
	for (const env of [{ HOME: sandbox.path('x') }, { XDG_CONFIG_HOME: '${env:HOME}/x/.config' }]) {
		sandbox.write(CLIENTS.cursor.file, servers({ getbased: { command: MCP, env } }));
		assert.match((await run(['sections', '--client', 'cursor'])).stderr, /not this shell's env file/);
		await succeed(['connect', 'cursor']);
		assert.equal(entry('cursor').env[DENY], 'diet');
		await succeed(['call', 'getbased_section'], { env: entry('cursor').env });
	}
	sandbox.write(CLIENTS.cursor.file, servers({ getbased: { env: { XDG_CONFIG_HOME: '${env:X}' } } }));
	const before = filesOf(sandbox);
	assert.match((await run(['connect', 'cursor'])).stderr, /XDG_CONFIG_HOME as a reference/);
	assert.deepEqual(filesOf(sandbox), before);
});

test('a limit that only the shell has gets a warning', async (t) => {
	const { succeed } = await newUser(t, { stored: true, env: { [DENY]: 'diet' } });
	assert.match(await succeed(['connect', 'codex']), RegExp(`Warning: This shell sets ${DENY}`));
	assert.doesNotMatch(await succeed(['connect', 'codex', '--deny-sections', 'diet']), /Warning/);
});
