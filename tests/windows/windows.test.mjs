// The program for Windows, as its users meet it. tests/windows.sh runs this under wine.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, chmodSync, existsSync, mkdirSync } from 'node:fs';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { connect as connectTo, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { before, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';

import { Authority, testAuthority } from '../e2e/support/authority.mjs';
import { assertNoSecret } from '../e2e/support/fixture.mjs';
import { ROOT, SAMPLE } from '../e2e/support/paths.mjs';
import { startRelay } from '../e2e/support/relay.mjs';
import { ENV_FILE, envFileText } from '../e2e/support/sandbox.mjs';
import { HANG } from '../e2e/support/server.mjs';
import { request, textOf, toolCall } from '../e2e/support/session.mjs';
import { fromWindows, Machine, NEIGHBOUR, toWindows } from './machine.mjs';

const CURSOR = '.cursor/mcp.json';
const LOG = '.local/state/getbased/mcp/activity.jsonl';
const OTHER_ENTRY = '{\r\n  "mcpServers": {\r\n    "other": {"command": "x"}\r\n  }\r\n}\r\n';

// Wine keeps an access list as a mode, with the user's rights for the group too. A file that was
// given no list gets this umask.
process.umask(0o022);
const isPrivate = (path) => (statSync(path).mode & 0o007) === 0;

function assertDone({ status, stdout, stderr }) {
	assert.equal(status, 0, stdout + stderr);
	return stdout;
}

// No setting names an authority, so all trust comes from the system's store.
async function setUp(t, options) {
	const relay = await startRelay(t, options);
	const { SSL_CERT_FILE, ...settings } = relay.env;
	const payload = { token: relay.token, contextKey: relay.keyText, gateway: relay.url };
	const json = JSON.stringify({ version: 1, ...payload });
	const code = `gbsetup_v1_${Buffer.from(json).toString('base64url')}`;
	const machine = new Machine(t);
	const connect = (client = 'cursor') => machine.run(['connect', client, '--setup', code]);
	return { relay, machine, settings, code, connect };
}

const entryIn = (machine, config) => JSON.parse(machine.read(config)).mcpServers.getbased;

before(async (t) => {
	const machine = new Machine(t);
	const authority = new X509Certificate(readFileSync(testAuthority().file));
	const file = machine.write('authority.der', authority.raw);

	assertDone(await machine.exec('wine', [NEIGHBOUR, 'trust', toWindows(file)]));
});

test("an authority in the system's store is trusted", async (t) => {
	const { machine, settings } = await setUp(t);
	const answer = await machine.run(['call', 'getbased_lab_context'], { env: settings });

	assert.ok(assertDone(answer).includes(SAMPLE.trimEnd()));
});

for (const [fault, issue] of Object.entries({
	'an untrusted certificate': () => new Authority().issue(),
	'a certificate for another host': () => testAuthority().issue({ names: ['other.test'] }),
	'an expired certificate': () => testAuthority().issue({ days: -1 }),
})) {
	test(`${fault} is refused, and the token is not sent`, async (t) => {
		const { relay, machine, settings } = await setUp(t, { tls: issue() });
		const answer = await machine.run(['call', 'getbased_lab_context'], { env: settings });

		assert.equal(answer.status, 1);
		assert.match(answer.stderr, /certificate/);
		assert.deepEqual(relay.requests, []);
	});
}

// Wine downloads no roots, so this one is added while the second connection waits.
test('a root that Windows gets only when it builds the chain is trusted at the next try', async (t) => {
	const late = new Authority();
	const { relay, machine, settings } = await setUp(t, { tls: late.issue() });
	const file = toWindows(machine.write('late.der', new X509Certificate(readFileSync(late.file)).raw));
	let connections = 0;
	const way = createServer(async (socket) => {
		if (++connections === 2) await machine.exec('wine', [NEIGHBOUR, 'trust', file]);
		pipeline(socket, connectTo(relay.port, '127.0.0.1'), socket, () => {});
	});
	await once(way.listen(0, '127.0.0.1').unref(), 'listening');

	const env = { ...settings, GETBASED_GATEWAY: `https://127.0.0.1:${way.address().port}` };
	assert.match(assertDone(await machine.run(['call', 'getbased_lab_context'], { env })), /Ferritin/);
	assert.deepEqual(relay.requests.map(({ connection }) => connection), [3]);
});

