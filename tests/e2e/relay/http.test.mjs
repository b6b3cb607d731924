// getbased-relay as a server: its address, headers, limits and settings.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'node:test';

import { assertRefusal, assertReply, Gateway, startGateway } from '../support/relay-gateway.mjs';
import { send } from '../support/relay-owner.mjs';
import { newToken } from '../support/seal.mjs';
import { within } from '../support/wait.mjs';

const health = async ({ url }) =>
	assertReply(await send(url, 'GET', '/health'), 200, { status: 'ok' });

// A raw connection. `ended` promises all that the server sent before it closed.
async function rawConnection({ url }) {
	const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
	let received = '';
	socket.on('data', (bytes) => (received += bytes));
	const closed = new Promise((resolve) => socket.on('close', () => resolve(received)));
	await once(socket, 'connect');
	return Object.assign(socket, { ended: within(closed, 'the server to close a connection') });
}

test('it listens on loopback, and every reply has the headers that a browser needs', async (t) => {
	const { url } = await startGateway(t);
	assert.match(url, /^http:\/\/127\.0\.0\.1:\d+$/);
	for (const [method, path, expected] of [
		['OPTIONS', '/api/context', 204],
		['GET', '/health', 200],
		['GET', '/api/context', 401],
		['GET', '/', 404],
	]) {
		const { status, headers } = await send(url, method, path);
		assert.equal(status, expected);
		assert.equal(headers['access-control-allow-origin'], '*');
		assert.equal(headers['access-control-allow-headers'], 'Authorization, Content-Type');
		assert.equal(headers['access-control-allow-methods'], 'GET, POST, DELETE, OPTIONS');
		assert.equal(headers['cache-control'], 'no-store');
		assert.equal(headers['content-type'], 'application/json');
		assert.deepEqual([headers.etag, headers['retry-after']], [undefined, undefined]);
	}
});

test('any other route is not found', async (t) => {
	const { url } = await startGateway(t);
	const routes = [
		'PUT /api/context',
		'POST /health',
		'GET /api/context/',
		'GET /api/context%00x',
		'GET /api/contexts',
		'DELETE /api/agent-proposals',
		'DELETE /api/agent-proposals/',
	];
	for (const route of routes) {
		assertRefusal(
			await send(url, ...route.split(' '), { token: newToken() }),
			404,
			'Not found',
		);
	}
});

test('one connection serves several requests, and rubbish ends only its own', async (t) => {
	const gateway = await startGateway(t);
	const rubbish = await rawConnection(gateway);
	rubbish.end('\0\x16\x03 no request\r\n\r\n');
	assert.doesNotMatch(await rubbish.ended, / 200 /);

	const socket = await rawConnection(gateway);
	const post = (body) =>
		`POST /api/context HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${newToken()}\r\n` +
		`Content-Length: ${body.length}\r\n\r\n${body}`;
	socket.write(`${post('x'.repeat(700_000))}${post('{}')}GET /health HTTP/1.0\r\n\r\n`);
	assert.deepEqual((await socket.ended).match(/\{.*?\}/g).map(JSON.parse), [
		{ error: 'Payload too large' },
		{ error: 'Missing context field' },
		{ status: 'ok' },
	]);
});

test('a client has 300 requests a minute, whatever its headers; /health is free', async (t) => {
	const gateway = await startGateway(t, { CONTEXT_RATE_LIMIT_PER_MINUTE: undefined });
	const get = (i) =>
		send(gateway.url, 'GET', '/api/context', { headers: { 'X-Forwarded-For': `client${i}` } });
	for (let i = 0; i < 300; i++) assert.equal((await get(i)).status, 401);
	const reply = await get(300);
	assertRefusal(reply, 429, 'rate_limited');
	assert.equal(reply.headers['retry-after'], '60');
	await health(gateway);
});

