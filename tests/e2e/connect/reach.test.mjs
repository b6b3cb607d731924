// "Connected" and `ok` are said only where the client reads our entry, and can start it.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, parseConfig } from '../support/configs.mjs';
import { MCP } from '../support/paths.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';

const WSL = { WSL_DISTRO_NAME: 'Ubuntu' };
const COPY = '.local/share/getbased/bin/getbased-mcp';

test('in WSL, Claude Desktop gets the entry for Windows and no file', async (t) => {
	const { sandbox, code, run, succeed, entry } = await newUser(t);
	const limit = ['--deny-sections', 'diet'];
	const words = ['-e', 'env', 'GETBASED_STACK_MANAGED=1', 'GETBASED_DENY_SECTIONS=diet', MCP, 'serve'];
	for (const [env, args] of [[WSL, ['-d', 'Ubuntu', ...words]], [{ WSL_INTEROP: '/run/WSL/8' }, words]]) {
		for (const command of [['connect', '--setup', code], ['mcp-config']]) {
			const { status, stdout, output } = await run([...command, 'claude-desktop', ...limit], { env });
			assert.equal(status, 0);
			assert.match(output, /%APPDATA%\\Claude\\claude_desktop_config\.json.*Packages\\Claude_/);
			assert.doesNotMatch(output, /is connected|\.config\/Claude/);
			const printed = JSON.parse(stdout.slice(stdout.indexOf('{')));
			assert.deepEqual(printed.mcpServers.getbased, { command: 'wsl.exe', args });
		}
	}
	assert.ok(existsSync(sandbox.path(ENV_FILE)) && !entry('claude-desktop'));

	await succeed(['connect', 'claude-desktop']);
	assert.match(await succeed(['doctor'], { env: WSL }), /^warn +client +claude-desktop: .*inside WSL/m);
});

test('in WSL, an editor is connected with a warning, and a terminal program as ever', async (t) => {
	const { run, succeed, entry } = await newUser(t, { stored: true, env: WSL });
	assert.doesNotMatch(await succeed(['connect', 'codex']), /Warning|wsl/i);
	assert.match(await succeed(['connect', 'zed']), /Warning: .*%APPDATA%\\Zed.*--from-windows/);
	assert.equal(entry('zed').command, MCP);
	const { stdout } = await run(['mcp-config', 'zed', '--from-windows']);
	assert.equal(parseConfig('zed', stdout).context_servers.getbased.command, 'wsl.exe');
});

test("a VS Code profile's own file is named, and not written", async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const file = '.config/Code/User/profiles/-5f2/mcp.json';
	sandbox.write('.config/Code/User/profiles/-5f2/settings.json', '{}');
	assert.ok((await succeed(['connect', 'vscode'])).includes(`profiles reads ${sandbox.path(file)}`));
	assert.ok((await succeed(['doctor'])).includes(`profiles reads ~/${file}`));
	assert.ok(!existsSync(sandbox.path(file)));
});

test('a remote session and a Flatpak get their own files', async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	for (const [name, folder, rest] of [
		['vscode', '.vscode-server', 'data/User/mcp.json'],
		['vscode', '.vscode-server-insiders', 'data/User/mcp.json'],
		['vscode', '.var/app/com.visualstudio.code', 'config/Code/User/mcp.json'],
		['zed', '.var/app/dev.zed.Zed', 'config/zed/settings.json'],
	]) {
		const file = `${folder}/${rest}`;
		await succeed(['connect', name, '--no-verify']);
		assert.ok(!existsSync(sandbox.path(folder)));
		mkdirSync(sandbox.path(folder), { recursive: true });
		assert.ok((await succeed(['doctor'])).includes(`also reads ~/${file}`));
		await succeed(['connect', name, '--no-verify']);
		// A Flatpak would otherwise pass on its own folder, where there is no env file.
		const pinned = folder.startsWith('.var') ? sandbox.path('.config') : undefined;
		assert.equal(entry(name, file).env.XDG_CONFIG_HOME, pinned);
		await succeed(['disconnect', name]);
		assert.ok(!existsSync(sandbox.path(file)));
	}
});