test('SSL_CERT_FILE names an authority in a folder with any letters', async (t) => {
	const authority = new Authority();
	const { machine, settings } = await setUp(t, { tls: authority.issue() });
	const file = toWindows(machine.write('our ca.pem', readFileSync(authority.file)));
	const env = { ...settings, SSL_CERT_FILE: file };

	assertDone(await machine.run(['call', 'getbased_lab_context'], { env }));
});

test('the official client starts the entry that connect wrote, and gets the data', async (t) => {
	const { machine, connect } = await setUp(t);
	assertDone(await connect());

	const script = [join(ROOT, 'tests/windows/client.mjs'), machine.path(CURSOR)].map(toWindows);
	const { platform, tools, result } = JSON.parse(await machine.node(script));
	assert.equal(platform, 'win32');
	assert.ok(tools.some(({ name }) => name === 'getbased_section'));
	assert.ok(textOf(result).includes(SAMPLE.trimEnd()));
});

test('connect, doctor, call, activity and disconnect work in the user folder', async (t) => {
	const { relay, machine, connect } = await setUp(t);
	machine.write(CURSOR, OTHER_ENTRY, 0o644);

	assertNoSecret(assertDone(await connect()) + machine.read(CURSOR), relay);
	const { command } = entryIn(machine, CURSOR);
	assert.match(command, /^C:\\users\\Zdeněk 李\\[^/]+\.exe$/);
	assert.ok(existsSync(fromWindows(command)));
	assert.ok(!isPrivate(machine.path(CURSOR)), "The config's own access list is kept");

	const report = assertDone(await machine.run(['doctor']));
	assert.match(report, /^ok +env file .* is private/m);
	assert.match(report, /^ok +client +cursor starts /m);
	assert.match(report, /^ok +libraries +curl .*OpenSSL /m);
	assert.doesNotMatch(report, /^(warn|FAIL)|Zdeněk/im);

	assertDone(await machine.run(['call', 'getbased_section', 'section=lipids']));
	assert.match(assertDone(await machine.run(['activity'])), /getbased_section +1 /);

	assertDone(await machine.run(['disconnect', 'cursor']));
	assert.equal(machine.read(CURSOR), OTHER_ENTRY);
});

for (const [client, config] of [
	['claude-desktop', 'AppData/Roaming/Claude/claude_desktop_config.json'],
	[
		'claude-desktop',
		'AppData/Local/Packages/Claude_abc/LocalCache/Roaming/Claude/claude_desktop_config.json',
	],
	['vscode', 'AppData/Roaming/Code/User/mcp.json'],
	['zed', 'AppData/Roaming/Zed/settings.json'],
	['hermes', 'AppData/Local/hermes/config.yaml'],
	['codex', '.codex/config.toml'],
	['cline', '.cline/data/settings/cline_mcp_settings.json'],
]) {
	test(`${client} is connected in ${dirname(config)}`, async (t) => {
		const { machine, connect } = await setUp(t);
		const empty = config.endsWith('.json') ? '{}\n' : '# mine\n';
		machine.write(config, empty);

		assertDone(await connect(client));
		// Cline starts the command through a shell, unquoted, so it gets the short path.
		const command = client === 'cline' ? /"C:\\\\users\\\\\S+\.exe"/ : /C:\\\\users\\\\Zdeněk 李\\\\.*getbased-mcp\.exe/;
		assert.match(machine.read(config), command);
		assertDone(await machine.run(['disconnect', client]));
		assert.equal(machine.read(config), empty);
	});
}

