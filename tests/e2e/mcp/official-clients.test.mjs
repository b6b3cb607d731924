// Every revision, through the clients that real agents are built on.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { connectClient, connectSdk } from '../support/clients.mjs';
import { assertNoSecret, assertRefused, setUp } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { keyText, newKey } from '../support/seal.mjs';
import { HANG } from '../support/server.mjs';
import { LEGACY, REVISIONS, textOf } from '../support/session.mjs';

const TOOLS = ['getbased_lab_context', 'getbased_section', 'getbased_list_profiles'];
const CLIENTS = [
	{
		name: '@modelcontextprotocol/client',
		connect: connectClient,
		revisions: REVISIONS,
		callWith: (client, call, options) => client.callTool(call, options),
	},
	{
		name: '@modelcontextprotocol/sdk',
		connect: connectSdk,
		revisions: LEGACY,
		callWith: (client, call, options) => client.callTool(call, undefined, options),
	},
];

for (const { name, connect, revisions, callWith } of CLIENTS) {
	describe(name, () => {
		for (const revision of revisions) {
			test(`${revision}: reads the sample from a relay that holds only ciphertext`, async (t) => {
				const { relay, sandbox } = await setUp(t);
				const client = await connect(sandbox, { revision });
				assert.equal(client.getServerVersion().name, 'getbased');
				if (connect === connectClient) {
					assert.equal(client.getNegotiatedProtocolVersion(), revision);
				}

				const listed = (await client.listTools()).tools.map((tool) => tool.name);
				assert.deepEqual(
					TOOLS.filter((tool) => !listed.includes(tool)),
					[],
				);
				assert.equal(relay.connections, 0);

				const result = await client.callTool({ name: 'getbased_lab_context' });
				assert.ok(!result.isError, textOf(result));
				assert.ok(textOf(result).includes(SAMPLE.trimEnd()));
				assert.doesNotMatch(relay.contexts.get('default'), /Ferritin/);
			});

			test(`${revision}: a wrong key gives an error and no data`, async (t) => {
				const env = { GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) };
				const { relay, sandbox } = await setUp(t, { env });
				const client = await connect(sandbox, { revision });
				const result = await client.callTool({ name: 'getbased_lab_context' });
				assertNoSecret(assertRefused(result, /GETBASED_AGENT_CONTEXT_KEY/), relay);
			});
		}

		test('an aborted call stops its fetch, and the next call works', async (t) => {
			const { relay, sandbox } = await setUp(t);
			const client = await connect(sandbox);
			const call = { name: 'getbased_section', arguments: { section: 'iron' } };
			const abort = new AbortController();

			relay.override(HANG, { times: 1 });
			const aborted = callWith(client, call, { signal: abort.signal });
			const fetch = await relay.received();
			abort.abort();
			await assert.rejects(aborted);
			await relay.until(() => fetch.closed, 'the fetch to stop');
			assert.match(textOf(await client.callTool(call)), /- Ferritin: /);
		});

		test('an unknown tool is a protocol error', async (t) => {
			const client = await connect((await setUp(t)).sandbox);
			await assert.rejects(client.callTool({ name: 'no_such_tool' }), { code: -32602 });
		});
	});
}