test("the folders of a Snap's terminal are not taken for the user's", async (t) => {
	const { sandbox, code, succeed, entry } = await newUser(t);
	const env = { SNAP_NAME: 'term' };
	for (const kind of ['CONFIG', 'DATA', 'STATE']) env[`XDG_${kind}_HOME`] = sandbox.path('snap/term/42', kind);
	await succeed(['connect', 'zed', '--setup', code], { env });
	await succeed(['connect', 'opencode'], { env });
	assert.deepEqual(entry('zed').env, { GETBASED_STACK_MANAGED: '1' });
	assert.ok(entry('opencode') && !existsSync(sandbox.path('snap')));

	await succeed(['connect', 'zed', '--setup', code], { env: { ...env, XDG_CONFIG_HOME: sandbox.path('x') } });
	assert.equal(entry('zed', 'x/zed/settings.json').env.XDG_CONFIG_HOME, sandbox.path('x'));

	rmSync(sandbox.path('x/getbased'), { recursive: true });
	copyFileSync(sandbox.path('x/zed/settings.json'), sandbox.path(CLIENTS.zed.file));
	assert.match(await succeed(['doctor']), /^FAIL +client +zed: .*holds no env file/m);
});

test('a cwd that is gone fails the check and is dropped, and one that exists stays', async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	for (const name of ['codex', 'gemini']) {
		for (const [cwd, stays] of [['/gone/venv', false], [MCP, false], [sandbox.home, true], ['${a}', true]]) {
			sandbox.write(
				CLIENTS[name].file,
				name === 'codex'
					? `[mcp_servers.getbased]\ncommand = "${MCP}"\ncwd = "${cwd}"\n`
					: JSON.stringify({ mcpServers: { getbased: { command: MCP, cwd } } }),
			);
			assert.match(await succeed(['doctor']), RegExp(stays ? `ok +client +${name}` : `FAIL.*${name}.*cwd`));
			assert.equal(/loses its cwd/.test(await succeed(['connect', name, '--no-verify'])), !stays);
			assert.equal(entry(name).cwd, stays ? cwd : undefined);
		}
	}
});

const GEMINI = CLIENTS.gemini.file;
const ENABLEMENT = '.gemini/mcp-server-enablement.json';

for (const [name, file, settings, cause] of [
	['gemini', GEMINI, { mcp: { allowed: ['other'] } }, /mcp\.allowed/],
	['gemini', GEMINI, { mcp: { allowed: [] } }, /mcp\.allowed/],
	['gemini', GEMINI, { mcp: { excluded: ['getbased'] } }, /mcp\.excluded/],
	['gemini', GEMINI, { mcp: { allowed: ['a', 'getbased'], excluded: ['b'] } }],
	['gemini', ENABLEMENT, { getbased: { enabled: false } }, /gemini mcp enable getbased/],
	['gemini', ENABLEMENT, { getbased: { enabled: true }, other: { enabled: false } }],
	['claude-code', '.claude/settings.json', { deniedMcpServers: [{ serverName: 'getbased' }] }, /denied/],
	['claude-code', '.claude/settings.json', { allowedMcpServers: [{ serverName: 'a' }] }, /allowed/],
	['claude-code', '.claude/settings.json', { allowedMcpServers: [{ serverName: 'getbased' }] }],
	['openclaw', CLIENTS.openclaw.file, { mcpServers: {} }, /top-level mcpServers/],
	['vscode', '.config/Code/User/settings.json', { 'chat.mcp.access': 'none' }, /chat\.mcp\.access/],
	['vscode', '.config/Code/User/settings.json', { 'chat.mcp.access': 'all' }],
	['zed', CLIENTS.zed.file, { disable_ai: true }, /disable_ai/],
]) {
	test(`${name} is ${cause ? '' : 'not '}blocked by ${JSON.stringify(settings)}`, async (t) => {
		const { sandbox, succeed } = await newUser(t, { stored: true });
		sandbox.write(file, JSON.stringify(settings));
		for (const [args, fine] of [[['connect', name], /is connected/], [['doctor'], /^ok +client/m]]) {
			const output = await succeed(args);
			assert.equal(fine.test(output), !cause, output);
			if (cause) assert.match(output, cause);
		}
		const after = parseConfig(name, sandbox.read(file));
		for (const key of Object.keys(settings)) assert.deepEqual(after[key], settings[key]);
	});
}

