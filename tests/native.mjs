// A smoke test of a release on the system that it runs on: Linux, macOS or Windows.
//
//   node tests/native.mjs RELEASE_FOLDER [--disposable-machine]
//
// It needs only Node and `npm ci --prefix tests`, and works in a scratch home folder. The flag adds
// the steps that change the real user's settings: starting at login and, on Windows, uninstalling.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { after, before, describe, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';

import { getMcpConfigForManifest, unpackExtension } from '@anthropic-ai/mcpb';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

import { Owner, send } from './e2e/support/relay-owner.mjs';
import { contextField, keyText, newKey, newToken, sealContext } from './e2e/support/seal.mjs';

const [folder, flag] = process.argv.slice(2);
if (!folder || !fs.existsSync(join(folder, 'SHA256SUMS')) || (flag && flag !== '--disposable-machine')) {
	console.error('usage: node tests/native.mjs RELEASE_FOLDER [--disposable-machine]');
	process.exit(2);
}

const WINDOWS = process.platform === 'win32';
const RELEASE = resolve(folder);
const SUMMARY = '[section:iron]\nFerritin: 28 µg/l\n[/section:iron]\n';
const SYSTEM_VARIABLES = /^(PATH|PATHEXT|COMSPEC|SYSTEMROOT|SYSTEMDRIVE|WINDIR|PROGRAMFILES|WINE.*)$/i;

const scratch = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'getbased-native-')));
const [token, key] = [newToken(), newKey()];
const authorityFile = join(scratch, 'authority.pem');

// --- A stand-in for the hosted relay, on loopback TLS ---

function der(tag, ...parts) {
	const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'hex') : part)));
	const { length } = body;
	const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
	return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

// A self-signed certificate for 127.0.0.1. Node cannot make one, and Windows has no openssl.
function newCertificate() {
	const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
	const sequence = (...parts) => der(0x30, ...parts);
	const day = (offset) => new Date(Date.now() + offset * 86_400_000).toISOString().replace(/^20|[-:T]|\.\d+/g, '');
	const ecdsaWithSha256 = sequence(der(6, '2a8648ce3d040302'));
	const name = sequence(der(0x31, sequence(der(6, '550403'), der(0x0c, Buffer.from('Test relay')))));
	const validity = sequence(der(0x17, Buffer.from(day(-1))), der(0x17, Buffer.from(day(1))));
	const address = sequence(der(6, '551d11'), der(4, sequence(der(0x87, '7f000001'))));
	const body = sequence(der(0xa0, der(2, '02')), der(2, '01'), ecdsaWithSha256, name, validity, name,
		publicKey.export({ type: 'spki', format: 'der' }), der(0xa3, sequence(address)));
	const signed = sequence(body, ecdsaWithSha256, der(3, '00', sign('sha256', body, privateKey)));
	const lines = signed.toString('base64').match(/.{1,64}/g).join('\n');
	return {
		key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
		cert: `-----BEGIN CERTIFICATE-----\n${lines}\n-----END CERTIFICATE-----\n`,
	};
}

const certificate = newCertificate();
const context = contextField(await sealContext(key, 'default', SUMMARY));
let requestCount = 0;
const relay = createServer(certificate, ({ url, headers }, response) => {
	const profile = new URL(url, 'https://relay').searchParams.get('profile') ?? 'default';
	const reply = (status, json) => response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(json));

	requestCount++;
	if (url === '/health') reply(200, { status: 'ok' });
	else if (headers.authorization !== `Bearer ${token}`) reply(404, { error: 'No context found for this token' });
	else if (profile !== 'default') reply(404, { error: `Profile "${profile}" not found`, available: ['default'] });
	else reply(200, { context, profileId: profile, profiles: null, updatedAt: new Date().toISOString() });
});
fs.writeFileSync(authorityFile, certificate.cert);
await once(relay.listen(0, '127.0.0.1').unref(), 'listening');

// These stand in for all that connect has stored.
const settings = {
	GETBASED_NO_ENV_FILE: '1',
	GETBASED_GATEWAY: `https://127.0.0.1:${relay.address().port}`,
	GETBASED_TOKEN: token,
	GETBASED_AGENT_CONTEXT_KEY: keyText(key),
};

// What the app's button copies.
function setupCommand(gateway = settings.GETBASED_GATEWAY) {
	const payload = { version: 1, token, contextKey: keyText(key), gateway, client: 'cursor', createdAt: new Date() };
	return `getbased-mcp connect cursor --setup 'gbsetup_v1_${Buffer.from(JSON.stringify(payload)).toString('base64url')}'`;
}

// --- A user of this system ---

