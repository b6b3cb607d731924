// getbased-relay's /api/context, as the app and an MCP server use it.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, test } from 'node:test';

import {
	assertHolds,
	assertNoContext,
	assertRefusal,
	assertReply,
} from '../support/relay-gateway.mjs';
import { newOwner, pushed, startGateway } from '../support/relay-gateway.mjs';
import { Owner, send, sha256 } from '../support/relay-owner.mjs';
import { contextField, newToken, sealContext } from '../support/seal.mjs';

const gateway = await startGateway({ after });
const MINUTE = 60_000;

test('a write comes back byte for byte, and says what the owner uses', async () => {
	const owner = await gateway.addOwner();
	const body = await owner.sealed();
	const before = Date.now();
	assertReply(await owner.post(body), 200, {
		ok: true,
		ownerId: owner.id,
		ownerBytes: body.context.length,
		quotaBytes: 5 << 20,
	});

	const { updatedAt, ...rest } = (await owner.read()).json;
	assert.deepEqual(rest, { context: body.context, profileId: 'default', profiles: null });
	assert.equal(new Date(updatedAt).toISOString(), updatedAt);
	assert.ok(Date.parse(updatedAt) >= before && Date.parse(updatedAt) <= Date.now());
});

test('with no profile named, it serves default, or else the first one pushed', async () => {
	const owner = await gateway.addOwner();
	for (const id of ['partner', 'child', 'partner']) await pushed(owner, '', id);
	assert.equal((await owner.read()).json.profileId, 'partner');
	assert.equal(
		(await owner.post({ ...(await owner.sealed()), profileId: undefined })).status,
		200,
	);
	assert.equal((await owner.read()).json.profileId, 'default');
	assert.equal((await owner.read('')).json.profileId, 'default');
	assert.equal(
		(await owner.send('GET', '/api/context?x=1&profile=%63hild')).json.profileId,
		'child',
	);
	for (const id of ['.', 'Partner', '"\'; --é']) {
		const available = ['partner', 'child', 'default'];
		assertRefusal(await owner.read(id), 404, `Profile "${id}" not found`, { available });
	}
	assert.equal((await owner.read('child\0')).status, 404);
});

test("a token reads all its owner's profiles and nobody else's", async () => {
	const [owner, other] = [await gateway.addOwner(), await gateway.addOwner()];
	const second = owner.withNewToken();
	await pushed(other, 'theirs', 'secret');
	const body = await pushed(owner);
	await pushed(second, '', 'partner');
	await assertHolds(second, body);
	assert.deepEqual((await owner.read('secret')).json.available, ['default', 'partner']);
	assertNoContext(await owner.withNewToken().read());
	assertNoContext(await owner.but({ token: sha256(owner.token) }).read());
});

test('every route needs a bearer token of 20 characters', async () => {
	const routes = ['GET', 'POST', 'DELETE'].flatMap((method) => [
		[method, '/api/context'],
		[method, `/api/agent-proposals${method === 'DELETE' ? '/x' : ''}`],
	]);
	for (const [method, path] of routes) {
		for (const value of ['', 'Bearer', `Basic ${newToken()}`, `Bearer ${'a'.repeat(19)}`]) {
			const reply = await send(gateway.url, method, path, {
				headers: value ? { Authorization: value } : {},
			});
			assertRefusal(reply, 401, 'Missing or invalid token');
		}
	}
	assertNoContext(await new Owner(gateway, { token: 'a'.repeat(20) }).read());
});

test('a malformed write is refused by name, and stores nothing', async () => {
	const owner = await gateway.addOwner();
	const body = await owner.sealed();
	const badProfile = 'Invalid profileId: use 1 to 128 letters, digits, - and _';
	const cases = [
		['Invalid JSON', ['', '{', `${JSON.stringify(body)}x`, '['.repeat(5000), '{"a":1,"a":2}']],
		[
			'Missing context field',
			['null', '[]', ...[undefined, '', 7, {}].map((context) => ({ ...body, context }))],
		],
		[
			badProfile,
			['', '../x', 'a b', 'é', 7, 'a'.repeat(129)].map((profileId) => ({
				...body,
				profileId,
			})),
		],
		[
			'invalid_owner_id',
			[
				undefined,
				7,
				owner.id.slice(1),
				`${owner.id}==`,
				`${owner.id.slice(0, 21)}B`,
				'../'.repeat(7) + 'A',
			].map((ownerId) => ({ ...body, ownerId })),
		],
	];
	for (const [error, bodies] of cases) {
		for (const bad of bodies) assertRefusal(await owner.post(bad), 400, error);
	}
	assertRefusal(await owner.revoke('{'), 400, 'Invalid JSON');
	assertRefusal(await owner.revoke({}), 400, 'invalid_owner_id');
	assertNoContext(await owner.read());
});