test('a file that its client cannot load is no `ok`', async (t) => {
	const { sandbox, run, succeed } = await newUser(t, { stored: true });
	for (const [name, comment] of [['codex', '#'], ['zed', '//']]) {
		await succeed(['connect', name]);
		sandbox.write(CLIENTS[name].file, Buffer.from(`\n${comment} caf\xE9\n${sandbox.read(CLIENTS[name].file)}`, 'latin1'));
		const before = filesOf(sandbox);
		const { status, stderr } = await run(['connect', name]);
		assert.equal(status, 1);
		assert.match(stderr, /line 2: .*not UTF-8/);
		assert.deepEqual(filesOf(sandbox), before);
	}
	await succeed(['connect', 'gemini']);
	sandbox.write(GEMINI, `\uFEFF${sandbox.read(GEMINI)}`);
	sandbox.write(CLIENTS.cursor.file, JSON.stringify({ mcpServers: { getbased: { command: MCP, envFile: '/gone' } } }));
	const report = await succeed(['doctor']);
	assert.doesNotMatch(report, /^ok +client/m);
	assert.match(report, /codex: .*not UTF-8[^]*cursor: .*envFile does not[^]*gemini: .*byte-order mark/);
});

test('an entry that would not serve is no `ok`, until connect has mended it', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	for (const [name, getbased, cause] of [
		['cursor', { command: MCP, args: ['--stdio'] }, /other arguments/],
		['cursor', { command: [MCP] }, /form of a local server/],
		['claude-code', { type: 'http', command: MCP }, /form of a local server/],
		['opencode', { command: MCP }, /form of a local server/],
		['cursor', { command: MCP, env: { GETBASED_NO_ENV_FILE: '1' } }, /GETBASED_TOKEN/],
		['cursor', { command: MCP, env: { GETBASED_GATEWAY: 'ftp://a' } }, /GETBASED_GATEWAY/],
		['cursor', { command: MCP, env: { HOME: sandbox.path('gone') } }, /holds no env file/],
	]) {
		sandbox.write(CLIENTS[name].file, JSON.stringify({ [CLIENTS[name].parent]: { getbased } }));
		const lines = (await succeed(['doctor'])).split('\n').filter((line) => line.includes(` ${name}`));
		assert.match(lines[0], /^FAIL/);
		assert.match(lines.join(), cause);
		assert.doesNotMatch(lines.join('\n'), /^ok/m);
		assert.match(await succeed(['connect', name]), /is connected/);
		assert.match(await succeed(['doctor']), RegExp(`^ok +client +${name}`, 'm'));
	}
});

test("Claude Code's file of old gets the entry, since it wins", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	sandbox.write('.claude/.config.json', '{}');
	await succeed(['connect', 'claude-code']);
	assert.ok(entry('claude-code', '.claude/.config.json') && !entry('claude-code'));
});

test('a remote entry loses each key that Codex refuses beside a command', async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const keys = ['url', 'auth', 'oauth.client_id', 'oauth_resource', 'env_http_headers.a', 'http_headers_helper'];
	sandbox.write(CLIENTS.codex.file, `[mcp_servers.getbased]\n${keys.map((key) => `${key} = "a"\n`).join('')}`);
	await succeed(['connect', 'codex']);
	assert.deepEqual(Object.keys(entry('codex')), ['command', 'args', 'env']);
});

test('a broken file that opencode merges with ours is named', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	sandbox.write(CLIENTS.opencode.file, '{}');
	sandbox.write(`${CLIENTS.opencode.file}c`, '{"a":');
	assert.match(await succeed(['connect', 'opencode']), /will not start it[^]*opencode\.jsonc cannot be/);
	assert.doesNotMatch(await succeed(['doctor']), /^ok +client/m);
});

test('a variable that is not text is named', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	sandbox.write(CLIENTS.codex.file, '[mcp_servers.getbased.env]\nGETBASED_CALLS_PER_MINUTE = 50\n');
	assert.match(await succeed(['connect', 'codex']), /will not start it[^]*not text/);
});

