import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';

import { assertRefused } from '../support/fixture.mjs';
import { DROP } from '../support/server.mjs';
import { Session } from '../support/session.mjs';
import { refusal, serveUrsalock } from '../support/ursalock.mjs';

const uidIn = (text) => /\b[0-9a-f]{32}\b/.exec(text)[0];
const toWrites = (reply) => (request, usual) => (request.method === 'GET' ? usual() : reply);
const writes = (server) => server.requests.filter(({ method }) => method !== 'GET');

// A vault that may be written, with one document from the real client.
async function serveWritable(t, env) {
	const served = await serveUrsalock(t, { URSALOCK_ALLOW_WRITE: '1', ...env });
	const notes = served.server.collection('notes');
	const { uid } = await notes.create({ from: 'app' });
	served.server.requests.length = 0;
	const put = (args) =>
		served.session.call('ursalock_put', { content: '{"from":"us"}', ...args });
	return { ...served, notes, uid, put };
}

test('nothing is written without URSALOCK_ALLOW_WRITE', async (t) => {
	const { server, session, uid, put } = await serveWritable(t, { URSALOCK_ALLOW_WRITE: '0' });
	assertRefused(await put({ collection: 'notes' }), /URSALOCK_ALLOW_WRITE=1/);
	assertRefused(await session.call('ursalock_delete', { uid }), /URSALOCK_ALLOW_WRITE=1/);
	assert.equal(server.requests.length, 0);
});

test('we create, replace and delete, and the real client reads each', async (t) => {
	const { server, store, session, notes } = await serveWritable(t);
	const content = '{"secret":"Grüße 🐻"}';
	const uid = uidIn(await session.text('ursalock_put', { collection: 'notes', content }));
	assert.deepEqual((await notes.get(uid)).content, { secret: 'Grüße 🐻' });
	const first = { ...store.documents.get(uid) };
	assert.match(first.hmac, /^[0-9a-f]{64}$/);

	const replaced = await session.text('ursalock_put', { uid, version: 1, content });
	assert.match(replaced, /^Replaced document \w+ in notes, version 2/);
	assert.notEqual(store.documents.get(uid).data.slice(0, 16), first.data.slice(0, 16));
	await session.text('ursalock_put', { collection: 'notes', uid, version: '2', content: '[3]' });
	assert.deepEqual((await notes.get(uid)).content, [3]);

	assert.equal(
		await session.text('ursalock_delete', { uid }),
		`Deleted document ${uid} from notes.`,
	);
	assert.ok((await notes.list()).every((document) => document.uid !== uid));
	assert.ok(writes(server).every(({ body }) => !body.includes('secret')));
});

test('content is stored and served byte for byte', async (t) => {
	const { session, notes, server, store } = await serveWritable(t);
	const content =
		' {"n": 12345678901234567890, "f":1.0,\r\n\t"f":1E400, "s":"\\u0000\\ud800\\/é"}\n';
	const uid = uidIn(await session.text('ursalock_put', { collection: 'notes', content }));
	assert.deepEqual((await notes.get(uid)).content, JSON.parse(content));
	assert.equal(store.documents.get(uid).data.length, server.seal(content).data.length);
	assert.ok((await session.text('ursalock_get', { uid })).endsWith(`Z\n\n${content}`));
});

test('the largest content is stored, and one byte more is refused', async (t) => {
	const { server, session, notes, put } = await serveWritable(t);
	const content = `"é${'x'.repeat(3932128)}"`;
	assertRefused(await put({ collection: 'notes', content: `${content} ` }), /3932132 bytes/);
	assert.equal(server.requests.length, 0);
	const uid = uidIn(await session.text('ursalock_put', { collection: 'notes', content }));
	assert.equal((await notes.get(uid)).content.length, 3932129);
});

test('without the HMAC key none is sent, and losing one is said', async (t) => {
	const { store, session, notes, uid } = await serveWritable(t, { URSALOCK_HMAC_KEY: undefined });
	assert.match(
		await session.text('ursalock_put', { uid, version: 1, content: '2' }),
		/no longer/,
	);
	assert.equal(store.documents.get(uid).hmac, null);
	assert.equal((await notes.get(uid)).content, 2);
});

test('a version conflict overwrites nothing, however late it arises', async (t) => {
	const { server, store, notes, uid, put } = await serveWritable(t);
	await notes.replace(uid, { from: 'app again' }, 1);
	assertRefused(await put({ uid, version: 1 }), /conflict.*at version 2, not 1.*ursalock_get/);

	server.override(
		(_, usual) => {
			const reply = structuredClone(usual());
			store.documents.get(uid).version++;
			return reply;
		},
		{ times: 1 },
	);
	assertRefused(await put({ uid, version: 2 }), /conflict.*nothing was overwritten/);
	assert.deepEqual((await notes.get(uid)).content, { from: 'app again' });
});

