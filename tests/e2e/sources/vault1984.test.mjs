import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { Session, textOf } from '../support/session.mjs';
import { newOwner, sealDerived, startVault1984 } from '../support/vault1984.mjs';

const ENTRY = { entry_id: 'a1' };
const bodyOf = (result) => textOf(result).split('\n\n')[1];

async function serveVault(t) {
	const server = await startVault1984(t);
	const sandbox = new Sandbox(t, server.env);
	const session = new Session(sandbox);
	const get = (args) => session.call('vault1984_get', { ...ENTRY, ...args });
	const { fields } = server.entries[0].data;
	return { server, owner: server.owner, fields, sandbox, session, get };
}

test('the tools are listed only when configured', async (t) => {
	const { sandbox } = await serveVault(t);
	for (const [env, count] of [
		[{}, 3],
		[{ VAULT1984_TOKEN: undefined }, 0],
	]) {
		const { tools } = await new Session(sandbox, { env }).result('tools/list');
		assert.equal(tools.filter(({ name }) => name.startsWith('vault1984_')).length, count);
	}
});

test('both ciphers open, tier 3 is withheld, and only the auth half is sent', async (t) => {
	const { server, owner, sandbox } = await serveVault(t);
	const client = await connectClient(sandbox);
	const call = async (name, args) => textOf(await client.callTool({ name, arguments: args }));
	assert.equal(
		await call('vault1984_search', { query: 'Home r' }),
		'Entries (id, type, title):\n  a1  credential  Home router',
	);
	assert.equal(
		await call('vault1984_get', ENTRY),
		'Entry a1  credential  Home router\n\nUsername: admin\nPassword: pä$$ "wörd"\n' +
			"API / Key: k-123\nRecovery is withheld: tier 3 needs the user's hardware key, so they " +
			'must open it in vault1984.',
	);

	// This is all that the server received, so the key half was not among it.
	const sent = server.requests.map(({ url, body, headers: { host, ...headers } }) => {
		assert.equal(`https://${host}`, server.url);
		assert.match(headers['user-agent'], /^getbased-mcp\/[\d.]+$/);
		return [url, body, headers.authorization, headers.accept, Object.keys(headers).length];
	});
	const usual = ['', `Bearer ${owner.auth}`, 'application/json', 3];
	assert.deepEqual(sent, [
		['/api/search?q=Home%20r', ...usual],
		['/api/entries/a1', ...usual],
	]);
	assert.doesNotMatch(sandbox.read('.local/state/getbased/mcp/activity.jsonl'), /router|k-123/);
});

test('a named field is the only one that is opened', async (t) => {
	const { owner, fields, get } = await serveVault(t);
	const sealed = (text) => ({ value: owner.sealGcm(text).toString('base64url'), tier: 2 });
	fields.push(
		{ label: 'Broken', value: 'AAAA', tier: 2 },
		{ label: 'Key', section: 'SSH', ...sealed(' one\n two ') },
		{ label: 'Empty', ...sealed('') },
	);
	assert.equal(bodyOf(await get({ field: 'password' })), 'Password: pä$$ "wörd"');
	assert.equal(
		bodyOf(await get({ field: 'ssh / key' })),
		'SSH / Key (the next 2 lines):\n one\n two ',
	);
	assert.match(bodyOf(await get({ field: 'Key' })), /^API \/ Key: k-123\nSSH \/ Key /);
	assert.equal(bodyOf(await get({ field: 'Empty' })), 'Empty: ');
	assertRefused(await get({ field: 'Recovery' }), /hardware key/);
	assertRefused(await get({ field: 'PIN' }), /one of: "Username", "Password", "API \/ Key"/);
});

test('a field that does not open fails the whole call', async (t) => {
	const { owner, fields, get } = await serveVault(t);
	const stranger = await newOwner();
	const zeros = Buffer.alloc(32);
	const flipped = (bytes) =>
		[...bytes.keys()].map((at) => bytes.map((b, i) => (i === at ? b ^ 1 : b)));
	const values = [
		stranger.sealGcm('x'),
		stranger.sealBox('x'),
		Buffer.concat([zeros, sealDerived(zeros, '', 'forged')]),
		owner.sealGcm(Buffer.from([0xff])),
		owner.sealGcm('x').subarray(0, 47),
		...flipped(owner.sealGcm('x')),
		...flipped(owner.sealBox('x')),
	].map((bytes) => bytes.toString('base64'));
	for (const value of [...values, 'plain words!', '', null, 5]) {
		fields[4] = { label: 'Last', value, tier: 2 };
		const text = assertRefused(await get(), /The field "Last" did not open/);
		assert.doesNotMatch(text, /admin|wörd|k-123|forged|plain words/);
	}
});

