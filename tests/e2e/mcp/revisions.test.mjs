// How each request's revision is chosen, and the shape of the answers in each.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertServesSample, serve } from '../support/fixture.mjs';
import { LEGACY, META, MODERN, REVISIONS } from '../support/session.mjs';
import { notification, request, textOf, withRevision } from '../support/session.mjs';

const MODERN_FIELDS = ['resultType', 'ttlMs', 'cacheScope', '_meta'];
const IRON = { name: 'getbased_section', arguments: { section: 'iron' } };

function assertLegacyShape(result) {
	assert.deepEqual(
		MODERN_FIELDS.filter((field) => field in result),
		[],
	);
}

function assertModernShape(result, { cacheable }) {
	assert.equal(result.resultType, 'complete');
	assert.equal(result._meta[`${META}serverInfo`].name, 'getbased');
	assert.match(result._meta[`${META}serverInfo`].version, /^\d+\.\d+\.\d+/);
	assert.equal(Number.isInteger(result.ttlMs) && result.ttlMs >= 0, cacheable);
	assert.equal(['public', 'private'].includes(result.cacheScope), cacheable);
}

function assertToolFields({ tools }, revision) {
	assert.ok(tools.length >= 3);
	for (const tool of tools) {
		assert.equal('annotations' in tool, revision >= '2025-03-26', `${tool.name} annotations`);
		assert.equal('title' in tool, revision >= '2025-06-18', `${tool.name} title`);
		assert.ok(revision >= '2025-06-18' || !('outputSchema' in tool));
	}
}

async function errorCode(session, method, params) {
	const response = await session.request(method, params);
	assert.ok(!('result' in response), `${method} succeeded`);
	assert.ok(response.error.message.length > 0);
	return response.error.code;
}

describe('with a handshake', () => {
	for (const revision of LEGACY) {
		test(`${revision} is echoed and kept`, async (t) => {
			const { session } = await serve(t);
			const opened = await session.initialize(revision);
			assert.equal(opened.protocolVersion, revision);
			assert.equal(opened.serverInfo.name, 'getbased');
			assert.deepEqual(opened.capabilities.tools, {});
			assertLegacyShape(opened);

			const list = await session.result('tools/list');
			assertLegacyShape(list);
			assertToolFields(list, revision);
			assert.ok(!('nextCursor' in list));
			assertLegacyShape(await session.result('tools/call', IRON));
			assert.deepEqual(await session.result('ping'), {});
			await assertServesSample(session);
		});

		test(`${revision} named by one request shapes that answer only`, async (t) => {
			const { session } = await serve(t);
			await session.initialize('2025-06-18');
			const list = await session.result('tools/list', withRevision({}, revision));
			assertLegacyShape(list);
			assertToolFields(list, revision);
			assertToolFields(await session.result('tools/list'), '2025-06-18');
		});
	}

	for (const asked of [MODERN, '2031-01-01', '1.0']) {
		test(`initialize with ${asked} is answered with 2025-11-25`, async (t) => {
			const { session } = await serve(t);
			assert.equal((await session.initialize(asked)).protocolVersion, '2025-11-25');
		});
	}

	test('a progress token does not make a request modern', async (t) => {
		const { session } = await serve(t);
		await session.initialize();
		assertLegacyShape(
			await session.result('tools/call', { ...IRON, _meta: { progressToken: 0 } }),
		);
	});

	test('what is not offered is an unknown method', async (t) => {
		const { session } = await serve(t);
		const { capabilities } = await session.initialize();
		assert.ok(!('logging' in capabilities) && !('tasks' in capabilities));
		for (const method of [
			'logging/setLevel',
			'resources/subscribe',
			'tasks/list',
			'TOOLS/LIST',
		]) {
			assert.equal(await errorCode(session, method, {}), -32601, method);
		}
	});
});

