import assert from 'node:assert/strict';
import { chownSync, copyFileSync, existsSync, lstatSync, mkdirSync, statSync } from 'node:fs';
import { rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';

import { connectSdk } from '../support/clients.mjs';
import { CLIENTS, assertOnlyEntryAdded, filesOf, newUser, setupCode } from '../support/configs.mjs';
import { MCP, SAMPLE } from '../support/paths.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { keyText, newKey, newToken } from '../support/seal.mjs';
import { textOf } from '../support/session.mjs';

const CURSOR = CLIENTS.cursor.file;
const modeOf = (path) => statSync(path).mode & 0o777;

// Starts an entry as a client does that passes on next to nothing of its own environment.
function start(sandbox, entry) {
	const [command, ...args] = [entry.command, entry.args ?? []].flat();
	const dropped = { SSL_CERT_FILE: undefined, XDG_CONFIG_HOME: undefined };
	return connectSdk(sandbox, { command, args, env: { ...dropped, ...(entry.env ?? entry.environment) } });
}

for (const [name, { file, type, cap }] of Object.entries(CLIENTS)) {
	test(`one paste connects ${name}, and disconnect leaves no file`, async (t) => {
		const { relay, sandbox, code, succeed } = await newUser(t);
		const output = await succeed(['connect', name, '--setup', code]);
		assert.match(output, /default/);
		assert.ok(output.includes(sandbox.path(file)) && output.includes(sandbox.path(ENV_FILE)));
		assert.equal(modeOf(sandbox.path(ENV_FILE)), 0o600);

		const entry = assertOnlyEntryAdded(name, '', sandbox.read(file));
		const { GETBASED_PAGE_BYTES, ...env } = entry.env ?? entry.environment;
		assert.equal(entry.type, type);
		assert.deepEqual(env, { GETBASED_STACK_MANAGED: '1' });
		assert.ok(cap ? GETBASED_PAGE_BYTES < cap : GETBASED_PAGE_BYTES === undefined);
		assert.equal((await sandbox.run(['mcp-config', name])).stdout, sandbox.read(file));

		const before = filesOf(sandbox);
		await succeed(['connect', name, '--setup', code]);
		assert.deepEqual(filesOf(sandbox), before);

		const client = await start(sandbox, entry);
		const result = await client.callTool({ name: 'getbased_lab_context', arguments: {} });
		assert.ok(textOf(result).includes(SAMPLE.slice(0, 40)), textOf(result));

		await succeed(['disconnect', name]);
		assert.ok(!existsSync(sandbox.path(file)));
		assert.ok(sandbox.read(ENV_FILE).includes(relay.token));
	});
}

test('the setup code is taken in every way that it gets pasted, and names the client', async (t) => {
	const { relay, sandbox, code, succeed, entry } = await newUser(t);
	const command = `curl -fsSL https://a.example/install.sh | bash -s -- connect cursor --setup '${code}'`;
	const wrapped = command.replace(/.{60}/g, '$&\r\n');
	const gateway = `${relay.url.replace('https', 'wss')}/api/`;
	for (const [setup, input] of [
		[command],
		[wrapped],
		[setupCode(relay, { gateway })],
		['-', wrapped],
		['-', Buffer.from(`\uFEFF${code}\r\n`, 'utf16le')],
	]) {
		await succeed(['connect', '--setup', setup], { input });
		assert.equal(entry('cursor').command, MCP);
		assert.ok(sandbox.read(ENV_FILE).includes(`GETBASED_GATEWAY=${relay.url}\n`));
		for (const file of [CURSOR, ENV_FILE]) rmSync(sandbox.path(file));
	}
});

test('on a terminal it asks without showing the paste, and turns echo on again', async (t) => {
	const { sandbox, code, entry } = await newUser(t);
	for (const keys of ['\x03', `${code.slice(0, 80)}\n${code.slice(80)}\n`]) {
		const terminal = sandbox.terminal('trap : INT; getbased-mcp connect cursor; stty -a');
		await terminal.printed(/not be shown/);
		terminal.child.stdin.write(keys);
		await terminal.printed(/ -?echo /);
		assert.match(terminal.stdout, / echo /);
		assert.ok(!terminal.stdout.includes(code.slice(45, 65)));
	}
	assert.equal(entry('cursor').command, MCP);
});

test('a failed check says why and changes nothing', async (t) => {
	const { relay, sandbox, run } = await newUser(t, { stored: true });
	sandbox.write(CURSOR, '{}');
	const before = filesOf(sandbox);
	for (const [args, reason] of [
		[['--setup', setupCode(relay, { contextKey: keyText(newKey()) })], /key/i],
		[['--setup', setupCode(relay, { token: newToken() })], /token/i],
		[['--setup', setupCode(relay, { contextKey: 'short' }), '--no-verify'], /key/i],
		[['--setup', setupCode(relay, { gateway: 'ftp://127.0.0.1' }), '--no-verify'], /https/],
		[['--profile', 'nobody'], /default/],
	]) {
		const { status, stderr } = await run(['connect', 'cursor', ...args]);
		assert.equal(status, 1);
		assert.match(stderr, reason);
		assert.deepEqual(filesOf(sandbox), before);
	}
});

test('--no-verify asks no relay, and --dry-run writes nothing', async (t) => {
	const { relay, sandbox, code, succeed } = await newUser(t);
	const shown = await succeed(['connect', 'codex', '--setup', code, '--dry-run', '--no-verify']);
	assert.match(shown, /Would create .*config\.toml[^]*\[mcp_servers\.getbased\]/);
	assert.deepEqual(filesOf(sandbox), {});
	await succeed(['connect', 'codex', '--setup', code, '--no-verify']);
	assert.equal(relay.requests.length, 0);

	const before = filesOf(sandbox);
	assert.match(await succeed(['disconnect', 'codex', '--forget', '--dry-run']), /Would/);
	assert.deepEqual(filesOf(sandbox), before);
});

test('no mistake makes it show the setup code', async (t) => {
	const { relay, sandbox, code, run } = await newUser(t);
	for (const args of [
		[code],
		['connect', code],
		['connect', 'cursor', code],
		['connect', 'cursor', '--setpu', code],
		['connect', 'cursor', `--setpu=${code}`],
		['connect', 'cursor', `--setup${code}`],
		['connect', 'cursor', '--setup', code.slice(0, 120)],
		['connect', 'cursor', '--setup', code.slice(11)],
		['connect', 'cursor', '--setup', code, '--source', code],
		['connect', 'cursor', '--setup', code, '--profile', code],
		['connect', 'cursor', '--setup', code, '--deny-sections', code],
		['connect', 'cursor', '--setup', code, '--deny-sections', relay.token, '--dry-run'],
		['mcp-config', 'cursor', '--profile', code.slice(11)],
		['mcp-config', 'cursor', '--allow-profiles', relay.key.toString('base64url')],
		['disconnect', code],
		['mcp-config', code],
	]) {
		assert.notEqual((await run(args)).status, 0);
	}
	assert.deepEqual(filesOf(sandbox), {});
});

test('with no client or no credentials it says what to give', async (t) => {
	const { run } = await newUser(t);
	assert.match((await run(['connect', 'cursor'])).stderr, /--setup/);
	for (const args of [['connect', 'emacs'], ['connect']]) {
		const { status, stderr } = await run(args);
		assert.equal(status, 2);
		assert.match(stderr, /claude-code, .*zed/);
	}
});

test('the env file keeps other keys and comments, and --forget takes only ours', async (t) => {
	const { relay, sandbox, code, succeed } = await newUser(t);
	const theirs = '# Mine\r\nLENS_PORT="9000" # é\r\n';
	const old = `\uFEFF${theirs}export GETBASED_TOKEN=old\r\n`;
	const path = sandbox.write(ENV_FILE, Buffer.from(old, 'utf16le'), 0o644);
	sandbox.write(CURSOR, '{"mcpServers": {"getbased": {"env": {"GETBASED_TOKEN": "old"}}}}');
	await succeed(['connect', 'cursor', '--setup', code]);
	assert.ok(sandbox.read(ENV_FILE).startsWith(`${theirs}export GETBASED_TOKEN=${relay.token}\r\n`));
	assert.equal(modeOf(path), 0o600);

	await succeed(['disconnect', 'cursor', '--forget']);
	assert.ok(sandbox.read(ENV_FILE).startsWith(theirs));
	assert.doesNotMatch(Object.values(filesOf(sandbox)).join(), /GETBASED_TOKEN|CONTEXT_KEY/);
});

test('credentials in an older entry move to the env file when it has none', async (t) => {
	const { relay, sandbox, succeed, entry } = await newUser(t);
	sandbox.write(CURSOR, JSON.stringify({ mcpServers: { getbased: { command: 'uvx', env: relay.env } } }));
	await succeed(['connect', 'cursor']);
	assert.ok(sandbox.read(ENV_FILE).includes(relay.keyText));
	assert.equal(entry('cursor').env.GETBASED_TOKEN, undefined);
});

test('an entry or a shell that would hide the new credentials is dealt with', async (t) => {
	const { sandbox, code, succeed, entry } = await newUser(t);
	const former = await startRelay(t);
	const env = { GETBASED_GATEWAY: former.url, GETBASED_NO_ENV_FILE: '1', XDG_CONFIG_HOME: '/x' };
	sandbox.write(CURSOR, JSON.stringify({ mcpServers: { getbased: { env, disabled: true } } }));
	const output = await succeed(['connect', '--setup', code], { env: { GETBASED_TOKEN: newToken() } });
	assert.deepEqual(entry('cursor').env, { GETBASED_STACK_MANAGED: '1' });
	assert.match(output, /Warning: .*GETBASED_TOKEN/);
	assert.match(output, /Warning: .*switched off/);
});

test('mode, owner and links survive, and the backup is private', async (t) => {
	const { sandbox, succeed } = await newUser(t, { stored: true });
	const target = sandbox.write('dotfiles/mcp.json', '{"a": 1}\n', 0o664);
	if (process.getuid() === 0) chownSync(target, 1234, 5678);
	const { uid, gid } = statSync(target);
	mkdirSync(sandbox.path('.cursor'));
	symlinkSync('../dotfiles/mcp.json', sandbox.path(CURSOR));

	const backup = /backup.*? (\/.*\.backup)/.exec(await succeed(['connect', 'cursor']))[1];
	assert.ok(lstatSync(sandbox.path(CURSOR)).isSymbolicLink());
	assertOnlyEntryAdded('cursor', '{"a": 1}', sandbox.read(target));
	assert.deepEqual([modeOf(target), statSync(target).uid, statSync(target).gid], [0o664, uid, gid]);
	assert.deepEqual([sandbox.read(backup), modeOf(backup)], ['{"a": 1}\n', 0o600]);
});

test('odd paths stay text, and a config folder elsewhere is pinned', async (t) => {
	const { sandbox, code, entry } = await newUser(t);
	const folder = sandbox.path('a "b" \\ é #: \'c\'');
	const command = `${folder}/getbased-mcp`;
	mkdirSync(folder);
	copyFileSync(MCP, command);
	const env = { XDG_CONFIG_HOME: folder, PATH: '.' };
	for (const name of ['cursor', 'codex', 'hermes']) {
		const args = ['-c', 'getbased-mcp "$@"', 'sh', 'connect', name, '--setup', code];
		assert.equal((await sandbox.exec('/bin/sh', args, { env, cwd: folder })).status, 0);
		assert.equal(entry(name).command, command);
		assert.equal(entry(name).env.XDG_CONFIG_HOME, folder);
	}
	const client = await start(sandbox, entry('codex'));
	assert.ok(!(await client.callTool({ name: 'getbased_section', arguments: {} })).isError);
});

test('each client is found where its variables and files say', async (t) => {
	const { relay, sandbox, succeed, entry } = await newUser(t);
	const settings = 'settings/cline_mcp_settings.json';
	const extension = `.config/Code/User/globalStorage/saoudrizwan.claude-dev/${settings}`;
	for (const folder of ['.config', 'x']) sandbox.write(`${folder}/getbased/env`, envFileText(relay.env));
	for (const [name, variable, file, present = {}] of [
		['hermes', 'HERMES_HOME', 'x/config.yaml'],
		['hermes', '', '.hermes/profiles/work/config.yaml', { '.hermes/active_profile': 'work\r\n' }],
		['openclaw', 'OPENCLAW_STATE_DIR', 'x/openclaw.json'],
		['openclaw', 'OPENCLAW_HOME', 'x/.openclaw/openclaw.json'],
		['openclaw', '', '.clawdbot/clawdbot.json', { '.clawdbot/clawdbot.json': '{}' }],
		['claude-code', 'CLAUDE_CONFIG_DIR', 'x/.claude.json'],
		['cline', 'CLINE_DATA_DIR', `x/${settings}`],
		['cline', 'CLINE_DIR', `x/data/${settings}`],
		['codex', 'CODEX_HOME', 'x/config.toml'],
		['gemini', 'GEMINI_CLI_HOME', 'x/.gemini/settings.json'],
		['opencode', 'XDG_CONFIG_HOME', 'x/opencode/opencode.json'],
		['opencode', '', '.config/opencode/opencode.jsonc', { '.config/opencode/opencode.jsonc': '' }],
		['zed', 'FLATPAK_XDG_CONFIG_HOME', 'x/zed/settings.json'],
		['windsurf', '', '.config/devin/mcp_config.json', { '.config/devin/other': '' }],
	]) {
		for (const [path, text] of Object.entries(present)) sandbox.write(path, text);
		const env = variable ? { [variable]: `${sandbox.path('x')}/` } : {};
		await succeed(['connect', name, '--no-verify'], { env });
		assert.ok(entry(name, file) && !entry(name), `${name}: ${file}`);
	}
	sandbox.write(extension, '{}');
	await succeed(['connect', 'cline'], { env: { CLINE_MCP_SETTINGS_PATH: '~/own.json' } });
	assert.ok(entry('cline', 'own.json') && entry('cline', extension));
});

test("a client's lock and its read-only switch are honoured", async (t) => {
	const { sandbox, run, entry } = await newUser(t, { stored: true });
	const lock = sandbox.write(`${CLIENTS.cline.file}.lock/owner`, '');
	assert.ok((await run(['connect', 'cline'])).stderr.includes(dirname(lock)));
	const { stderr } = await run(['connect', 'openclaw'], { env: { OPENCLAW_CONFIG_READONLY: '1' } });
	assert.match(stderr, /OPENCLAW_CONFIG_READONLY/);
	assert.ok(existsSync(lock) && !entry('cline') && !entry('openclaw'));
});