test('a doubtful write is refused before it is sent', async (t) => {
	const { server, store, sandbox, session, uid, put } = await serveWritable(t, {
		URSALOCK_COLLECTIONS: 'notes,lists',
	});
	const withheld = store.add({ ...server.seal('1'), collection: 'diary' }).uid;
	const deleted = store.add({ ...server.seal('1'), deletedAt: 1 }).uid;
	for (const [args, cause] of [
		[{ collection: 'notes', content: '{a:1}' }, /not valid JSON/],
		[{ collection: 'notes', content: { a: 1 } }, /must be a string/],
		[{}, /needs the argument "collection"/],
		[{ collection: 'two words' }, /1 to 255/],
		[{ collection: 'diary' }, /URSALOCK_COLLECTIONS/],
		[{ collection: 'notes', uid }, /both "uid" and the "version"/],
		[{ collection: 'notes', version: 1 }, /both "uid" and the "version"/],
		[{ collection: 'lists', uid, version: 1 }, /cannot be moved/],
		[{ collection: 'notes', uid: withheld, version: 1 }, /URSALOCK_COLLECTIONS/],
		[{ uid: deleted, version: 1 }, /was deleted/],
	]) {
		assertRefused(await put(args), cause);
	}
	assertRefused(await session.call('ursalock_delete', { uid: withheld }), /URSALOCK_COLLECTIONS/);
	assertRefused(await session.call('ursalock_delete', { uid: deleted }), /was deleted/);

	const env = { URSALOCK_ENCRYPTION_KEY: randomBytes(32).toString('base64') };
	const args = { uid, version: 1, content: '1' };
	const result = await new Session(sandbox, { env }).call('ursalock_put', args);
	assertRefused(result, /does not decrypt.*Nothing was overwritten/);
	assert.deepEqual(writes(server), []);
});

test("a wrong key stores nothing, which would break the app's list", async (t) => {
	const { server, store, sandbox, notes } = await serveWritable(t);
	const bare = store.add({ ...server.seal('1'), hmac: null }).uid;
	for (const name of ['URSALOCK_ENCRYPTION_KEY', 'URSALOCK_HMAC_KEY']) {
		const env = { [name]: randomBytes(32).toString('base64') };
		const session = new Session(sandbox, { env });
		for (const target of [{ collection: 'new' }, { uid: bare, version: 1 }]) {
			const result = await session.call('ursalock_put', { ...target, content: '2' });
			assertRefused(result, RegExp(name), /Nothing was/);
		}
	}
	assert.deepEqual(writes(server), []);
	assert.equal((await notes.list()).length, 2);
});

test('an empty vault, or one without HMACs, takes a new document', async (t) => {
	const { server, store, put } = await serveWritable(t, { URSALOCK_REQUIRE_HMAC: '1' });
	for (const count of [0, 30]) {
		store.documents.clear();
		for (let i = 0; i < count; i++) store.add({ ...server.seal('1'), hmac: null });
		server.requests.length = 0;
		assert.ok(!(await put({ collection: 'notes' })).isError);
		assert.equal(store.documents.size, count + 1);
	}
	assert.deepEqual(
		server.requests.map(({ query }) => query.get('limit')),
		['20', null],
	);
});

test('a write is never sent twice, and an unknown outcome is called so', async (t) => {
	const { server, session, uid, put } = await serveWritable(t);
	const attempts = [
		() => put({ collection: 'notes' }),
		() => put({ uid, version: 1 }),
		() => session.call('ursalock_delete', { uid }),
	];
	await session.text('ursalock_get', { uid }); // Leaves a kept connection, where curl would resend.
	for (const reply of [DROP, { status: 503 }, { json: {} }]) {
		const remove = server.override(toWrites(reply));
		for (const attempt of attempts) assertRefused(await attempt(), /may have been made/);
		remove();
	}
	server.override(toWrites(refusal(429, 'invalid_request', { 'Retry-After': '1' })));
	assert.doesNotMatch(assertRefused(await attempts[0](), /HTTP 429/), /may have been made/);
	assert.equal(writes(server).length, 10);
});

test('a missing permission and an older server are explained', async (t) => {
	const { server, store, session, uid, put } = await serveWritable(t);
	store.permissions = ['read', 'write'];
	assertRefused(await session.call('ursalock_delete', { uid }), /three permissions/);
	server.override(toWrites(refusal(403, 'invalid_request')));
	assertRefused(await put({ collection: 'notes' }), /CSRF/);
});