describe(MODERN, () => {
	test('server/discover lists all five revisions', async (t) => {
		const { session } = await serve(t);
		const result = await session.result('server/discover', withRevision());
		assertModernShape(result, { cacheable: true });
		assert.deepEqual(result.supportedVersions, REVISIONS);
		assert.deepEqual(result.capabilities.tools, {});
		assert.ok(!('serverInfo' in result));
	});

	test('tools are listed and called with no discovery first', async (t) => {
		const { session } = await serve(t);
		const list = await session.result('tools/list', withRevision());
		assertModernShape(list, { cacheable: true });
		assertToolFields(list, MODERN);

		const result = await session.result('tools/call', withRevision(IRON));
		assertModernShape(result, { cacheable: false });
		assert.match(textOf(result), /- Ferritin: /);
	});

	test('a failed call is a complete result too', async (t) => {
		const { relay, session } = await serve(t);
		relay.revoke();
		const result = await session.result('tools/call', withRevision(IRON));
		assertModernShape(result, { cacheable: false });
		assert.equal(result.isError, true);
	});

	test('an unknown revision is told which ones exist', async (t) => {
		const { session } = await serve(t);
		const { error } = await session.request('tools/list', withRevision({}, '2031-"01"'));
		assert.equal(error.code, -32022);
		assert.deepEqual(error.data, { supported: REVISIONS, requested: '2031-"01"' });
	});

	test('a bad _meta is invalid params', async (t) => {
		const { session } = await serve(t);
		for (const _meta of [
			{ [`${META}protocolVersion`]: 20260728 },
			{ [`${META}clientCapabilities`]: undefined },
			{ [`${META}clientCapabilities`]: [] },
		]) {
			assert.equal(await errorCode(session, 'tools/list', withRevision({ _meta })), -32602);
		}
	});

	test('removed methods are unknown', async (t) => {
		const { session } = await serve(t);
		for (const method of ['ping', 'logging/setLevel', 'resources/subscribe']) {
			assert.equal(await errorCode(session, method, withRevision()), -32601, method);
		}
	});

	test('subscriptions/listen is acknowledged and never answered', async (t) => {
		const { session } = await serve(t);
		const params = withRevision({ notifications: { toolsListChanged: true } });
		session.send(request('listen:0', 'subscriptions/listen', params));
		assert.deepEqual(await session.next(), {
			jsonrpc: '2.0',
			method: 'notifications/subscriptions/acknowledged',
			params: { notifications: {}, _meta: { [`${META}subscriptionId`]: 'listen:0' } },
		});
		await session.result('tools/list', withRevision());
		session.send(notification('notifications/cancelled', { requestId: 'listen:0' }));
		assert.deepEqual((await session.close()).unread, []);
	});
});

describe('both eras in one process', () => {
	test('a client may fall back to initialize after discovery', async (t) => {
		const { session } = await serve(t);
		await session.result('server/discover', withRevision());
		assert.equal((await session.initialize('2024-11-05')).protocolVersion, '2024-11-05');
		assertToolFields(await session.result('tools/list'), '2024-11-05');
		assertToolFields(await session.result('tools/list', withRevision()), MODERN);
		assertLegacyShape(await session.result('tools/list'));
	});

	test('with no handshake and no revision, a request is served as 2025-11-25', async (t) => {
		const { session } = await serve(t);
		const list = await session.result('tools/list');
		assertLegacyShape(list);
		assertToolFields(list, '2025-11-25');
	});

	test('server/discover needs a revision, before a handshake and after', async (t) => {
		const { session } = await serve(t);
		assert.equal(await errorCode(session, 'server/discover'), -32602);
		await session.initialize();
		assert.equal(await errorCode(session, 'server/discover'), -32602);
	});

	test('a malformed call is invalid params', async (t) => {
		const { relay, session } = await serve(t);
		const calls = [{}, { name: 7 }, { name: 'no_such_tool' }, { ...IRON, arguments: ['iron'] }];
		for (const call of calls) {
			assert.equal(await errorCode(session, 'tools/call', call), -32602);
			assert.equal(await errorCode(session, 'tools/call', withRevision(call)), -32602);
		}
		assert.equal(relay.requests.length, 0);
	});
});
