import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { Session, textOf } from '../support/session.mjs';
import { FIRST_SECOND, newUid, refusal, serveUrsalock } from '../support/ursalock.mjs';

const NOTES = { collection: 'notes' };
const ONE_PAGE = { GETBASED_PAGE_BYTES: '4000000' };
const otherKey = () => randomBytes(32).toString('base64');
const uidsIn = (text) => [...text.matchAll(/^\[(\w{32})\]/gm)].map(([, uid]) => uid);
const contentOf = (text) => text.slice(text.indexOf('\n\n') + 2);

test('the tools are listed only when configured, and writing only when allowed', async (t) => {
	const { sandbox } = await serveUrsalock(t);
	for (const [env, expected] of [
		[{ URSALOCK_ENCRYPTION_KEY: undefined }, ''],
		[{ URSALOCK_HMAC_KEY: undefined }, 'list get'],
		[{ URSALOCK_ALLOW_WRITE: '1' }, 'list get put delete'],
		[{ URSALOCK_ALLOW_WRITE: '1', GETBASED_READ_ONLY: '1' }, 'list get'],
		[{ GETBASED_DENY_TOOLS: 'ursalock_list' }, 'get'],
	]) {
		const { tools } = await new Session(sandbox, { env }).result('tools/list');
		const names = tools.flatMap(({ name }) => /^ursalock_(.*)/.exec(name)?.[1] ?? []);
		assert.equal(names.join(' '), expected);
	}
});

test('the real client writes, and the official MCP client reads', async (t) => {
	const { server, sandbox } = await serveUrsalock(t);
	const client = await connectClient(sandbox);
	const call = async (name, args) => textOf(await client.callTool({ name, arguments: args }));
	const contents = [
		{ title: 'Žluť 🐻', nul: '\0', half: '\ud800' },
		[2 ** 53 - 1, 1e21],
		'text',
		null,
	];
	const uids = [];
	for (const content of contents) {
		const { uid } = await server.collection('notes').create(content);
		assert.equal(contentOf(await call('ursalock_get', { uid })), JSON.stringify(content));
		uids.unshift(uid);
	}
	await server.collection('Lab-2').create({});

	const listed = await call('ursalock_list', NOTES);
	assert.deepEqual(uidsIn(listed), uids);
	const newest = `[${uids[0]}] version 1, updated 2026-12-11T14:40:03Z\nnull\n\n`;
	assert.ok(listed.startsWith(`Collection notes: 4 documents\n\n${newest}`), listed);
	assert.equal(
		await call('ursalock_list'),
		'Collections:\n\n  Lab-2  1 document\n  notes  4 documents',
	);
	assert.match(sandbox.read('.local/state/getbased/mcp/activity.jsonl'), /"tool":"ursalock_get"/);
});

test('query is matched here, without case or accents, and since is in seconds', async (t) => {
	const { server, store, session } = await serveUrsalock(t);
	const [first, second, third] = [
		'{"a":"Cr\\u00e8me\\nBrûlée"}',
		'{"dose":[2.5,"crème"]}',
		'"🐻"',
	].map((content) => store.add(server.seal(content)).uid);
	const found = async (args) =>
		uidsIn(await session.text('ursalock_list', { ...NOTES, ...args }));
	assert.deepEqual(await found({ query: 'CREME' }), [second, first]);
	assert.deepEqual(await found({ query: 'brulee creme' }), [first]);
	assert.deepEqual(await found({ query: 'dose 2.5' }), [second]);
	assert.deepEqual(await found({ query: '🐻' }), [third]);
	assert.deepEqual(await found({ query: 'nbrulee' }), []);
	assert.match(
		await session.text('ursalock_list', { query: 'creme' }),
		/3 documents, 2 matching/,
	);
	assert.ok(server.requests.every(({ url }) => !/creme/i.test(url)));

	assert.deepEqual(await found({ since: FIRST_SECOND + 1 }), [third, second]);
	assert.deepEqual(await found({ since: '2026-12-11T15:40:02+01:00' }), [third]);
	assert.deepEqual(await found({ since: '2026-12-12' }), []);
	const inMs = await session.call('ursalock_list', { since: FIRST_SECOND * 1000 });
	assertRefused(inMs, /not milliseconds/);
});

