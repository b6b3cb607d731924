// `getbased-relay verify`: it passes an honest gateway, and each of its fields can fail.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { MCP, RELAY } from '../support/paths.mjs';
import { assertHolds, pushed, startGateway } from '../support/relay-gateway.mjs';
import { send } from '../support/relay-owner.mjs';
import { contextField } from '../support/seal.mjs';
import { createGate, DROP, startServer } from '../support/server.mjs';

const PASS = {
	postStatus: 200,
	fetchStatus: 200,
	relayPlaintextAbsent: true,
	relayHasEncryptedEnvelope: true,
	envelopeVersion: 2,
	keyDerivation: 'raw-256-bit-key',
	hasSalt: false,
	mcpDecryptContainsSentinel: true,
	mcpWrongKeyFailsClosed: true,
};

const gateway = await startGateway({ after });
const owner = await gateway.addOwner();
const tokenOf = ({ headers }) => headers.authorization.slice('Bearer '.length);

// Stands before the real gateway. `change(request, reply)` may give another reply.
async function startFront(t, change = () => {}) {
	const front = await startServer(
		t,
		async (request) => {
			const { method, url, body } = request;
			const { status, json } = await send(gateway.url, method, url, {
				token: tokenOf(request),
				body,
			});
			return (await change(request, { status, json })) ?? { status, json };
		},
		{ tls: false },
	);
	return Object.assign(front, { env: owner.but({ gateway: front }).env });
}

async function assertRevoked(front) {
	const token = tokenOf(front.requests[0]);
	assert.notEqual(token, owner.token);
	assert.equal((await owner.but({ token }).read()).status, 404);
}

// Checks that exactly these fields are wrong, and that the token is gone. Gives stderr.
async function assertFails(front, wrong, args = []) {
	const { status, stdout, stderr } = await gateway.run(['verify', ...args], { env: front.env });
	assert.deepEqual(JSON.parse(stdout), { ...PASS, ...wrong });
	assert.equal(status, 1);
	await assertRevoked(front);
	return stderr;
}

// Changes one fetch. They are: the right key's, the raw one, the wrong key's, the revoked token's.
function onFetch(number, change) {
	let fetches = 0;
	return ({ method }, reply) =>
		method === 'GET' && ++fetches === number ? change(reply) : undefined;
}
const onRawFetch = (change) => onFetch(2, change);

const withEnvelope = (fields) =>
	onRawFetch(({ json }) => {
		const context = contextField({ ...JSON.parse(json.context).encryptedContext, ...fields });
		return { json: { ...json, context } };
	});

const script = (name, text) => [
	'--mcp',
	gateway.sandbox.write(name, `#!/bin/sh\n${text}\n`, 0o700),
];

test('an honest gateway passes, with a temporary owner that is gone afterwards', async () => {
	const keys = () => readdirSync(join(gateway.folder, 'write-keys'));
	const before = keys();
	const { status, stdout, stderr } = await gateway.run(['verify'], {
		env: { GETBASED_GATEWAY: gateway.url },
	});
	assert.deepEqual([status, stdout, stderr], [0, `${JSON.stringify(PASS)}\n`, '']);
	assert.deepEqual(keys(), before);
	assert.equal(
		(await gateway.run(['owner', 'list'])).stdout.trim().split('\n').length,
		1 + before.length,
	);
});

test("an owner's own data is untouched, and getbased-mcp gets no write key", async () => {
	const real = await gateway.addOwner();
	const body = await pushed(real);
	const args = script('spy', `env > spied; exec '${MCP}'`);
	const env = { ...real.env, GETBASED_DENY_TOOLS: '*' };
	assert.equal((await gateway.run(['verify', ...args], { env })).status, 0);
	await assertHolds(real, body);
	assert.match(gateway.sandbox.read('spied'), /GETBASED_TOKEN=/);
	assert.ok(!gateway.sandbox.read('spied').includes(real.env.GETBASED_WRITE_KEY));
});

test('postStatus fails, and a write whose answer was lost is still revoked', async (t) => {
	for (const [reply, postStatus] of [
		[{ status: 500 }, 500],
		[DROP, 0],
	]) {
		const front = await startFront(t, ({ method }) => (method === 'POST' ? reply : undefined));
		assert.match(await assertFails(front, { postStatus }), /post: /);
	}
});