test('only a version 2 envelope is stored, even under a good signature', async () => {
	const owner = await gateway.addOwner();
	const envelope = await sealContext(owner.key, 'default', 'text');
	const changes = [
		{ version: 1 },
		{ version: '2' },
		{ alg: 'AES-128-GCM' },
		{ keyDerivation: 'hkdf' },
		{ keyId: undefined },
		{ keyId: 'short' },
		{ iv: randomBytes(16).toString('base64') },
		{ ciphertext: 'Ferritin: 28 ug/l, which is low' },
		{ ciphertext: randomBytes(15).toString('base64') },
		{ salt: 'AAAA' },
	];
	const contexts = [
		'Ferritin: 28',
		JSON.stringify(envelope),
		JSON.stringify({ encryptedContext: envelope, summary: 'Ferritin: 28' }),
		...changes.map((change) => contextField({ ...envelope, ...change })),
	];
	for (const context of contexts) {
		assertRefusal(await owner.post(owner.signed({ context })), 400, 'invalid_context_envelope');
	}
	assertNoContext(await owner.read());
});

test('a signature covers the owner, time, token, profile and context', async () => {
	const [owner, other] = [await gateway.addOwner(), await gateway.addOwner()];
	const body = await owner.sealed();
	const changes = [
		{ signature: undefined },
		{ signature: body.signature.slice(2) },
		{ signature: body.signature.toUpperCase() },
		{ ownerId: other.id },
		{ timestamp: body.timestamp + 1 },
		{ profileId: 'partner' },
		{ context: (await owner.sealed()).context },
	];
	const replies = [
		...changes.map((change) => owner.post({ ...body, ...change })),
		owner.withNewToken().post(body),
		owner.but({ writeKey: randomBytes(32) }).push(),
		new Owner(gateway).push(),
		new Owner(gateway, { writeKey: Buffer.alloc(0) }).push(),
		owner.revoke(body),
	];
	for (const reply of await Promise.all(replies)) assertRefusal(reply, 401, 'unauthorized');
	assertNoContext(await owner.read());
	assert.equal((await owner.post(body)).status, 200);
});

test('a timestamp must be within five minutes, either way', async () => {
	const owner = await gateway.addOwner();
	const post = async (timestamp) => owner.post(await owner.sealed('', { timestamp }));
	for (const timestamp of [
		Date.now() - 6 * MINUTE,
		Date.now() + 8 * MINUTE,
		0,
		null,
		'now',
		1e300,
	]) {
		assertRefusal(await post(timestamp), 401, 'timestamp_outside_window');
		assertRefusal(
			await owner.revoke(owner.signed({ timestamp })),
			401,
			'timestamp_outside_window',
		);
	}
	for (const minutes of [-3, 4])
		assert.equal((await post(Date.now() + minutes * MINUTE)).status, 200);
});

test("one owner can neither take nor revoke another's token", async () => {
	const owner = await gateway.addOwner();
	const other = (await gateway.addOwner()).but({ token: owner.token });
	const body = await pushed(owner);
	assertRefusal(await other.push(), 409, 'token_owner_mismatch');
	assertRefusal(await other.revoke(), 409, 'token_owner_mismatch');
	await assertHolds(owner, body);
});

test('an owner has 20 profiles and 3 tokens', async () => {
	const owner = await gateway.addOwner();
	for (let i = 0; i < 20; i++) await pushed(i < 18 ? owner : owner.withNewToken(), '', `p${i}`);
	assertRefusal(await owner.push('', 'p20'), 409, 'profile_limit_exceeded', { maxProfiles: 20 });
	const fourth = owner.withNewToken();
	assertRefusal(await fourth.push('', 'p0'), 409, 'token_limit_exceeded', { maxTokens: 3 });
	assertNoContext(await fourth.read());
	await pushed(owner, 'replaced', 'p0');
	await owner.revoke();
	await pushed(fourth, '', 'p0');
});

test('a context has 512 KiB to the byte, and a body a little more', async () => {
	const owner = await gateway.addOwner();
	const { context } = await owner.sealed();
	const ofSize = (size) => owner.signed({ context: context.padEnd(size) });
	assert.equal((await owner.post(ofSize(512 << 10))).status, 200);
	assertRefusal(await owner.post(ofSize((512 << 10) + 1)), 413, 'Context too large');
	assertRefusal(await owner.post(ofSize(3 << 20)), 413, 'Payload too large');
	for (const [headers, body] of [
		[{ 'Transfer-Encoding': 'chunked' }, ofSize(1 << 20)],
		[{ 'Content-Length': 1e12 }, ''],
	]) {
		const reply = await send(gateway.url, 'POST', '/api/context', {
			token: owner.token,
			headers,
			body,
		});
		assertRefusal(reply, 413, 'Payload too large');
	}
});

