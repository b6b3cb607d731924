// The whole way in Chromium: a page on a public https origin seals and posts as the app does, the
// setup command is pasted, and the official client reads the marker.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { launch } from '../support/browser.mjs';
import { onEnd } from '../support/cleanup.mjs';
import { connectClient } from '../support/clients.mjs';
import { CLIENTS, entryIn } from '../support/configs.mjs';
import { startPersonal, summaryWith } from '../support/relay-personal.mjs';
import { startServer } from '../support/server.mjs';
import { textOf } from '../support/session.mjs';

const POLICY = "connect-src 'self' https: wss: http://localhost:* http://127.0.0.1:* ws://localhost:*";

// Runs in the page. It keeps its token and key there, and gives the push's status and the setup command.
async function pushFromPage({ address, summary }) {
	const base64 = (bytes) => btoa(String.fromCharCode(...new Uint8Array(bytes)));
	const base64url = (bytes) => base64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
	const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join('');
	const random = (count) => crypto.getRandomValues(new Uint8Array(count));
	const utf8 = (text) => new TextEncoder().encode(text);

	const { token, key } = (globalThis.secrets ??= { token: hex(random(32)), key: random(32) });
	const [gateway, iv, profileId] = [address.replace('ws', 'http'), random(12), 'default'];
	const additionalData = utf8(`getbased-agent-context-v2:${profileId}`);
	const secret = await crypto.subtle.importKey('raw', key, 'AES-GCM', false, ['encrypt']);
	const encryptedContext = {
		version: 2,
		alg: 'AES-256-GCM',
		keyDerivation: 'raw-256-bit-key',
		keyId: base64url((await crypto.subtle.digest('SHA-256', key)).slice(0, 12)),
		iv: base64(iv),
		ciphertext: base64(await crypto.subtle.encrypt({ name: 'AES-GCM', iv, additionalData }, secret, utf8(summary))),
	};
	const status = await fetch(`${gateway}/api/context`, {
		method: 'POST',
		headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
		body: JSON.stringify({
			ownerId: base64url(random(16)),
			profileId,
			timestamp: Date.now(),
			signature: hex(random(32)),
			context: JSON.stringify({ encryptedContext }),
		}),
	}).then((reply) => reply.status, () => 'blocked');
	const payload = { version: 1, token, contextKey: `gbctx_v1_${base64url(key)}`, gateway, client: 'cursor', createdAt: new Date() };
	return { status, command: `getbased-mcp connect cursor --setup 'gbsetup_v1_${base64url(utf8(JSON.stringify(payload)))}'` };
}

const openSocket = (address) => new Promise((resolve) =>
	Object.assign(new WebSocket(address), { onopen: () => resolve('open'), onerror: () => resolve('refused') }));

test('a public page pushes once it is allowed, and the official client reads the marker', async (t) => {
	const { sandbox, relay } = await startPersonal(t);
	const site = await startServer(t, () => ({ headers: { 'Content-Type': 'text/html', 'Content-Security-Policy': POLICY }, body: '<!doctype html>' }));
	const { origin, port } = new URL(site.url.replace('localhost', '127.0.0.1'));
	const browser = await launch([`--ip-address-space-overrides=127.0.0.1:${port}=public`]);
	onEnd(t, () => browser.close());
	const page = await browser.newPage({ ignoreHTTPSErrors: true });
	await page.goto(origin);
	const push = (address, ferritin) => page.evaluate(pushFromPage, { address, summary: summaryWith(ferritin) });

	assert.equal((await push(relay.address, 1)).status, 'blocked');
	const { targetInfo } = await (await page.context().newCDPSession(page)).send('Target.getTargetInfo');
	await (await browser.newBrowserCDPSession()).send('Browser.setPermission',
		{ permission: { name: 'loopback-network' }, setting: 'granted', origin, browserContextId: targetInfo.browserContextId });

	// Typed with a slash at its end, as people do.
	const { status, command } = await push(`${relay.address}/`, 28);
	assert.equal(status, 202);
	const connected = await sandbox.run(['connect', '--setup', '-'], { input: command });
	assert.equal(connected.status, 0, connected.stderr);

	const client = await connectClient(sandbox, entryIn('cursor', sandbox.read(CLIENTS.cursor.file)));
	const read = async () => textOf(await client.callTool({ name: 'getbased_lab_context', arguments: {} }));
	assert.match(await read(), /Ferritin: 28/);

	const byName = relay.address.replace('127.0.0.1', 'localhost');
	assert.equal((await push(byName, 41)).status, 200);
	assert.match(await read(), /Ferritin: 41/);
	assert.equal(await page.evaluate(openSocket, `${byName}/ping`), 'refused');
});