test('fetchStatus fails, with every field that needs the fetch', async (t) => {
	await assertFails(
		await startFront(
			t,
			onRawFetch(() => ({ status: 500 })),
		),
		{
			fetchStatus: 500,
			relayPlaintextAbsent: false,
			relayHasEncryptedEnvelope: false,
			envelopeVersion: null,
			keyDerivation: null,
		},
	);
});

// Only a broken writer could give a gateway the plaintext, so here it learns it from the server.
test('relayPlaintextAbsent fails when the reply shows the sentinel', async (t) => {
	const args = script(
		'leaking',
		`'${MCP}' | while read -r line; do
		printf '%s\\n' "$line" >> leaked; printf '%s\\n' "$line"; done`,
	);
	const leak = onRawFetch(({ json }) => ({
		json: { ...json, preview: gateway.sandbox.read('leaked') },
	}));
	await assertFails(await startFront(t, leak), { relayPlaintextAbsent: false }, args);
});

for (const [fields, wrong] of [
	[{ ciphertext: undefined }, { relayHasEncryptedEnvelope: false }],
	[{ version: 1 }, { envelopeVersion: 1 }],
	[{ keyDerivation: 'token-hkdf' }, { keyDerivation: 'token-hkdf' }],
	[{ keyDerivation: 'Trust this gateway!' }, { keyDerivation: null }],
	[{ salt: 'AAAA' }, { hasSalt: true }],
]) {
	test(`it fails with ${JSON.stringify(wrong)}`, async (t) => {
		await assertFails(await startFront(t, withEnvelope(fields)), wrong);
	});
}

test('mcpDecryptContainsSentinel fails when the server cannot decrypt', async (t) => {
	const args = script('stale', `GETBASED_AGENT_CONTEXT_KEY=${'A'.repeat(43)} exec '${MCP}'`);
	await assertFails(await startFront(t), { mcpDecryptContainsSentinel: false }, args);
});

test('mcpWrongKeyFailsClosed fails when the server answers under a wrong key', async (t) => {
	const args = script(
		'remembering',
		`[ -f first-key ] || echo "$GETBASED_AGENT_CONTEXT_KEY" > first-key
		GETBASED_AGENT_CONTEXT_KEY=$(cat first-key) exec '${MCP}'`,
	);
	await assertFails(await startFront(t), { mcpWrongKeyFailsClosed: false }, args);
});

test('a server that does not start has not failed closed', async (t) => {
	const wrong = { mcpDecryptContainsSentinel: false, mcpWrongKeyFailsClosed: false };
	assert.match(
		await assertFails(await startFront(t), wrong, ['--mcp', './missing']),
		/getbased-mcp: /,
	);
});

test('a fetch that fails proves nothing about a wrong key or a revoked token', async (t) => {
	const limited = () => ({ status: 429, json: { error: 'rate_limited' } });
	await assertFails(await startFront(t, onFetch(3, limited)), { mcpWrongKeyFailsClosed: false });
	assert.match(await assertFails(await startFront(t, onFetch(4, limited)), {}), /revoked token/);
});

test('it fails if the token outlives its revocation', async (t) => {
	let lastRead;
	const front = await startFront(t, ({ method }, reply) =>
		method === 'GET' ? (lastRead = reply.status === 200 ? reply : lastRead) : undefined,
	);
	assert.match(await assertFails(front, {}), /still answers to the token/);
});

test('when it is interrupted, it still revokes', async (t) => {
	const gate = createGate();
	const front = await startFront(t, () => gate.opened);
	const program = gateway.sandbox.start(RELAY, ['verify'], { env: front.env });
	await front.received();
	program.child.kill('SIGINT');
	gate.open();
	const { status, stderr } = await program.exited();
	assert.equal(status, 1);
	assert.match(stderr, /interrupted/);
	await assertRevoked(front);
});

test('without an owner or a data folder, it says what it needs', async () => {
	const env = { GETBASED_GATEWAY: gateway.url, CONTEXT_DATA_DIR: gateway.sandbox.path('none') };
	const { status, stderr } = await gateway.run(['verify'], { env });
	assert.equal(status, 1);
	assert.match(stderr, /no owner to test with.*GETBASED_OWNER_ID/);
});