test('secrets and the log are for their owner alone, and doctor sees if not', async (t) => {
	const { machine, connect } = await setUp(t);
	machine.write(CURSOR, OTHER_ENTRY, 0o644);
	assertDone(await connect());
	assertDone(await machine.run(['call', 'getbased_list_profiles']));

	const backups = machine.path('.local/state/getbased/backups');
	const files = [ENV_FILE, LOG, ...readdirSync(backups).map((name) => join(backups, name))];
	for (const file of files.map((name) => machine.path(name))) {
		assert.ok(isPrivate(file) && isPrivate(dirname(file)), file);
	}

	for (const name of [ENV_FILE, LOG]) chmodSync(machine.path(name), 0o644);
	assert.match((await machine.run(['doctor'])).stdout, /^warn +env file +Other users.*Security/m);
	assertDone(await connect());
	assertDone(await machine.run(['call', 'getbased_list_profiles']));
	assert.ok(isPrivate(machine.path(ENV_FILE)) && isPrivate(machine.path(LOG)));
});

test('of the folders that connect makes, only our own are private', async (t) => {
	const { machine, connect } = await setUp(t);
	assertDone(await connect());
	const folders = ['.cursor', '.config', '.config/getbased'];
	assert.deepEqual(folders.map((name) => isPrivate(machine.path(name))), [false, false, true]);
});

test('stdio is binary, and words keep their letters', async (t) => {
	const { machine, settings } = await setUp(t);
	const lines = [request('ě李', 'ping'), '\x1a', request(2, 'ping')];
	const input = lines.map((line) => `${JSON.stringify(line).replace('"\\u001a"', '\x1a')}\r\n`);
	const output = assertDone(await machine.run([], { input: input.join('') }));

	assert.ok(!output.includes('\r'));
	const ids = output.match(/.+/g).map((line) => JSON.parse(line).id ?? null);
	assert.deepEqual(ids, ['ě李', null, 2]);

	const accented = ['call', 'getbased_section', 'section=lípids'];
	assert.match(assertDone(await machine.run(accented, { env: settings })), /LDL/);
});

test('an env file as Notepad or PowerShell saves it is read', async (t) => {
	const { machine, settings } = await setUp(t);
	const text = `\ufeff${envFileText(settings).replaceAll('\n', '\r\n')}`;

	for (const encoding of ['utf8', 'utf16le']) {
		machine.write(ENV_FILE, Buffer.from(text, encoding));
		assertDone(await machine.run(['call', 'getbased_list_profiles']));
	}
});

for (const [allowed, what] of [
	['wd', 'renamed'],
	['w', 'written'],
]) {
	test(`a config that is held open is changed if it may be ${what}`, async (t) => {
		const { machine, connect } = await setUp(t);
		machine.write(CURSOR, OTHER_ENTRY);
		await machine.hold(CURSOR, allowed);

		assertDone(await connect());
		assert.ok(entryIn(machine, CURSOR));
		assertDone(await machine.run(['disconnect', 'cursor']));
		assert.equal(machine.read(CURSOR), OTHER_ENTRY);
		assert.ok(!readdirSync(machine.path('.cursor')).some((name) => name.includes('.new-')));
	});
}

test('a config that is held against every change stays whole, and the cause is named', async (t) => {
	const { machine, connect } = await setUp(t);
	machine.write(CURSOR, OTHER_ENTRY);
	await machine.hold(CURSOR, '');

	const { status, stderr } = await connect();
	assert.equal(status, 1);
	assert.match(stderr, /held open by another program/);
	assert.equal(machine.read(CURSOR), OTHER_ENTRY);
	assert.deepEqual(readdirSync(machine.path('.cursor')), ['mcp.json']);
});

test('a read-only config is left alone', async (t) => {
	const { machine, connect } = await setUp(t);
	machine.write(CURSOR, OTHER_ENTRY, 0o400);

	assert.match((await connect()).stderr, /read-only/);
	assert.equal(machine.read(CURSOR), OTHER_ENTRY);
});