class User {
	// The name has a space and letters of two scripts, as many do.
	constructor() {
		this.home = fs.mkdtempSync(join(scratch, 'Zdeněk 李 '));
		const [roaming, local, temporary] = ['AppData/Roaming', 'AppData/Local', 'tmp'].map((name) => this.path(name));
		for (const path of [roaming, local, temporary]) fs.mkdirSync(path, { recursive: true });
		this.env = {
			...Object.fromEntries(Object.entries(process.env).filter(([name]) => SYSTEM_VARIABLES.test(name))),
			...(WINDOWS
				? { USERPROFILE: this.home, APPDATA: roaming, LOCALAPPDATA: local, TEMP: temporary, TMP: temporary }
				: { HOME: this.home, TMPDIR: temporary }),
			SSL_CERT_FILE: authorityFile,
		};
	}

	path(name) {
		return join(this.home, name);
	}

	program(name) {
		return this.path(WINDOWS ? `.local/share/getbased/bin/${name}.exe` : `.local/bin/${name}`);
	}

	async exec(command, args, { input, env, expect = 0 } = {}) {
		const child = spawn(command, args, { cwd: this.home, env: { ...this.env, ...env }, timeout: 120_000 });
		child.stdin.on('error', () => {}).end(input);
		const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
		const output = stdout + stderr;
		assert.equal(status, expect, output);
		assert.ok(!output.includes(token) && !output.includes(key.toString('base64url')), 'A secret was shown');
		return output;
	}

	run(args, options) {
		return this.exec(this.program('getbased-mcp'), args, options);
	}

	connect(gateway) {
		return this.run(['connect', 'cursor', '--setup', '-'], { input: setupCommand(gateway) });
	}

	entry() {
		return JSON.parse(fs.readFileSync(this.path('.cursor/mcp.json'), 'utf8')).mcpServers.getbased;
	}

	// Starts a server through the official client, and gives a function that asks it for the summary.
	async startClient(t, { command, args, env } = this.entry()) {
		const client = new Client({ name: 'tests', version: '1' });
		await client.connect(new StdioClientTransport({ command, args, env: { ...this.env, ...env }, stderr: 'ignore' }));
		t.after(() => client.close());
		return async () => (await client.callTool({ name: 'getbased_lab_context', arguments: {} })).content[0].text;
	}
}

// --- The installers that this system can run ---

const isOnPath = (name) => process.env.PATH.split(delimiter).some((path) => fs.existsSync(join(path, name)));

const withPowerShell = (shell) => (user, ...words) =>
	user.exec(shell, ['-NoProfile', '-ExecutionPolicy', 'Bypass', '-File', join(RELEASE, 'install.ps1'), ...words]);

// Wine has no PowerShell, so there the test copies what install.ps1 would.
async function withoutInstaller(user) {
	const outputDir = fs.mkdtempSync(user.path('tmp/release'));
	await unpackExtension({ mcpbPath: join(RELEASE, 'getbased-mcp-windows-x64.zip'), outputDir, silent: true });
	await user.exec(join(outputDir, 'getbased-mcp.exe'), ['install']);
	for (const name of ['getbased-relay', 'getbased-relayw']) fs.copyFileSync(join(outputDir, `${name}.exe`), user.program(name));
}

function findInstallers() {
	if (!WINDOWS) return { 'install.sh': (user, ...words) => user.exec('/bin/bash', [join(RELEASE, 'install.sh'), ...words]) };
	if (process.env.WINEHOMEDIR) return { 'no installer': withoutInstaller };
	const shells = ['powershell.exe', ...['pwsh.exe'].filter(isOnPath)];
	return Object.fromEntries(shells.map((shell) => [`install.ps1 in ${shell}`, withPowerShell(shell)]));
}

// --- The personal relay ---

const addressIn = (output) => /ws(:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1].replace(/^/, 'http');

async function startPersonalRelay(t, user) {
	const child = spawn(user.program('getbased-relay'), ['personal', '--port', '0'], { env: user.env });
	const exited = once(child, 'exit');
	t.after(() => child.kill() && exited);
	for await (const line of createInterface(child.stdout)) if (addressIn(line)) return addressIn(line);
	return assert.fail(await text(child.stderr));
}

const answers = (url) => send(url, 'GET', '/health').then(({ status }) => status === 200, () => false);

// --- The tests, in the order that a user meets them ---

after(() => {
	relay.close().closeAllConnections();
	fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
});