test('each limit follows its variable, and a replaced context counts once', async (t) => {
	const owner = await newOwner(t, {
		AGENT_CONTEXT_MAX_PROFILES: '2',
		AGENT_CONTEXT_MAX_TOKENS: '1',
		AGENT_CONTEXT_MAX_PROFILE_BYTES: '600',
		AGENT_CONTEXT_OWNER_QUOTA_BYTES: '1000',
	});
	const { context } = await owner.sealed();
	const post = (profileId, size) =>
		owner.post(owner.signed({ profileId, context: context.padEnd(size) }));
	assertRefusal(await post('a', 601), 413, 'Context too large');
	for (const size of [500, 600]) assert.equal((await post('a', size)).json.ownerBytes, size);
	assertRefusal(await post('b', 401), 413, 'owner_quota_exceeded', {
		ownerBytes: 600,
		quotaBytes: 1000,
	});
	assert.equal((await post('b', 400)).json.ownerBytes, 1000);
	assertRefusal(await post('c', 0), 409, 'profile_limit_exceeded', { maxProfiles: 2 });
	assertRefusal(await owner.withNewToken().push('', 'a'), 409, 'token_limit_exceeded', {
		maxTokens: 1,
	});
});

test("revoking ends one token, and the last takes the owner's data with it", async () => {
	const owner = await gateway.addOwner();
	const second = owner.withNewToken();
	const body = await pushed(owner, '', 'partner');
	await pushed(second);
	assertReply(await owner.revoke(), 200, { ok: true, deleted: true });
	assertNoContext(await owner.read());
	assertReply(await owner.revoke(), 200, { ok: true, deleted: false });
	await assertHolds(second, body);

	assertReply(await second.revoke(), 200, { ok: true, deleted: true });
	await pushed(second);
	assert.deepEqual((await second.read('.')).json.available, ['default']);
});

test('a replay cannot roll a profile back, revive a token or revoke it again', async (t) => {
	const owner = await newOwner(t);
	const [old, current] = [await pushed(owner, 'old'), await pushed(owner, 'current')];
	const before = await owner.read();
	assertRefusal(await owner.post(old), 409, 'replayed_request');
	assertReply(await owner.read(), 200, before.json);

	const revocation = owner.signed();
	await owner.revoke(revocation);
	await owner.gateway.program.stop();
	await owner.gateway.start();
	assertRefusal(await owner.post(current), 409, 'replayed_request');
	assertNoContext(await owner.read());

	const again = await pushed(owner);
	assertRefusal(await owner.revoke(revocation), 409, 'replayed_request');
	await assertHolds(owner, again);
});

test('a write that arrives after a later revocation does not revive the token', async (t) => {
	const owner = await newOwner(t);
	const [older, held] = [owner.signed(), await owner.sealed()];
	await pushed(owner);
	await owner.revoke();
	assertReply(await owner.revoke(older), 200, { ok: true, deleted: false });
	await owner.gateway.program.stop();
	await owner.gateway.start();
	assertRefusal(await owner.post(held), 409, 'replayed_request');
	assertNoContext(await owner.read());
});

test('a signature stays spent when its owner is removed and added again', async () => {
	const owner = await gateway.addOwner();
	const body = await pushed(owner);
	await gateway.run(['owner', 'remove', '--', owner.id]);
	assertRefusal(await owner.post(body), 401, 'unauthorized');
	await gateway.run(['owner', 'add', '--existing'], { env: owner.env });
	assertRefusal(await owner.post(body), 409, 'replayed_request');
});

test('a write that a limit refused cannot be replayed once there is room', async (t) => {
	const owner = await newOwner(t, { AGENT_CONTEXT_MAX_TOKENS: '1' });
	const second = owner.withNewToken();
	await pushed(owner);
	const refused = await second.sealed();
	assert.equal((await second.post(refused)).json.error, 'token_limit_exceeded');
	await owner.revoke();
	assertRefusal(await second.post(refused), 409, 'replayed_request');
	assertNoContext(await second.read());
});

test('a body with over a thousand values is refused before it becomes a tree', async () => {
	const owner = await gateway.addOwner();
	const padded = async (count) => ({ ...(await owner.sealed()), more: Array(count).fill(0) });
	assertRefusal(await owner.post(await padded(1001)), 400, 'Invalid JSON');
	assert.equal((await owner.post(await padded(900))).status, 200);
});

test('a revocation is signed over the profile that it names, whose ciphertext stays', async (t) => {
	const owner = await newOwner(t);
	const other = owner.withNewToken();
	const write = await pushed(owner, 'hers', 'alice');
	await pushed(other, 'his', 'bob');
	const forged = { ...owner.signed(), profileId: 'alice' };
	assertRefusal(await owner.revoke(forged), 401, 'unauthorized');
	assert.equal((await owner.revoke(owner.signed({ profileId: 'alice' }))).json.deleted, true);
	assertNoContext(await owner.read());
	await assertHolds(other, write);
});

test('a write that comes after a newer one does not replace it', async (t) => {
	const owner = await newOwner(t);
	const [lost, lostToo] = [await owner.sealed('old'), await owner.sealed('old', { profileId: 'b' })];
	const newer = await pushed(owner, 'new');
	assertRefusal(await owner.post(lost), 409, 'stale_write');
	await assertHolds(owner, newer);
	assert.equal((await owner.post(lostToo)).status, 200);
});