test("behind a proxy, the client is the last address in the proxy's header", async (t) => {
	const { url } = await startGateway(t, {
		CONTEXT_RATE_LIMIT_PER_MINUTE: '1',
		CONTEXT_CLIENT_IP_HEADER: 'x-forwarded-for',
	});
	const statuses = [];
	for (const value of [
		'192.0.2.1',
		'192.0.2.2',
		'192.0.2.3, 192.0.2.1',
		['192.0.2.4', '192.0.2.2'],
		'',
		'',
	]) {
		statuses.push(
			(await send(url, 'GET', '/', { headers: { 'X-Forwarded-For': value } })).status,
		);
	}
	assert.deepEqual(statuses, [404, 404, 429, 429, 404, 429]);
});

test('a client that drips its headers or its body is dropped', async (t) => {
	const gateway = await startGateway(t, { CONTEXT_REQUEST_TIMEOUT_SECONDS: '1' });
	for (const start of ['X-Slow: ', 'Content-Length: 100000\r\n\r\n']) {
		const socket = await rawConnection(gateway);
		socket.write(`POST /api/context HTTP/1.1\r\nHost: a\r\n${start}`);
		const drip = setInterval(() => socket.write('x'), 200);
		assert.equal(await socket.ended.finally(() => clearInterval(drip)), '');
	}
});

test('connections are limited, and silent ones are dropped', async (t) => {
	const gateway = await startGateway(t, {
		CONTEXT_MAX_CONNECTIONS: '2',
		CONTEXT_REQUEST_TIMEOUT_SECONDS: '3600',
	});
	const silent = [await rawConnection(gateway), await rawConnection(gateway)];
	const third = await rawConnection(gateway);
	third.write('GET /health HTTP/1.0\r\n\r\n');
	assert.equal(await third.ended, '');
	assert.deepEqual(await Promise.all(silent.map(({ ended }) => ended)), ['', '']);
});

for (const signal of ['SIGTERM', 'SIGINT']) {
	test(`${signal} stops it cleanly, with a client connected`, async (t) => {
		const gateway = await startGateway(t);
		const socket = await rawConnection(gateway);
		await health(gateway);
		gateway.program.child.kill(signal);
		assert.equal((await gateway.program.exited()).status, 0);
		await socket.ended;
	});
}

// `owner list` loads the server's settings, and connects to nothing.
test('a verifier may be plain http in a neighbouring container, not on the internet', async (t) => {
	const gateway = new Gateway(t, { CONTEXT_VERIFIER_TOKEN: newToken() });
	const load = (url) => gateway.run(['owner', 'list'], { env: { CONTEXT_VERIFY_URL: url } });
	assert.equal((await load('http://relay:4003/verify')).status, 0);
	assert.match((await load('http://verifier.example/verify')).stderr, /plain http to a public/);
	assert.equal((await load('http://relay:1@verifier.example/')).status, 1);
});

test('a setting that cannot work stops it with the name of the setting', async (t) => {
	const running = await startGateway(t);
	const gateway = new Gateway(t);
	for (const [env, message] of [
		[{ CONTEXT_PORT: new URL(running.url).port }, /cannot be listened on.*CONTEXT_PORT/],
		[{ CONTEXT_PORT: '65536' }, /CONTEXT_PORT must be a whole number/],
		[{ CONTEXT_BIND: '127.0.0.1:80' }, /CONTEXT_BIND is not an IP address/],
		[{ AGENT_CONTEXT_OWNER_QUOTA_BYTES: '5MB' }, /AGENT_CONTEXT_OWNER_QUOTA_BYTES must be/],
		[{ CONTEXT_VERIFY_URL: running.url }, /CONTEXT_VERIFIER_TOKEN is not set/],
		[{ CONTEXT_VERIFY_URL: 'verifier' }, /CONTEXT_VERIFY_URL is not a web address/],
		[
			{ CONTEXT_DATA_DIR: gateway.sandbox.write('file', '') },
			/cannot be opened.*CONTEXT_DATA_DIR/,
		],
	]) {
		const { status, stderr } = await gateway.run(['serve'], { env });
		assert.equal(status, 1);
		assert.match(stderr, message);
	}
});
