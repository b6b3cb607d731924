import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { LENS_KEY_FILE, startLens } from '../support/lens.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { DROP } from '../support/server.mjs';
import { LEGACY, Session, textOf } from '../support/session.mjs';

const isLensTool = ({ name }) => /^knowledge_|_lens_/.test(name);

async function serveLens(t, env) {
	const lens = await startLens(t);
	const sandbox = new Sandbox(t, { LENS_URL: lens.url, ...env });
	sandbox.write(LENS_KEY_FILE, `${lens.key}\n`);
	return { lens, sandbox, session: new Session(sandbox) };
}

test('Lens is offered only once it is set up, and can be called before', async (t) => {
	const offer = async (env, key) => {
		const sandbox = new Sandbox(t, env);
		if (key) sandbox.write(LENS_KEY_FILE, key);
		const session = new Session(sandbox);
		const { instructions } = await session.initialize();
		return [(await session.result('tools/list')).tools.filter(isLensTool).length, instructions.includes('knowledge_')];
	};
	for (const env of [{}, { LENS_MCP_ACTIVITY_LOG: 'off' }, { LENS_URL: '' }]) assert.deepEqual(await offer(env), [0, false]);
	for (const name of ['LENS_URL', 'LENS_PORT', 'LENS_API_KEY_FILE', 'LENS_DATA_DIR']) {
		assert.deepEqual(await offer({ [name]: '1' }), [5, true]);
	}
	assert.deepEqual(await offer({}, 'key'), [5, true]);
	assertRefused(await new Session(new Sandbox(t)).call('knowledge_stats'), /Lens is not set up/);
});

test('the five tools are listed in at most 1,900 bytes', async (t) => {
	for (const revision of LEGACY) {
		const session = new Session(new Sandbox(t, { LENS_PORT: '1' }));
		await session.initialize(revision);
		const tools = (await session.result('tools/list')).tools.filter(isLensTool);
		assert.equal(tools.length, 5);
		const bytes = Buffer.byteLength(JSON.stringify(tools));
		assert.ok(bytes <= 1900, `${bytes} bytes in ${revision}`);
	}
});

test('the official client searches Lens', async (t) => {
	const { lens, sandbox } = await serveLens(t);
	const client = await connectClient(sandbox);
	const query = 'is "ferritin" high?\n\\ é';
	assert.equal(
		textOf(await client.callTool({ name: 'knowledge_search', arguments: { query } })),
		'[1] iron-review.pdf\nFerritin also rises with inflammation.\n\n' +
			'[2] notes/iron.md\nRetest ferritin together with CRP.',
	);
	assert.deepEqual(JSON.parse(lens.requests[0].body), { version: 1, query, top_k: 5 });
});

test('n_results is clamped, and a query has 1 to 4,096 characters', async (t) => {
	const { lens, session } = await serveLens(t);
	for (const n_results of [-3, 0, '7', 99, null]) {
		await session.text('knowledge_search', { query: '🐻'.repeat(4096), n_results });
	}
	assertRefused(await session.call('knowledge_search', { query: 'x'.repeat(4097) }), /4096/);
	assertRefused(await session.call('knowledge_search', { query: ' ' }), /"query" is required/);
	assert.deepEqual(
		lens.requests.map(({ body }) => JSON.parse(body).top_k),
		[1, 1, 7, 10, 5],
	);
});

test('passages are cut at 4,000 characters and sources at 200, and paged', async (t) => {
	const { lens, session } = await serveLens(t);
	const chunk = { source: `a\n${'é'.repeat(300)}`, text: '世'.repeat(5000) };
	lens.override({ json: { chunks: Array(12).fill(chunk) } });
	const page = (page) => session.text('knowledge_search', { query: 'x', n_results: 4, page });
	const first = await page(1);
	assert.ok(first.startsWith(`[1] a ${'é'.repeat(198)}\n${'世'.repeat(4000)}\n(cut at 4000`));
	assert.match(first, /Page 1 of 2/);
	assert.deepEqual((await page(2)).match(/^\[\d+\]/gm), ['[4]']);
});

test('a result that cannot be read is counted, and never passes for no result', async (t) => {
	const { lens, session } = await serveLens(t);
	const unread = [{ content: 'Iron.' }, { text: 7 }];
	lens.override({ json: { chunks: unread } }, { times: 1 });
	assertRefused(await session.call('knowledge_search', { query: 'x' }), /not what a Lens server/);
	lens.override({ json: { chunks: [...unread, { source: 'a.md', text: 'Zinc.' }] } });
	assert.equal(
		await session.text('knowledge_search', { query: 'x' }),
		'[1] a.md\nZinc.\n\nResults left out, as their text could not be read: 2. ' +
			'The user can check that Lens is up to date.',
	);
});

