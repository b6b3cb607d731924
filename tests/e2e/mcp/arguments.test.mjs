// Arguments as clients and models really send them.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { textOf } from '../support/session.mjs';

const SESSION = { action_id: 'sun.session.log', arguments: { durationMinutes: 20 } };
const FILLERS = [
	'null', 'None', 'undefined', ' ', 'string', '<string>', 'YYYY-MM-DD', '0000-00-00',
	0, -1, false, [], [''], [null], {},
];

test("a client's own argument is passed over, and named in text and data", async (t) => {
	const { session } = await serve(t);
	const added = { wait_for_previous: true, task_progress: '- [x] look', toolCallId: 'x', reason: 'y' };
	const named = /Ignored.*"wait_for_previous", "task_progress", "toolCallId", "reason"\./;
	for (const tool of ['getbased_section', 'getbased_changes', 'getbased_list_profiles']) {
		assert.match(await session.text(tool, added), named);
	}
	const result = await session.call('getbased_markers', { query: 'ferritin', ...added });
	assert.match(textOf(result), named);
	assert.match(result.structuredContent.notes.join('\n'), named);
});

test('a near miss of a real name is an error, and nothing is sent', async (t) => {
	const { session, relay } = await serve(t);
	for (const [tool, names, rest] of [
		['getbased_section', 'sectoin Section sections section_name profile_id profileId profil prof pages'],
		['getbased_markers', 'q search_query staus'],
		['getbased_changes', 'form from_date dateTo'],
		['getbased_propose_action', 'profile_id notes expires expiresInMinutes', SESSION],
	]) {
		for (const name of names.split(' ')) {
			const result = await session.call(tool, { ...rest, [name]: 'x' });
			assertRefused(result, new RegExp(`has no argument "${name}"`));
		}
	}
	assert.equal(relay.requests.length, 0);
});

test('arguments inside a wrapper are an error, and nothing is sent', async (t) => {
	const { session, relay } = await serve(t);
	const meant = { section: 'iron', profile: 'bob' };
	for (const wrapped of [meant, JSON.stringify(meant), { name: 'x', arguments: meant }]) {
		for (const name of ['arguments', 'input', 'kwargs']) {
			const result = await session.call('getbased_section', { [name]: wrapped });
			assertRefused(result, new RegExp(`has no argument "${name}".*section.*top level`));
		}
	}
	assert.equal(relay.requests.length, 0);
	const others = { context: { user: 'x', profile: null }, note: '{ not JSON' };
	assert.match(await session.text('getbased_section', others), /Ignored.*"context", "note"/);
});

test('a near miss that holds only a filler is passed over', async (t) => {
	const { session } = await serve(t);
	assert.match(await session.text('getbased_section', { profile_id: '' }), /Ignored.*"profile_id"/);
});

test('"any" leaves a choice open, but is no number and no profile', async (t) => {
	const { session } = await serve(t);
	const plain = await session.call('getbased_markers', {});
	for (const word of ['any', 'All', '*']) {
		assert.deepEqual(await session.call('getbased_markers', { status: word }), plain);
		assertRefused(await session.call('getbased_markers', { page: word }), /whole number/);
		assertRefused(await session.call('getbased_markers', { profile: word }));
	}
	assert.deepEqual(await session.call('getbased_markers', { status: '-', page: 'default' }), plain);
});

test('a filler in any optional argument means absent', async (t) => {
	const { session } = await serve(t);
	const { tools } = await session.result('tools/list');
	for (const name of ['getbased_section', 'getbased_markers', 'getbased_changes']) {
		const optional = Object.keys(tools.find((tool) => tool.name === name).inputSchema.properties);
		const plain = await session.call(name, {});
		for (const filler of FILLERS) {
			const args = Object.fromEntries(optional.map((each) => [each, filler]));
			assert.deepEqual(await session.call(name, args), plain, JSON.stringify(args));
		}
	}
	const fillers = { arguments: { durationMinutes: 20, endedAt: '' }, expires_in_minutes: 0 };
	assertRefused(await session.call('getbased_propose_action', { ...SESSION, ...fillers }), /not take/);
});

test('a wrong value is no filler, and a required argument has none', async (t) => {
	const { session } = await serve(t);
	assertRefused(await session.call('getbased_markers', { status: 'hgih' }), /must be one of/);
	assertRefused(await session.call('getbased_section', { page: 'two' }), /whole number/);
	assert.ok(!(await session.call('getbased_search', { query: 'none' })).isError);
});

test("an unknown tool's error names the nearest listed one", async (t) => {
	const { session, sandbox } = await serve(t, { env: { GETBASED_DENY_TOOLS: 'getbased_timeline' } });
	const nearest = async (name) =>
		/The nearest is (\w+)\./.exec((await session.request('tools/call', { name })).error.message)?.[1];
	for (const [name, meant] of [
		['getbased_wearable_series', 'getbased_wearables_series'],
		['getbased_marker_history', 'getbased_markers'],
		['getbasedOverview', 'getbased_overview'],
		['getbased_timelines', undefined],
		['getbased_navigate', undefined],
	]) {
		assert.equal(await nearest(name), meant);
	}
	assert.match((await sandbox.run(['call', 'markers'])).stderr, /The nearest is getbased_markers\./);
});