test('a bad document is named with its cause, and does not hide the others', async (t) => {
	const { server, store, session } = await serveUrsalock(t);
	const { data, hmac } = server.seal('{"secret":"never shown"}');
	const altered = data.slice(0, 20) + (data[20] === 'A' ? 'B' : 'A') + data.slice(21);
	const bad = [
		[{ data, hmac: '0'.repeat(64) }, /HMAC does not match/],
		[{ data, hmac: hmac.slice(1) }, /HMAC does not match/],
		[{ data: altered, hmac }, /HMAC does not match/],
		[{ data: altered }, /does not decrypt/],
		[{ data: data.slice(0, 36) }, /too short/],
		[{ data: `-${data.slice(1)}` }, /not standard base64/],
		[server.seal('never shown'), /not valid JSON/],
		[server.seal(Buffer.from('"never shown\xff"', 'latin1')), /not valid UTF-8/],
		[{ data, hmac: 7 }, /malformed|is not document/],
	].map(([fields, cause]) => [store.add(fields).uid, cause]);
	const sound = server.seal('"fine"');
	const good = [sound.hmac, sound.hmac.toUpperCase(), null, ''].map(
		(hmac) => store.add({ ...sound, hmac }).uid,
	);
	store.add({ ...sound, uid: 'Words of the server' });

	const listed = await session.text('ursalock_list', { ...NOTES, query: 'fine' });
	assert.deepEqual(uidsIn(listed), good.reverse());
	assert.match(listed, /13 documents, 4 matching the query, 9 not opened[^]*Left out: 1 record/);
	assert.doesNotMatch(listed, /never shown|Words of/);
	for (const [uid, cause] of bad) {
		assert.match(
			listed.split('\n').find((line) => line.includes(uid)),
			cause,
		);
		const text = assertRefused(await session.call('ursalock_get', { uid }), cause, RegExp(uid));
		assert.doesNotMatch(text, /never shown/);
	}
});

test('URSALOCK_REQUIRE_HMAC refuses documents without one', async (t) => {
	const { server, session } = await serveUrsalock(t, { URSALOCK_REQUIRE_HMAC: '1' });
	const signed = await server.collection('notes').create('signed');
	const { uid } = await server.collection('notes', { hmacKey: undefined }).create('bare');
	assertRefused(await session.call('ursalock_get', { uid }), /no HMAC/);
	assert.deepEqual(uidsIn(await session.text('ursalock_list', NOTES)), [signed.uid]);
});

