// Calls of every kind at once, cancelled at every stage. tests/races.sh runs it under TSan.
import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { test } from 'node:test';

import { Random } from '../e2e/support/random.mjs';
import { ENV_FILE } from '../e2e/support/sandbox.mjs';
import { HANG } from '../e2e/support/server.mjs';
import { Session, notification, request } from '../e2e/support/session.mjs';
import { CALLS, isMiss, setUpAll } from './support/calls.mjs';

const ROUNDS = 40;
const AT_ONCE = 24;

const cancel = (requestId) => notification('notifications/cancelled', { requestId });

test('every call that is not cancelled gets one answer', async (t) => {
	const { relay, sandbox } = await setUpAll(t, { env: { GETBASED_CALLS_PER_MINUTE: '10000' } });
	const session = new Session(sandbox);
	const random = new Random(1);
	const cancelled = new Set();

	relay.override(({ query }, usual) => (query.get('profile') === 'silent' ? HANG : usual()));
	await session.initialize('2025-03-26');
	for (let round = 0; round < ROUNDS; round++) {
		const kinds = Array.from({ length: AT_ONCE }, () => random.pick(Object.values(CALLS)));
		const calls = kinds.map((kind, i) => request(`${round}.${i}`, ...kind));
		const silent = { name: 'getbased_section', arguments: { profile: 'silent' } };
		const batch = [request('a', ...CALLS.search), request('b', 'tools/call', silent)];

		renameSync(sandbox.write(`${ENV_FILE}.new`, `ROUND=${round}\n`), sandbox.path(ENV_FILE));
		session.send(batch);
		for (const call of calls) session.send(call);
		// Each answer sets off a cancellation, which finds its call queued, running or done.
		for (const [i, { id }] of calls.entries()) {
			if (cancelled.has(id)) continue;
			const { result } = await session.response(id);
			assert.equal(result.isError ?? false, isMiss(kinds[i]), JSON.stringify(result));
			const victim = i + random.integer(1, AT_ONCE);
			if (victim >= AT_ONCE) continue;
			cancelled.add(calls[victim].id);
			session.send(cancel(calls[victim].id));
		}
		session.send(cancel('b'));
	}

	const { status, unread } = await session.close();
	const batches = unread.filter(Array.isArray).map((batch) => batch.map(({ id }) => id));
	const late = unread.filter((message) => !Array.isArray(message)).map(({ id }) => id);
	assert.equal(status, 0);
	assert.deepEqual(batches, Array(ROUNDS).fill(['a']));
	assert.ok(late.every((id) => cancelled.delete(id)));
	t.diagnostic(`${cancelled.size} cancellations came in time, ${late.length} too late`);
});
