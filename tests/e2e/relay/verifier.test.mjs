// getbased-relay with a verifier, which holds the write keys in its place.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';

import { onEnd } from '../support/cleanup.mjs';
import {
	assertHolds,
	assertNoContext,
	assertRefusal,
	Gateway,
	pushed,
} from '../support/relay-gateway.mjs';
import { Owner, sha256, sign } from '../support/relay-owner.mjs';
import { newToken } from '../support/seal.mjs';
import { createGate, DROP, HANG, startServer } from '../support/server.mjs';

// Passes a Unix socket's connections on to a loopback port.
async function bridge(t, path, port) {
	const server = createServer((socket) => {
		const onward = connect(port, '127.0.0.1').on('error', () => socket.destroy());
		socket
			.on('error', () => onward.destroy())
			.pipe(onward)
			.pipe(socket);
	});
	await once(server.listen(path), 'listening');
	onEnd(t, () => server.close());
	return path;
}

async function setUp(t, { overSocket } = {}) {
	const secret = newToken();
	const gateway = new Gateway(t, { CONTEXT_VERIFIER_TOKEN: secret });
	const owner = new Owner(gateway);
	const verify = ({ body }) => {
		const claim = JSON.parse(body);
		return { status: claim.signature === sign(owner.writeKey, claim) ? 204 : 401 };
	};
	const verifier = await startServer(t, verify, { tls: false });
	const env = overSocket
		? { CONTEXT_VERIFIER_SOCKET: await bridge(t, gateway.sandbox.path('v'), verifier.port) }
		: { CONTEXT_VERIFY_URL: `${verifier.url}/check` };
	await gateway.start({ env });
	return { gateway, owner, verifier, secret };
}

for (const [overSocket, path] of [
	[false, '/check'],
	[true, '/verify-agent-context'],
]) {
	test(`the verifier at ${path} is sent hashes, never the token or the context`, async (t) => {
		const { owner, verifier, secret } = await setUp(t, { overSocket });
		const { context, ...signed } = await pushed(owner, 'text', 'partner');
		const { method, url, headers, body } = await verifier.received();
		assert.deepEqual([method, url, headers.authorization], ['POST', path, `Bearer ${secret}`]);
		assert.deepEqual(JSON.parse(body), {
			...signed,
			tokenHash: sha256(owner.token),
			contextHash: sha256(context),
		});
		assert.equal((await owner.revoke()).json.deleted, true);
	});
}

test('400 and 401 are a no, and anything else is no answer', async (t) => {
	const { gateway, owner, verifier, secret } = await setUp(t);
	for (const status of [400, 401]) {
		verifier.override({ status }, { times: 1 });
		assertRefusal(await owner.push(), 401, 'unauthorized');
	}
	const redirect = { status: 307, headers: { Location: `${verifier.url}/check` } };
	for (const reply of [{ status: 403 }, { status: 404 }, { status: 500 }, redirect, DROP, HANG]) {
		verifier.override(reply, { times: 1 });
		assertRefusal(await owner.push(), 503, 'verification_unavailable');
	}
	await verifier.close();
	assertRefusal(await owner.revoke(), 503, 'verification_unavailable');
	assertNoContext(await owner.read());

	const { stderr } = await gateway.program.stop();
	assert.match(stderr, /verification_unavailable: .*verifier/);
	assert.ok(!stderr.includes(secret) && !stderr.includes(owner.token));
});

test('a write that met a silent verifier cannot roll the profile back later', async (t) => {
	const { owner, verifier } = await setUp(t);
	const old = await owner.sealed('old');
	verifier.override(DROP, { times: 1 });
	assertRefusal(await owner.post(old), 503, 'verification_unavailable');
	const current = await pushed(owner, 'current');
	assertRefusal(await owner.post(old), 409, 'replayed_request');
	await assertHolds(owner, current);
});

test('with a verifier, a key from `owner add` counts for nothing', async (t) => {
	const { gateway } = await setUp(t);
	assertRefusal(await (await gateway.addOwner()).push(), 401, 'unauthorized');
});

test("the verifier's owners are listed, and their data can be removed", async (t) => {
	const { gateway, owner } = await setUp(t);
	await pushed(owner);
	const { stdout } = await gateway.run(['owner', 'list']);
	assert.match(stdout, new RegExp(`^${owner.id} +elsewhere +1 +1 `, 'm'));
	assert.equal((await gateway.run(['owner', 'remove', '--', owner.id])).status, 0);
	assertNoContext(await owner.read());
});

test('a write at the verifier holds up nobody, and SIGTERM lets it finish', async (t) => {
	const { gateway, owner, verifier } = await setUp(t);
	const gate = createGate();
	verifier.override((_, usual) => gate.opened.then(usual), { times: 1 });
	const slow = owner.push('slow');
	await verifier.received();
	await assertHolds(owner, await pushed(owner, 'quick', 'partner'));

	const stopped = gateway.program.stop();
	await gateway.program.printed(/stopping/, 'stderr');
	gate.open();
	assert.equal((await slow).status, 200);
	assert.equal((await stopped).status, 0);
});