for (const [installer, install] of Object.entries(findInstallers())) {
	describe(`with ${installer}`, () => {
		const user = new User();
		before(() => install(user));

		test('connect stores the secrets, and registers the installed program', async () => {
			assert.match(await user.connect(), /Cursor is connected/);
			assert.equal(user.entry().command, user.program('getbased-mcp'));
			assert.ok(!JSON.stringify(user.entry()).includes(token));
		});

		test('doctor finds nothing wrong', async () => {
			const report = await user.run(['doctor']);
			assert.match(report, /^ok +env file .* is private/m);
			assert.match(report, /^ok +client +cursor starts /m);
		});

		test('the official client reads the marker', async (t) => {
			const ask = await user.startClient(t);
			assert.match(await ask(), /Ferritin: 28 µg\/l/);
		});

		test('a wrong key gives an error and no data', async () => {
			const env = { ...settings, GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) };
			const output = await user.run(['call', 'getbased_lab_context'], { env, expect: 1 });
			assert.match(output, /Wrong key/);
			assert.doesNotMatch(output, /Ferritin/);
		});

		test("a certificate that the system's own store lacks is refused, and the token is not sent", async () => {
			const earlier = requestCount;
			const options = { env: { ...settings, SSL_CERT_FILE: undefined }, expect: 1 };
			assert.match(await user.run(['call', 'getbased_lab_context'], options), /certificate/);
			assert.equal(requestCount, earlier);
		});

		test('an upgrade replaces the program while a server runs', async (t) => {
			const program = user.program('getbased-mcp');
			// On Windows an equal program is left alone.
			if (WINDOWS) fs.appendFileSync(program, 'older');
			const identity = () => fs.statSync(program)[WINDOWS ? 'size' : 'ino'];
			const [older, ask] = [identity(), await user.startClient(t)];

			await install(user);
			assert.notEqual(identity(), older);
			assert.match(await ask(), /Ferritin/);
			assert.match(await (await user.startClient(t))(), /Ferritin/);
		});

		test('the personal relay serves a push once its token is pasted, and until it is forgotten', async (t) => {
			const url = await startPersonalRelay(t, user);
			const app = new Owner({ url }, { token, key });
			const read = async () => (await app.read()).status;

			assert.equal((await app.push(SUMMARY)).status, 202);
			assert.equal(await read(), 404);
			await user.connect(url);
			assert.match(await (await user.startClient(t))(), /Ferritin/);

			await user.run(['disconnect', 'cursor', '--forget']);
			assert.equal(await read(), 404);
			assert.ok(!fs.existsSync(user.path('.cursor/mcp.json')));
			const holdsSecret = (path) => fs.statSync(path).isFile() && fs.readFileSync(path).includes(token);
			assert.deepEqual(fs.readdirSync(user.home, { recursive: true }).filter((name) => holdsSecret(user.path(name))), []);
		});

		test('the personal relay starts at login, and then no longer', { skip: !flag && 'needs --disposable-machine' }, async () => {
			const personal = (option) => user.exec(user.program('getbased-relay'), ['personal', option, '--port', '4472'], { env: process.env });
			const url = addressIn(await personal('--at-login'));

			assert.ok(await answers(url));
			assert.match(await personal('--no-login'), /no longer/);
			for (let tries = 0; await answers(url); await setTimeout(100)) assert.ok(++tries < 300, 'It still runs');
		});

		// Windows keeps what starts at login in the registry, so uninstalling would end the real user's relay.
		const skip = install === withoutInstaller ? 'needs PowerShell' : WINDOWS && !flag && 'needs --disposable-machine';
		test('uninstalling removes the programs', { skip }, async () => {
			await install(user, 'uninstall');
			const left = fs.readdirSync(dirname(user.program('getbased-mcp')));
			assert.deepEqual(left.filter((name) => !name.includes('.replaced-')), []);
		});
	});
}

test('the bundle reads the marker, started as its manifest says', async (t) => {
	const user = new User();
	const extensionPath = user.path('Claude Extensions');
	assert.ok(await unpackExtension({ mcpbPath: join(RELEASE, 'getbased-mcp.mcpb'), outputDir: extensionPath, silent: true }));
	// Claude Desktop may unpack the programs without their executable bit.
	for (const name of WINDOWS ? [] : fs.readdirSync(extensionPath, { recursive: true })) {
		if (basename(name) === 'getbased-mcp') fs.chmodSync(join(extensionPath, name), 0o600);
	}
	const manifest = JSON.parse(fs.readFileSync(join(extensionPath, 'manifest.json'), 'utf8'));
	const userConfig = { token: setupCommand(), ca_file: authorityFile };
	const server = await getMcpConfigForManifest({ manifest, extensionPath, userConfig, systemDirs: {}, pathSeparator: '/' });

	delete user.env.SSL_CERT_FILE;
	assert.match(await (await user.startClient(t, server))(), /Ferritin: 28/);
});