test('the tier decides what is withheld, whatever the value is', async (t) => {
	const { owner, fields, session, get } = await serveVault(t);
	const value = owner.sealBox('left by the server').toString('base64');
	const inner = {
		entry_id: 'x',
		title: 'left by the server',
		label: 'In',
		value: 'left by the server',
	};
	fields.length = 0;
	for (const marks of [
		{ tier: 3 },
		{ l2: true },
		{ tier: 2, l2: true },
		{ tier: 4 },
		{ tier: '1' },
	]) {
		fields.push({ label: 'Card', value, ...marks }, { label: 'Card', value: inner, ...marks });
	}
	fields.push(
		{ label: 'Card', tier: 3 },
		{ label: 'Note', value: '[REDACTED]', tier: 1, l2: false },
	);
	const text = textOf(await get());
	assert.equal(text.match(/^Card is withheld: tier 3/gm).length, 11);
	assert.match(text, /^Note: \[REDACTED\]$/m);
	const found = await session.text('vault1984_search', { query: 'Home' });
	assert.ok(
		![text, found].some((answer) => answer.includes('left by') || answer.includes(value)),
	);
});

test('an older credential reads tier 1 and says why the rest is shut', async (t) => {
	const { owner, sandbox } = await serveVault(t);
	const session = new Session(sandbox, { env: { VAULT1984_TOKEN: `${owner.auth}=` } });
	const text = await session.text('vault1984_get', ENTRY);
	assert.match(text, /Username: admin\nPassword is withheld: .*older credential/);
	const named = await session.call('vault1984_get', { ...ENTRY, field: 'Password' });
	assertRefused(named, /older credential/);
});

test('a damaged credential is not sent, in whole or in part', async (t) => {
	const {
		server,
		owner: { token },
		sandbox,
	} = await serveVault(t);
	const search = (VAULT1984_TOKEN) =>
		new Session(sandbox, { env: { VAULT1984_TOKEN } }).call('vault1984_search', { query: 'x' });
	const altered = token.slice(0, 70) + (token[70] === 'A' ? 'B' : 'A') + token.slice(71);
	for (const [given, cause] of [
		[token.slice(0, 100), /cut short/],
		[`${token}AAAA`, /malformed/],
		[altered, /does not unwrap/],
	]) {
		assert.ok(!assertRefused(await search(given), cause).includes(token.slice(0, 12)));
	}
	assert.equal(server.requests.length, 0);
	assert.match(textOf(await search(`${token}=`)), /^No entries match/);
	assertRefused(await search((await newOwner()).token), /rejected VAULT1984_TOKEN/);
});

test('entries and fields are found wherever they stand', async (t) => {
	const { server, fields, session, get } = await serveVault(t);
	const related = {
		entry_id: 7,
		title: 'Two\nlines\x1b',
		fields: [{ label: 'Other', value: 'x' }],
	};
	for (const json of [
		{ fields },
		{ entry: { ...ENTRY, sections: [{ label: 'Login', fields }] }, related: [related] },
		[{ ...ENTRY, fields: Object.fromEntries(fields.map((field) => [field.label, field])) }],
	]) {
		server.override({ json }, { times: 1 });
		assert.match(bodyOf(await get()), /^Username: admin\nPassword: pä.*\n.*k-123\nRecovery.*$/);
	}
	server.override({ json: { results: { hits: [related] } } });
	assert.match(await session.text('vault1984_search', { query: 'x' }), /\n {2}7 .* Two lines$/);
	assertRefused(await get(), /not the entry that was asked for/);
});

test('a reply of an unknown form is not taken for an empty one', async (t) => {
	const { server, session, get } = await serveVault(t);
	const search = (json) => {
		server.override({ body: JSON.stringify(json) }, { times: 1 });
		return session.call('vault1984_search', { query: 'Home' });
	};
	for (const json of [[], { results: null }, { terms: ['Home'], page: { hits: [] } }]) {
		assert.match(textOf(await search(json)), /^No entries match/);
	}
	for (const json of [{ hits: [{ id: 'a1', title: 'Home router' }] }, { error: 'locked' }]) {
		assertRefused(await search(json), /may be matches all the same/);
	}
	server.override({ json: { ...ENTRY, fields: [{ name: 'Password', value: 'x' }] } });
	assert.match(bodyOf(await get()), /none in the form that this program knows/);
});

test("ids stay one path segment, and refusals use none of the server's words", async (t) => {
	const { server, get } = await serveVault(t);
	assertRefused(await get({ entry_id: '..' }), /not an entry's id/);
	assertRefused(await get({ entry_id: '../search?q=é' }), /not found/);
	assert.deepEqual(
		server.requests.map(({ url }) => url),
		['/api/entries/..%2Fsearch%3Fq%3D%C3%A9'],
	);
	const json = { error: 'Words of the server' };
	for (const [reply, cause] of [
		[{ status: 403, json }, /locked/],
		[{ status: 429, json, headers: { 'Retry-After': '30' } }, /Wait 30 seconds/],
		[{ status: 302, json, headers: { Location: '/elsewhere' } }, /redirect/],
		[{ json }, /not the entry/],
		[
			{ body: '{"label":"Card","value":"Words of the server","tier":1,"tier":3}' },
			/same key twice/,
		],
	]) {
		server.override(reply, { times: 1 });
		assert.doesNotMatch(assertRefused(await get(), cause), /Words of/);
	}
});