test('a wrong or malformed setting fails closed, and no key is shown or sent', async (t) => {
	const { server, sandbox } = await serveUrsalock(t);
	const key = server.env.URSALOCK_ENCRYPTION_KEY;
	await server.collection('notes').create('never shown');
	for (const [env, cause] of [
		[{ URSALOCK_ENCRYPTION_KEY: otherKey() }, /URSALOCK_ENCRYPTION_KEY is wrong/],
		[{ URSALOCK_HMAC_KEY: otherKey() }, /URSALOCK_HMAC_KEY is not this vault's/],
		[{ URSALOCK_ENCRYPTION_KEY: key.slice(4) }, /URSALOCK_ENCRYPTION_KEY is malformed/],
		[{ URSALOCK_HMAC_KEY: `-${key.slice(1)}` }, /URSALOCK_HMAC_KEY is malformed/],
		[{ URSALOCK_API_KEY: key }, /does not start with ulk_/],
		[{ URSALOCK_API_KEY: `ulk_${'0'.repeat(48)}` }, /rejected URSALOCK_API_KEY/],
		[{ URSALOCK_VAULT_UID: key }, /must be the vault's uid/],
		[{ URSALOCK_VAULT_UID: newUid() }, /vault was not found/],
		[{ URSALOCK_REQUIRE_HMAC: '1', URSALOCK_HMAC_KEY: undefined }, /no HMAC can be checked/],
		[{ URSALOCK_REQUIRE_HMAC: 'maybe' }, /must be 1 or 0/],
		[{ URSALOCK_COLLECTIONS: 'notes; more' }, /cannot be understood/],
	]) {
		const result = await new Session(sandbox, { env }).call('ursalock_list', NOTES);
		const text = assertRefused(result, cause);
		assert.ok(!text.includes('never shown') && !text.includes(key.slice(8, 24)));
	}
	const sent = JSON.stringify(server.requests);
	assert.ok(!decodeURIComponent(sent).includes(key.slice(8, 24)));

	const env = {
		URSALOCK_ENCRYPTION_KEY: ` ${key.slice(0, -1)}\r\n`,
		URSALOCK_URL: `${server.url}/`,
	};
	assert.match(await new Session(sandbox, { env }).text('ursalock_list', NOTES), /never shown/);
});

test('a deleted document is not served, nor one in place of another', async (t) => {
	const { server, store, session } = await serveUrsalock(t);
	const { uid } = await server.collection('notes').create('never shown');
	await server.collection('notes').delete(uid);
	assertRefused(await session.call('ursalock_get', { uid }), /was deleted/);
	assertRefused(await session.call('ursalock_get', { uid: newUid() }), /not found/);
	assertRefused(await session.call('ursalock_get', { uid: 'sync' }), /32 characters/);

	const other = store.add({ ...server.seal('"never shown"'), collection: 'other' });
	server.override({ json: { documents: [...store.documents.values()] } }, { times: 1 });
	assert.match(await session.text('ursalock_list', NOTES), /^Collection notes: 0 documents/);
	server.override({ json: other });
	assertRefused(await session.call('ursalock_get', { uid }), /is not document/);
});

test('URSALOCK_COLLECTIONS holds for lists and for a uid', async (t) => {
	const { server, session } = await serveUrsalock(t, { URSALOCK_COLLECTIONS: 'notes, lab-*' });
	const uids = {};
	for (const name of ['notes', 'Notes', 'lab-1', 'diary']) {
		uids[name] = (await server.collection(name).create('entry')).uid;
	}
	const listed = await session.text('ursalock_list');
	assert.match(listed, /^Collections:\n\n {2}lab-1 .*\n {2}notes .*\n\n.*withheld/);
	await session.text('ursalock_get', { uid: uids['lab-1'] });
	for (const collection of ['Notes', 'diary']) {
		assertRefused(await session.call('ursalock_list', { collection }), /URSALOCK_COLLECTIONS/);
		const result = await session.call('ursalock_get', { uid: uids[collection] });
		assert.ok(!assertRefused(result, /URSALOCK_COLLECTIONS/).includes(collection));
	}
	assertRefused(await session.call('ursalock_list', { collection: 'lab-&x=1' }), /1 to 255/);
});

test('a long collection is read in batches, each document once', async (t) => {
	const { server, store, session } = await serveUrsalock(t, ONE_PAGE);
	const sealed = server.seal('1');
	const uids = Array.from({ length: 1100 }, () => store.add(sealed).uid);
	server.override((_, usual) => {
		const reply = usual();
		store.add(sealed); // Moves the rest along, so that the next batch repeats one.
		return reply;
	});
	assert.deepEqual(uidsIn(await session.text('ursalock_list', NOTES)), uids.reverse());
	assert.deepEqual(
		server.requests.map(({ query }) => query.get('offset')),
		['0', '500', '1000'],
	);
});

test('a vault over the limit of one reply is read whole, with a scoped key too', async (t) => {
	const { server, store, session } = await serveUrsalock(t);
	const large = { data: 'A'.repeat(3000000), hmac: '0'.repeat(64) };
	store.add(server.seal('"needle"'));
	for (let i = 0; i < 3; i++) store.add(large);
	for (let i = 0; i < 600; i++) store.add({ data: '', collection: 'unseen' });
	store.scope = ['notes'];
	assert.equal(await session.text('ursalock_list'), 'Collections:\n\n  notes  4 documents');
	const listed = await session.text('ursalock_list', { ...NOTES, query: 'needle' });
	assert.match(listed, /4 documents, 1 matching[^]*"needle"/);
});

test('a list that never ends is given up', async (t) => {
	const { server, store, session } = await serveUrsalock(t);
	server.override({ json: { documents: Array(500).fill(store.add(server.seal('1'))) } });
	assertRefused(await session.call('ursalock_list', NOTES), /too many documents/);
	assert.equal(server.requests.length, 50);
});

test('the pages of a document join to its content', async (t) => {
	const { server, session } = await serveUrsalock(t, { GETBASED_PAGE_BYTES: '1000' });
	const content = { text: '世界'.repeat(400) };
	const { uid } = await server.collection('notes').create(content);
	let joined = '';
	for (let page = 1, text = ''; !text.includes('This is the last'); page++) {
		text = await session.text('ursalock_get', { uid, page });
		assert.ok(Buffer.byteLength(text) <= 1000);
		joined += contentOf(text).replace(/\n\n\[Page .*$/, '');
	}
	assert.equal(joined, JSON.stringify(content));
});

test('a short rate limit is waited out, and nothing is sent during a long one', async (t) => {
	const { server, session } = await serveUrsalock(t);
	const { uid } = await server.collection('notes').create(1);
	server.override(refusal(429, 'invalid_request', { 'Retry-After': '1' }), { times: 1 });
	await session.text('ursalock_get', { uid });
	server.override(refusal(429, 'invalid_request', { 'Retry-After': '900' }), { times: 1 });
	assertRefused(await session.call('ursalock_get', { uid }), /Wait \d{3} seconds/);
	assertRefused(await session.call('ursalock_list'), /Wait \d{3} seconds/);
	assert.equal(server.requests.length, 4);
});

test("each refusal has its own message, and none of the server's words", async (t) => {
	const { server, session } = await serveUrsalock(t);
	for (const [reply, cause] of [
		[refusal(401, 'api_key_revoked'), /was revoked/],
		[refusal(403, 'insufficient_permissions'), /lacks the permission/],
		[refusal(404, 'not_found'), /URSALOCK_URL is the right address/],
		[refusal(500, 'internal_error'), /HTTP 500/],
		[{ status: 400, json: { error: { issues: ['Words of the server'] } } }, /invalid/],
		[{ status: 302, headers: { Location: '/elsewhere' } }, /redirect/],
		[{ body: '<p>Words of the server' }, /web page/],
		[{ json: ['Words of the server'] }, /no list of documents/],
	]) {
		server.override(reply, { times: 1 });
		assert.doesNotMatch(assertRefused(await session.call('ursalock_list'), cause), /Words of/);
	}
});