test('the installed program is replaced while it runs', async (t) => {
	const { machine } = await setUp(t);
	const ping = (id) => `${JSON.stringify(request(id, 'ping'))}\n`;
	const upgrade = async () => {
		appendFileSync(machine.exe, 'newer');
		const [place] = /C:\\.*\.exe/.exec(assertDone(await machine.run(['install'])));
		assert.ok(readFileSync(fromWindows(place)).equals(readFileSync(machine.exe)));
		return fromWindows(place);
	};
	const installed = await upgrade();
	const server = machine.start('wine', [installed]);
	server.child.stdin.write(ping(1));
	await server.printed(/"id":1/);

	await upgrade();
	server.child.stdin.write(ping(2));
	await server.printed(/"id":2/);
	await server.stop();

	await upgrade();
	assert.deepEqual(readdirSync(dirname(installed)), ['getbased-mcp.exe']);
});

test('from the temporary folder a copy is registered, though TEMP has its short form', async (t) => {
	const { machine, code } = await setUp(t);
	machine.exe = machine.write('AppData/Local/Temp/a/getbased-mcp.exe', readFileSync(machine.exe), 0o755);
	const env = { TEMP: 'C:\\users\\ZDENEK~1\\AppData\\Local\\Temp' };
	assertDone(await machine.run(['connect', 'cursor', '--setup', code], { env }));
	assert.match(JSON.parse(machine.read(CURSOR)).mcpServers.getbased.command, /\\\.local\\share\\getbased\\bin\\/);
});

test('a full log is rotated while it is open', async (t) => {
	const { machine, settings } = await setUp(t);
	machine.write(LOG, '\n'.repeat(1 << 20));
	await machine.hold(LOG, 'wd');

	assertDone(await machine.run(['call', 'getbased_list_profiles'], { env: settings }));
	assert.equal(JSON.parse(machine.read(LOG)).tool, 'getbased_list_profiles');
	assert.equal(statSync(machine.path(`${LOG}.1`)).size, 1 << 20);
});

test('the console does not show a pasted setup command', async (t) => {
	const { relay, machine, code } = await setUp(t);
	mkdirSync(machine.path('.cursor'));
	// Wine's console takes the echo over from the Unix terminal only at the first read.
	const script = `(until stty -a </dev/tty | grep -q ' -echo '; do sleep 0.1; done; touch ready) &
		wine "$EXE" connect cursor`;
	const terminal = machine.terminal(script, { env: { EXE: machine.exe } });

	await terminal.printed(/Paste/);
	while (!existsSync(join(machine.home, 'ready')) && !terminal.ended) await setTimeout(50);
	terminal.child.stdin.write(`getbased-stack connect cursor --setup '${code}'\r`);
	const shown = assertDone(await terminal.exited(30_000));
	assert.doesNotMatch(shown, /gbsetup_v1_e/);
	assert.ok(machine.read(ENV_FILE).includes(relay.token));
});

test('a stalled relay does not hold up other requests', async (t) => {
	const { relay, machine, settings } = await setUp(t);
	const server = machine.start('wine', [machine.exe], { env: settings });
	const send = (message) => server.child.stdin.write(`${JSON.stringify(message)}\n`);
	relay.override(HANG);

	send(toolCall(1, 'getbased_list_profiles', {}));
	send(request(2, 'ping'));
	await server.printed(/"id":2/);
	send(request(undefined, 'notifications/cancelled', { requestId: 1 }));
	assert.doesNotMatch(assertDone(await server.stop()), /"id":1/);
});

test('the server ends with its client, without waiting for a stalled relay', async (t) => {
	const { relay, machine, settings } = await setUp(t);
	const call = JSON.stringify(toolCall(1, 'getbased_list_profiles', {}));
	const script = machine.write(
		'leave.cjs',
		`const server = require('child_process').spawn(process.argv[2]);
		server.stdin.end('${call}\\n');
		server.stdout.destroy();
		server.on('exit', (status) => console.log(status));`,
	);
	relay.override(HANG);

	assert.equal(await machine.node([script, machine.exe].map(toWindows), settings), '0\n');
	assert.ok(!existsSync(machine.path(LOG)) || !machine.read(LOG).includes('timeout'));
});