test('libraries are listed and switched, with the id as one path segment', async (t) => {
	const { lens, session } = await serveLens(t);
	const activate = (library_id) => session.call('knowledge_activate_library', { library_id });
	assert.equal(
		await session.text('knowledge_list_libraries'),
		'Libraries:\n  papers  Research papers  (active)\n  a/b c?#%  Clinic letters',
	);
	assert.equal(
		textOf(await activate('a/b c?#%')),
		'Active library is now: Clinic letters (a/b c?#%)',
	);
	assert.equal(lens.requests[1].url, '/libraries/a%2Fb%20c%3F%23%25/activate');
	assertRefused(await activate('..'), /not a library's id/);
	assert.equal(lens.requests.length, 2);
	assertRefused(await activate('gone'), /knowledge_list_libraries/, /No such library/);
	lens.override({ json: { activeId: 'other', libraries: [] } });
	assertRefused(await activate('papers'), /did not confirm/);
});

test('a read-only client cannot switch libraries', async (t) => {
	const { lens, session } = await serveLens(t, { GETBASED_READ_ONLY: '1' });
	const result = await session.call('knowledge_activate_library', { library_id: 'papers' });
	assertRefused(result, /GETBASED_READ_ONLY/);
	assert.equal(lens.requests.length, 0);
});

test('stats give the total and each source; empty answers say what to do', async (t) => {
	const { lens, session } = await serveLens(t);
	assert.equal(
		await session.text('knowledge_stats'),
		'Total chunks: 42\n\n    39  iron-review.pdf\n     3  notes/iron.md',
	);
	lens.override({ json: { chunks: [], libraries: [], total_chunks: 0, documents: [] } });
	assert.match(await session.text('knowledge_stats'), /^Total chunks: 0\n\n.*empty/);
	assert.match(await session.text('knowledge_list_libraries'), /^No libraries/);
	assert.match(await session.text('knowledge_search', { query: 'x' }), /^No results/);
});

test('the config names the key file, and shows the key only when allowed', async (t) => {
	const { lens, sandbox, session } = await serveLens(t);
	const hidden = await session.text('getbased_lens_config');
	for (const part of [`${lens.url}/query`, sandbox.path(LENS_KEY_FILE), 'top_k: 5']) {
		assert.ok(hidden.includes(part), part);
	}
	assert.ok(!hidden.includes(lens.key));
	const env = { GETBASED_REVEAL_LENS_KEY: '1', LENS_URL: undefined };
	const shown = await new Session(sandbox, { env }).text('getbased_lens_config');
	assert.ok(shown.includes(`URL: http://localhost:8322/query\n  API key: ${lens.key}\n`));
	assert.equal(lens.requests.length, 0);
});

test('the key file is read at each call, however it was saved', async (t) => {
	const { lens, sandbox, session } = await serveLens(t);
	const utf16 = Buffer.from(`\ufeff${lens.key}\r\n`, 'utf16le');
	const saved = [
		`\ufeff${lens.key}\r\n`,
		utf16,
		Buffer.from(utf16).swap16(),
		` "${lens.key}" \n\n`,
	];
	for (const content of saved) {
		sandbox.write(LENS_KEY_FILE, content);
		await session.text('knowledge_stats');
	}
	for (const [content, cause] of [
		['\n', /is empty/],
		[`${lens.key}\nX-More: 1`, /line break/],
		['x'.repeat(5000), /api_key/],
	]) {
		sandbox.write(LENS_KEY_FILE, content);
		assert.ok(!assertRefused(await session.call('knowledge_stats'), cause).includes(lens.key));
	}
	assert.equal(lens.requests.length, saved.length);
});

test('the key file is looked for in each of its places', async (t) => {
	const { lens, sandbox, session } = await serveLens(t);
	sandbox.write('.hermes/rag/lens_api_key', 'older');
	await session.text('knowledge_stats');
	rmSync(sandbox.path(LENS_KEY_FILE));
	assertRefused(await session.call('knowledge_stats'), /rejected the key in .*lens_api_key/);
	rmSync(sandbox.path('.hermes'), { recursive: true });
	assertRefused(await session.call('knowledge_stats'), /not set up.*getbased\/lens\/api_key/);

	sandbox.write('data/getbased/lens/api_key', lens.key);
	for (const env of [
		{ XDG_DATA_HOME: sandbox.path('data') },
		{
			LENS_API_KEY_FILE: '~/data/getbased/lens/api_key',
			LENS_URL: '',
			LENS_PORT: `${lens.port}`,
		},
	]) {
		await new Session(sandbox, { env }).text('knowledge_stats');
	}
});

test('a bad address is refused before any connection', async (t) => {
	const { sandbox } = await serveLens(t);
	for (const [env, cause] of [
		[{ LENS_URL: 'http://lens.invalid' }, /plain http to a public host/],
		[{ LENS_URL: '', LENS_PORT: '80/x' }, /LENS_PORT must be a whole number/],
	]) {
		assertRefused(await new Session(sandbox, { env }).call('getbased_lens_config'), cause);
	}
});

test('each failure of Lens has its own message', async (t) => {
	const { lens, session } = await serveLens(t);
	const elsewhere = await startLens(t);
	for (const [reply, cause] of [
		[{ status: 404, json: { detail: 'Not Found' } }, /older one/],
		[{ status: 500, json: { error: 'é'.repeat(500) } }, /HTTP 500.*Lens says: "é{200}"$/],
		[{ status: 401, json: { error: `bad key ${lens.key}` } }, /rejected the key.*running\.$/],
		[{ status: 500, body: 'Traceback' }, /few minutes\.$/],
		[{ status: 307, headers: { Location: `${elsewhere.url}/query` } }, /redirect/],
		[{ body: '<html>' }, /web page/],
		[{ json: { chunks: 'none' } }, /not what a Lens server sends/],
		[DROP, /connection/],
	]) {
		lens.override(reply, { times: 1 });
		assertRefused(await session.call('knowledge_search', { query: 'x' }), cause);
	}
	assert.equal(elsewhere.requests.length, 0);
	await lens.close();
	assertRefused(await session.call('knowledge_stats'), /Could not connect to the Lens/);
});
