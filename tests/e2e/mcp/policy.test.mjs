// Which tools may run, and how often.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertContextRefused, assertRefused, serve } from '../support/fixture.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';
import { textOf } from '../support/session.mjs';

const listed = async (session) =>
	(await session.result('tools/list')).tools.map(({ name }) => name);

test('denied tools are unlisted and refused, and so are the resources behind them', async (t) => {
	const { session, sandbox, relay } = await serve(t, {
		env: { GETBASED_DENY_TOOLS: 'Knowledge_*', LENS_PORT: '1' },
	});
	const before = await listed(session);
	assert.ok(before.includes('getbased_lab_context') && !before.includes('knowledge_stats'));

	sandbox.write(ENV_FILE, 'GETBASED_DENY_TOOLS=getbased_lab_context\n');
	assert.deepEqual(
		await listed(session),
		before.filter((name) => name !== 'getbased_lab_context'),
	);
	await assertContextRefused(session, /GETBASED_DENY_TOOLS/);
	assert.deepEqual((await session.result('resources/list')).resources, []);
	const { error } = await session.request('resources/read', { uri: 'getbased://context' });
	assert.match(error.message, /GETBASED_DENY_TOOLS/);
	assert.equal((await sandbox.run(['call', 'getbased_lab_context'])).status, 1);
	assert.equal(relay.requests.length, 0);
});

test('a denied tool takes the completion of its data with it', async (t) => {
	const { session, sandbox } = await serve(t);
	const ref = { type: 'ref/prompt', name: 'explain_marker' };
	const params = { ref, argument: { name: 'marker', value: 'ferritin' } };
	const offered = async () =>
		(await session.result('completion/complete', params)).completion.values;
	assert.deepEqual(await offered(), ['Ferritin']);
	sandbox.write(ENV_FILE, 'GETBASED_DENY_TOOLS=getbased_markers\n');
	assert.deepEqual(await offered(), []);
});

test('read-only leaves the tools that read, and the entry cannot lift it', async (t) => {
	const { session, sandbox, relay } = await serve(t, { env: { GETBASED_READ_ONLY: '0', LENS_PORT: '1' } });
	const before = await listed(session);
	sandbox.write(ENV_FILE, 'GETBASED_READ_ONLY=1\n');
	const after = await listed(session);
	assert.deepEqual(before.filter((name) => !after.includes(name)).sort(), [
		'getbased_propose_action',
		'knowledge_activate_library',
	]);

	const proposal = { action_id: 'sun.session.log', arguments: { durationMinutes: 5 } };
	assertRefused(await session.call('getbased_propose_action', proposal), /GETBASED_READ_ONLY/);
	assert.equal(relay.requests.length, 0);
});

test('the lower limit on calls holds across workers and resources, and gives the wait', async (t) => {
	const { session, sandbox, relay } = await serve(t, { env: { GETBASED_CALLS_PER_MINUTE: '50' } });
	sandbox.write(ENV_FILE, 'GETBASED_CALLS_PER_MINUTE=4\n');
	await session.result('resources/read', { uri: 'getbased://context' });
	const results = await Promise.all(
		Array.from({ length: 12 }, () => session.call('getbased_section')),
	);

	const refused = results.filter(({ isError }) => isError);
	assert.equal(refused.length, 9);
	for (const result of refused) {
		const wait = Number(/Wait (\d+) seconds/.exec(textOf(result))[1]);
		assert.ok(wait >= 1 && wait <= 60);
	}
	assert.equal(relay.requests.length, 4);
	assert.deepEqual(await session.result('ping'), {});
});
