// The AgentKeys tools, against servers that verify every signature and sometimes lie.
import assert from 'node:assert/strict';
import { existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { altered, deviceOf, IF_BUILT, IS_BUILT, KEY_FILE, newId } from '../support/agentkeys.mjs';
import { refusal, ROUTES, SERVER_WORDS, startAgentKeys } from '../support/agentkeys.mjs';
import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { BUILD, MCP } from '../support/paths.mjs';
import { DROP } from '../support/server.mjs';
import { Session, textOf } from '../support/session.mjs';

const WRITES = { AGENTKEYS_ALLOW_WRITE: '1' };
const UNPAIRED = [
	'device_not_active',
	'device_revoked',
	'device_binding_mismatch',
	'device_role_missing',
	'operator_mismatch',
];
const NOTE = { namespace: 'travel', key: 'seat "é"', text: ' Aisle, after all.\n' };

async function serve(t, options) {
	const setup = await startAgentKeys(t, options);
	const session = new Session(setup.sandbox);
	async function call(name, args) {
		const result = await session.call(`agentkeys_${name}`, args);
		setup.assertClean(textOf(result) + session.program.stderr);
		assert.ok(!result.isError || !textOf(result).includes('Window seat'));
		return result;
	}
	const get = (namespace = 'travel', page) => call('memory_get', { namespace, page });
	return { ...setup, call, get };
}

async function listed(sandbox, env) {
	const { tools } = await new Session(sandbox, { env }).result('tools/list');
	return tools.filter(({ name }) => name.startsWith('agentkeys_'));
}

test('no tool is listed before pairing', async (t) => {
	const { sandbox } = await startAgentKeys(t, { paired: false });
	assert.deepEqual(await listed(sandbox, WRITES), []);
});

// The tests' build has a second program, with the stand-in that such a build links.
const WITHOUT = IS_BUILT ? join(BUILD, 'tests/getbased-mcp-without-agentkeys') : MCP;

test('a build without it has no tool, says why, and blocks', { skip: !existsSync(WITHOUT) }, async (t) => {
	const { sandbox } = await startAgentKeys(t);
	const run = (words) => sandbox.exec(WITHOUT, words);
	const { tools } = await new Session(sandbox, { command: WITHOUT }).result('tools/list');
	assert.deepEqual(tools.filter(({ name }) => name.startsWith('agentkeys')), []);
	assert.doesNotMatch((await sandbox.exec('readelf', ['--symbols', WITHOUT])).stdout, /secp256k1/);
	assert.match((await run(['pair'])).stderr, /built without AgentKeys/);
	const check = await run(['hook', 'check']);
	assert.deepEqual([check.status, JSON.parse(check.stdout)], [2, { decision: 'block', reason: check.stderr.trim() }]);
	for (const words of [['memory', '--namespaces', 'travel'], ['audit']]) {
		const { status, stdout, stderr } = await run(['hook', ...words]);
		assert.deepEqual([status, stdout], [0, '{}\n']);
		assert.match(stderr, /built without AgentKeys/);
	}
});

test('each tool warns, and proposing needs its switch', IF_BUILT, async (t) => {
	const { sandbox, broker } = await startAgentKeys(t);
	const tools = await listed(sandbox, WRITES);
	assert.equal(tools.length, 3);
	for (const { description } of tools) {
		assert.match(description, /Experimental: no real broker.*not end-to-end encrypted/);
	}
	assert.equal((await listed(sandbox)).length, 2);
	assert.equal((await listed(sandbox, { ...WRITES, GETBASED_READ_ONLY: '1' })).length, 2);
	assert.deepEqual(broker.requests, []);
});

test('an official client reads and proposes, and no secret is sent or logged', IF_BUILT, async (t) => {
	const key = `0x${'0'.repeat(60)}beef`;
	const { world, broker, worker, sandbox, assertClean } = await startAgentKeys(t, { key, env: WRITES });
	const client = await connectClient(sandbox);
	const call = async (name, args) =>
		textOf(await client.callTool({ name: `agentkeys_${name}`, arguments: args }));
	const { address, hash } = deviceOf(key);

	assert.deepEqual((await call('whoami')).match(/0x\w+/g), [world.actor, world.owner, address, hash]);
	assert.equal(
		await call('memory_get', { namespace: 'Travel' }),
		`## Memory: travel\n${world.memory.travel}`,
	);
	assert.equal(await call('memory_get', { namespace: 'empty' }), 'The namespace empty is empty.');
	assert.match(await call('memory_propose', NOTE), /until the owner accepts it/);
	assert.deepEqual([...world.inbox], [[`travel/${NOTE.key}`, NOTE.text]]);

	assert.ok(!JSON.stringify([broker.requests, worker.requests]).includes(key.slice(2)));
	const log = sandbox.read('.local/state/getbased/mcp/activity.jsonl');
	assertClean(log);
	assert.equal(log.match(/"agentkeys_\w+"/g).length, 4);
	assert.doesNotMatch(log, /travel|seat/);
});

test('items are shown by title, other shapes as written, and long memory in pages', IF_BUILT, async (t) => {
	const { world, get } = await serve(t, { env: { GETBASED_PAGE_BYTES: '1000' } });
	for (const [stored, shown = stored] of [
		['[{"title":"Seat","body":"window"}, {"title":"Bag","body":"a\\nb"}]', 'Seat: window\nBag: a\nb'],
		['[{"title":"Seat","body":"window"}, {"n": 1.50}]', 'Seat: window\n{"n": 1.50}'],
		['[1, {"title": 2}]'],
		['{"a": {"title":"Seat","body":"window"}}'],
		['[not JSON'],
	]) {
		world.memory.travel = stored;
		assert.equal(textOf(await get()), `## Memory: travel\n${shown}`);
	}
	world.memory.travel = `${'A line of notes.\n'.repeat(80)}The end.`;
	assert.match(textOf(await get()), /Page 1 of 2/);
	assert.match(textOf(await get('travel', 2)), /^## Memory: travel\n[^]*The end\./);
});

test('a revocation holds at the next call, and each refusal has its own words', IF_BUILT, async (t) => {
	const { world, broker, worker, get, call } = await serve(t, { env: WRITES });
	for (const [server, path, reply, words] of [
		...UNPAIRED.map((code) => [broker, ROUTES.readCap, refusal(403, code), /revoked.*mcp pair/]),
		[broker, ROUTES.readCap, refusal(403, 'cap_pop_invalid'), /clock/],
		[broker, ROUTES.readCap, refusal(403, SERVER_WORDS), /refused by the AgentKeys broker \(HTTP 403/],
		[broker, ROUTES.readCap, refusal(404, 's3_no_such_key'), /HTTP 404/],
		[broker, ROUTES.resolve, { status: 400, body: SERVER_WORDS }, /HTTP 400/],
		[broker, ROUTES.resolve, { status: 307, headers: { location: worker.url } }, /redirect/],
		[worker, ROUTES.read, refusal(403, 'cap_freshness_failed'), /out of date.*clock/],
		[worker, ROUTES.read, refusal(403, 'chain_check_failed'), /just revoked/],
		[worker, ROUTES.read, refusal(401), /memory worker \(HTTP 401/],
		[worker, ROUTES.read, refusal(404, 'no_route'), /HTTP 404/],
		[worker, ROUTES.read, refusal(502), /HTTP 502/],
	]) {
		server.override(reply, { path, times: 1 });
		assertRefused(await get(), words);
	}
	assertRefused(await get('work'), /no grant for memory:work/);
	assertRefused(await call('memory_propose', { ...NOTE, namespace: 'food' }), /inbox:food/);
	assert.ok(!(await get()).isError);
	world.approved.clear();
	assertRefused(await get(), /owner has revoked this device/);
});

test('nothing reaches the worker after a broker lies', IF_BUILT, async (t) => {
	const { broker, worker, get } = await serve(t);
	const cap = (change, words = /not the cap that was asked for/) =>
		[ROUTES.readCap, altered(({ payload }) => Object.assign(payload, change)), words];
	const session = (change, words = /lacks a well-formed/) =>
		[ROUTES.resolve, altered((json) => Object.assign(json, change)), words];
	const twoServices = async (_, usual) => ({
		body: JSON.stringify((await usual()).json).replace('"op":', '"service":"memory:food","op":'),
	});
	for (const [path, reply, words] of [
		cap({ operator_omni: newId() }),
		cap({ actor_omni: newId() }),
		cap({ device_key_hash: newId() }),
		cap({ service: 'memory:food' }),
		cap({ op: 'append' }),
		cap({ data_class: 'credentials' }),
		cap({ expires_at: undefined }),
		cap({ expires_at: Math.floor(Date.now() / 1000) }, /already expired.*clock/),
		[ROUTES.readCap, twoServices, /reply from the AgentKeys broker/],
		[ROUTES.readCap, { json: [] }, /not the cap/],
		session({ operator_omni: newId() }, /another owner/),
		session({ actor_omni: SERVER_WORDS }),
		session({ session_jwt: 'a\r\nX-More: b' }),
		session({ session_jwt: undefined }),
	]) {
		broker.override(reply, { path, times: 1 });
		assertRefused(await get(), words);
	}
	assert.deepEqual(worker.requests, []);
});

test('a bad reply of the worker shows no memory', IF_BUILT, async (t) => {
	const { worker, get } = await serve(t);
	const holding = (text) => ({ json: { ok: true, plaintext_b64: btoa(text) } });
	for (const [reply, words] of [
		[altered((json) => (json.ok = false)), /holds no memory/],
		[altered((json) => (json.plaintext_b64 += '!')), /not in base64/],
		[holding('Window seat \xff'), /not UTF-8/],
		[({ headers }) => holding(headers.authorization), /repeats a secret/],
		[{ body: '<html>Window seat' }, /login page/],
	]) {
		worker.override(reply, { times: 1 });
		assertRefused(await get(), words);
	}
});

test('a proposal is sent once, and one in doubt says so', IF_BUILT, async (t) => {
	const { world, worker, call } = await serve(t, { env: WRITES });
	assert.ok(!(await call('memory_propose', { ...NOTE, text: 'é'.repeat(32768) })).isError);
	assert.equal(world.inbox.get(`travel/${NOTE.key}`).length, 32768);
	for (const reply of [DROP, { json: { ok: false } }]) {
		worker.override(reply, { times: 1 });
		assertRefused(await call('memory_propose', NOTE), /may have arrived/);
	}
	assert.equal(worker.requests.length, 3);
});

test('a bad or withheld namespace, or too long a text, causes no request', IF_BUILT, async (t) => {
	const { broker, get, call } = await serve(t, { env: { ...WRITES, AGENTKEYS_NAMESPACES: 'travel' } });
	for (const name of ['memory:travel', '../a', 'é', 'a'.repeat(58)]) {
		assertRefused(await get(name), /1 to 57/);
	}
	assertRefused(await get('FOOD'), /AGENTKEYS_NAMESPACES/);
	assertRefused(await call('memory_propose', { ...NOTE, namespace: 'food' }), /AGENTKEYS_NAMESPACES/);
	assertRefused(await call('memory_propose', { ...NOTE, text: 'é'.repeat(32769) }), /64 KiB/);
	assert.deepEqual(broker.requests, []);
	assert.match(textOf(await call('whoami')), /limits namespaces to: travel\n/);
});

test('a key file works as editors save it, and not if it is unsafe or no key', IF_BUILT, async (t) => {
	const { sandbox, broker, key, get, run } = await serve(t);
	for (const text of [key, `\ufeff${key} \r\n`, Buffer.from(`\ufeff${key}\r\n`, 'utf16le')]) {
		sandbox.write(KEY_FILE, text);
		assert.ok(!(await get()).isError);
	}
	broker.requests.length = 0;
	for (const text of ['', key.slice(0, -1), `0x${'0'.repeat(64)}`, `0x${'f'.repeat(64)}`]) {
		sandbox.write(KEY_FILE, text);
		assertRefused(await get(), /holds no device key/);
	}
	const path = sandbox.write(KEY_FILE, key, 0o640);
	assertRefused(await get(), /open to other users/);
	renameSync(sandbox.write(KEY_FILE, key), sandbox.path('real'));
	symlinkSync(sandbox.path('real'), path);
	assertRefused(await get(), /symbolic link/);
	rmSync(path);
	assertRefused(await get(), /no device key at.*getbased-mcp pair/);
	const whoami = (file) => run(['call', 'agentkeys_whoami'], { env: { AGENTKEYS_DEVICE_KEY_FILE: file } });
	assert.match((await whoami(key)).stderr, /must be the whole path/);
	assert.deepEqual(broker.requests, []);
	assert.equal((await whoami('~/real')).status, 0);
});
