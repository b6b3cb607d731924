// What the server does while a fetch is slow: other calls, pings, cancellation, and ending.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertServesSample, serve } from '../support/fixture.mjs';
import { HANG, createGate } from '../support/server.mjs';
import { notification, request, textOf, toolCall } from '../support/session.mjs';

const readContext = (id, args) => toolCall(id, 'getbased_lab_context', args);
const cancel = (requestId) => notification('notifications/cancelled', { requestId });

// Makes the relay's next `times` replies wait until the gate is opened.
function hold(relay, times) {
	const gate = createGate();
	relay.override((_, usual) => gate.opened.then(usual), { times });
	return gate;
}

// A server whose call with id 1 is waiting on the relay.
async function serveWithSlowCall(t) {
	const { relay, session } = await serve(t);
	const gate = hold(relay, 1);
	session.send(readContext(1));
	return { relay, session, gate, fetch: await relay.received() };
}

async function assertAnswered(session, id) {
	assert.match(textOf((await session.response(id)).result), /^Profile: default\n/);
}

describe('side by side', () => {
	test('ping, tools/list and another call are served during a slow fetch', async (t) => {
		const { session, gate, fetch } = await serveWithSlowCall(t);
		assert.deepEqual(await session.result('ping'), {});
		assert.ok((await session.result('tools/list')).tools.length > 0);
		await assertServesSample(session);
		assert.equal(fetch.closed, false);
		gate.open();
		await assertAnswered(session, 1);
	});

	test('three fetches are under way at once', async (t) => {
		const { relay, session } = await serve(t);
		const gate = hold(relay, 3);
		for (const id of [1, 2, 3]) session.send(readContext(id));
		await relay.received(3);
		assert.ok(relay.requests.every(({ closed }) => !closed));
		gate.open();
		for (const id of [1, 2, 3]) await assertAnswered(session, id);
	});

	test('each of 60 calls sent at once gets its own answer, on a whole line', async (t) => {
		const ids = Array.from({ length: 60 }, (_, index) => `p${index}`);
		const profiles = Object.fromEntries(ids.map((id) => [id, `<${id}>\n`.repeat(3000)]));
		const { relay, session } = await serve(t, { profiles });
		for (const id of ids) session.send(readContext(id, { profile: id }));
		for (const id of ids) {
			const marks = textOf((await session.response(id)).result).match(/<p\d+>/g);
			assert.deepEqual(marks, Array(3000).fill(`<${id}>`));
		}
		assert.ok(relay.connections <= 16, `${relay.connections} connections`);
	});
});

describe('cancellation', () => {
	test('stops the fetch, which is neither retried nor answered', async (t) => {
		const { relay, session, fetch } = await serveWithSlowCall(t);
		session.send(cancel(1));
		await relay.until(() => fetch.closed, 'the fetch to stop');
		await assertServesSample(session);
		assert.deepEqual((await session.close()).unread, []);
		assert.equal(relay.requests.length, 2);
	});

	test('reaches calls that still wait for a worker', async (t) => {
		const { relay, session } = await serve(t);
		const ids = Array.from({ length: 30 }, (_, index) => index);
		relay.override(HANG);
		for (const id of ids) session.send(readContext(id));
		await relay.received();
		for (const id of ids.reverse()) session.send(cancel(id));
		const { status, unread } = await session.close();
		assert.deepEqual({ status, unread }, { status: 0, unread: [] });
		assert.ok(relay.requests.length < ids.length);
	});

	test('tells "1" from 1, and ignores unknown and malformed ids', async (t) => {
		const { session, gate } = await serveWithSlowCall(t);
		for (const id of ['1', 2, 10, null, undefined, [1], { id: 1 }]) session.send(cancel(id));
		session.send(notification('notifications/cancelled'));
		await session.result('ping');
		gate.open();
		await assertAnswered(session, 1);
		assert.deepEqual((await session.close()).unread, []);
	});

	test('finds a text id however it is escaped', async (t) => {
		const { relay, session } = await serve(t);
		relay.override(HANG);
		session.send(readContext('é'));
		await relay.received();
		session.send(JSON.stringify(cancel('é')).replace('é', '\\u00e9'));
		assert.deepEqual((await session.close()).unread, []);
	});

	test('of a finished call does not touch a later one with its id', async (t) => {
		const { session } = await serve(t);
		session.send(readContext(1));
		await assertAnswered(session, 1);
		session.send(cancel(1));
		session.send(readContext(1));
		await assertAnswered(session, 1);
	});

	test('of one call in a batch leaves the others their answers', async (t) => {
		const { relay, session } = await serve(t);
		await session.initialize('2025-03-26');
		relay.override(HANG);
		session.send([readContext(1), request(2, 'ping')]);
		await relay.received();
		session.send(cancel(1));
		assert.deepEqual(await session.next(), [{ jsonrpc: '2.0', id: 2, result: {} }]);
	});
});

describe('ending', () => {
	test('at the end of input, calls already read are finished', async (t) => {
		const { session, gate } = await serveWithSlowCall(t);
		session.program.child.stdin.end(`${JSON.stringify(request(2, 'ping'))}\n`);
		await session.response(2);
		gate.open();
		await assertAnswered(session, 1);
		assert.equal((await session.close()).status, 0);
	});

	for (const signal of ['SIGTERM', 'SIGINT']) {
		test(`${signal} does not wait for a fetch`, async (t) => {
			const { session } = await serveWithSlowCall(t);
			session.program.child.kill(signal);
			const outcome = await session.program.exited();
			assert.equal(outcome.stdout, '');
			assert.ok(outcome.signal === signal || outcome.status === 0);
		});
	}

	test('when nobody reads its output, it exits though its input stays open', async (t) => {
		const { session } = await serve(t);
		await session.result('ping');
		session.program.child.stdout.destroy();
		session.send(request(1, 'ping'));
		assert.equal((await session.program.exited()).signal, null);
	});
});
