// A flood of requests, a client that stops reading and a relay that never finishes cost little.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertRefused, assertServesSample, setUp } from '../e2e/support/fixture.mjs';
import { createGate } from '../e2e/support/server.mjs';
import { request, toolCall } from '../e2e/support/session.mjs';
import { LINUX_ONLY, OpenSession } from './support/release.mjs';

const WORKERS = 8;
const MIB = 1024; // in KiB

// A server that has made one call, and a check that it has not grown by more than `moreKiB` since.
async function serveWatched(t, moreKiB = 8 * MIB) {
	const { relay, sandbox } = await setUp(t);
	const session = new OpenSession(sandbox);
	await assertServesSample(session);
	const before = session.usage();

	function assertBounded() {
		const { peakKiB, threads, descriptors } = session.usage();
		assert.ok(peakKiB - before.peakKiB < moreKiB, `From ${before.peakKiB} to ${peakKiB} KiB`);
		assert.ok(threads <= WORKERS + 1, `${threads} threads`);
		assert.ok(descriptors <= before.descriptors * WORKERS, `${descriptors} descriptors`);
		t.diagnostic(`peak memory went from ${before.peakKiB} to ${peakKiB} KiB`);
	}
	return { relay, session, assertBounded };
}

// Sends 32 MiB of requests, four times what the server may grow by. Gives their ids.
function flood(session, message) {
	const ids = [...Array(2048).keys()];
	for (const id of ids) session.send({ ...message(id), padding: 'x'.repeat(16 << 10) });
	return ids;
}

async function assertAllAnswered(session, ids) {
	const answered = [];
	while (answered.length < ids.length) {
		const { id, result } = await session.next();
		assert.ok(result && !result.isError);
		answered.push(id);
	}
	assert.deepEqual(new Set(answered), new Set(ids));
}

const readSection = (id) => toolCall(id, 'getbased_section', { section: 'iron' });

describe('stays bounded', LINUX_ONLY, () => {
	test('under a flood of calls while the relay is silent', async (t) => {
		const { relay, session, assertBounded } = await serveWatched(t);
		const gate = createGate();
		relay.override((_, usual) => gate.opened.then(usual));
		const ids = flood(session, readSection);
		await relay.received(1 + WORKERS);
		assert.ok(session.program.child.stdin.writableLength > 0, 'The flood was all taken in');
		gate.open();
		await assertAllAnswered(session, ids);
		assertBounded();
	});

	for (const [name, message] of Object.entries({
		calls: readSection,
		'requests that need no network': (id) => request(id, 'prompts/list'),
	})) {
		test(`when a client sends ${name} and stops reading`, async (t) => {
			const { session, assertBounded } = await serveWatched(t);
			const { stdin, stdout } = session.program.child;
			stdout.pause();
			const ids = flood(session, message);
			await session.settled();
			const unsent = stdin.writableLength;
			stdout.resume();
			assert.ok(unsent > 0, 'The flood was all taken in');
			await assertAllAnswered(session, ids);
			assertBounded();
		});
	}

	test('under a line of 64 MiB', async (t) => {
		const { session, assertBounded } = await serveWatched(t, 20 * MIB);
		session.send(Buffer.alloc(64 << 20, 'x'));
		assert.match((await session.next()).error.message, /4 MiB/);
		await assertServesSample(session);
		assertBounded();
	});

	test('when the relay drips headers or a body to every worker', async (t) => {
		const { relay, session, assertBounded } = await serveWatched(t);
		const drip = () => ({ socket }) => {
			const opening = relay.requests.length % 2 ? 'Slow: ' : '\r\n';
			const timer = setInterval(() => socket.write('x'), 100);
			socket.on('close', () => clearInterval(timer)).write(`HTTP/1.1 200 OK\r\n${opening}`);
		};
		// Also to the second try of the worker that had a kept connection.
		const stopDripping = relay.override(drip);
		const calls = Array.from({ length: WORKERS }, () => session.call('getbased_lab_context'));
		await relay.received(1 + WORKERS);
		await session.result('ping');
		for (const result of await Promise.all(calls)) assertRefused(result, /\b15 s/);
		stopDripping();
		await assertServesSample(session);
		assertBounded();
	});

	test('when the relay pours out a body without end', async (t) => {
		const { relay, session, assertBounded } = await serveWatched(t, 32 * MIB);
		function pour(response) {
			const more = () => response.write(Buffer.alloc(1 << 20, ' '));
			response.on('drain', more);
			more();
		}
		relay.override(() => pour, { times: 1 });
		assertRefused(await session.call('getbased_lab_context'), /8 MiB/);
		await assertServesSample(session);
		assertBounded();
	});
});