test("the trial trusts what the client will, and not what the shell does", async (t) => {
	const { relay, sandbox, code, run } = await newUser(t);
	copyFileSync(relay.env.SSL_CERT_FILE, sandbox.path('ca.pem'));
	for (const name of ['SSL_CERT_FILE', 'GETBASED_EXTRA_CA_FILE']) {
		const connect = (value) =>
			run(['connect', '--setup', code], { env: { SSL_CERT_FILE: undefined, [name]: value } });
		sandbox.write(ENV_FILE, '');
		assert.match((await connect('ca.pem')).stderr, /not a full path[^]*Nothing was changed/);
		assert.match((await connect('~/ca.pem')).stdout, /is connected/);
		sandbox.write(ENV_FILE, `${name}=/gone.pem\n`);
		assert.match((await connect('~/ca.pem')).stderr, /sets another[^]*Nothing was changed/);
	}
});

test("another OpenClaw profile's file is named, and never edited", async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const file = sandbox.write('.openclaw-work/openclaw.json', '{}');
	assert.ok((await succeed(['connect', 'openclaw'])).includes(`profiles reads ${file}`));
	await succeed(['connect', 'openclaw'], { env: { OPENCLAW_STATE_DIR: dirname(file) } });
	const before = sandbox.read(file);
	assert.doesNotMatch(await succeed(['connect', 'openclaw', '--read-only']), /Warning/);
	assert.equal(sandbox.read(file), before);
});

test('a cause that cannot be seen is named, where the syntax breaks only later', async (t) => {
	const { sandbox, run } = await newUser(t, { stored: true });
	for (const [name, bytes, cause] of [
		['hermes', 'model:\u00a0x\nmcp_servers:\n  a: {}\n', /line 1: there is a no-break space/],
		['cursor', Buffer.from('{\n"a": "\x83\\x"}', 'latin1'), /line 2: .*not UTF-8/],
	]) {
		sandbox.write(CLIENTS[name].file, bytes);
		assert.match((await run(['connect', name, '--no-verify'])).stderr, cause);
	}
});

test('doctor notices a command that is no longer this program, and does not start it', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const command = sandbox.path('getbased-mcp');
	sandbox.write(CLIENTS.cursor.file, JSON.stringify({ mcpServers: { getbased: { command } } }));
	for (const [bytes, line] of [
		[readFileSync(MCP), /^ok +client +cursor/m],
		['#!/bin/sh\ntouch ~/started\n', /^FAIL +client +cursor: .*not this program.*Python/m],
		[readFileSync('/bin/true'), /^FAIL +client +cursor: .*not this program/m],
	]) {
		sandbox.write(command, bytes, 0o755);
		assert.match(await succeed(['doctor']), line);
	}
	assert.ok(!existsSync(sandbox.path('started')));
});

test('a running Claude Desktop gets a warning, and a stale lock none', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const lock = sandbox.path('.config/Claude/SingletonLock');
	mkdirSync(dirname(lock));
	for (const [target, runs] of [
		[`${hostname()}-${process.pid}`, true],
		[`${hostname()}-99999999`, false],
		[`another-host-${process.pid}`, false],
	]) {
		symlinkSync(target, lock);
		for (const command of ['connect', 'disconnect']) {
			assert.equal(/Warning: .*overwrite.*Quit/.test(await succeed([command, 'claude-desktop'])), runs);
		}
		rmSync(lock);
	}
});

test('from a folder that does not last, a copy is registered', async (t) => {
	const { sandbox, entry } = await newUser(t, { stored: true, env: { PATH: '/usr/bin:/bin' } });
	const env = { TMPDIR: sandbox.path('scratch') };
	for (const folder of ['.npm/_npx/1a/node_modules/getbased/bin', 'Downloads', 'D/AppData/Local/Temp/a', 'scratch/unpacked']) {
		const program = sandbox.path(folder, 'getbased-mcp');
		mkdirSync(dirname(program), { recursive: true });
		copyFileSync(MCP, program);
		await sandbox.exec(program, ['connect', 'cursor', '--dry-run'], { env });
		assert.ok(!existsSync(sandbox.path(COPY)));
		assert.equal((await sandbox.exec(program, ['connect', 'cursor'], { env })).status, 0);
		assert.equal(entry('cursor').command, sandbox.path(COPY));
		rmSync(program);
		assert.equal((await sandbox.exec(sandbox.path(COPY), ['--version'])).status, 0);
		rmSync(sandbox.path(COPY));
	}
	sandbox.write(COPY, 'an older one');
	assert.equal((await sandbox.run(['install'])).stdout, `${sandbox.path(COPY)}\n`);
	assert.ok(readFileSync(sandbox.path(COPY)).equals(readFileSync(MCP)));
});
