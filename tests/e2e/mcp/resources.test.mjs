// What a client is offered besides tools: resources, prompts, completion and instructions.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { serve, setUp } from '../support/fixture.mjs';
import { contextOf, labs } from '../support/labs.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { MODERN, REVISIONS, withRevision } from '../support/session.mjs';

const SECTION = 'getbased://profile/{id}/section/{name}';
const profiles = { default: SAMPLE, partner: contextOf([labs('- Zinc: 9 g (status: low)')]) };
const open = async (t, env) => {
	const { sandbox, relay } = await setUp(t, { profiles, env });
	return { client: await connectClient(sandbox), relay };
};

describe('resources', () => {
	test('are listed without the network', async (t) => {
		const { client, relay } = await open(t);
		const { resources } = await client.listResources();
		const { resourceTemplates } = await client.listResourceTemplates();
		assert.deepEqual(resources.map(({ uri }) => uri), ['getbased://context']);
		assert.deepEqual(resourceTemplates.map(({ uriTemplate }) => uriTemplate), [
			'getbased://profile/{id}/context',
			SECTION,
		]);
		assert.equal(relay.connections, 0);
	});

	test('give a context or a section of the profile that they name', async (t) => {
		const { client } = await open(t);
		const read = async (uri) => (await client.readResource({ uri })).contents[0].text;
		assert.ok((await read('getbased://context')).includes(SAMPLE));
		assert.ok((await read('getbased://profile/partner/context')).includes(profiles.partner));
		assert.match(await read('getbased://profile/default/section/love%20life'), /^\[loveLife\]/);
		await assert.rejects(read('getbased://profile/nobody/context'), /default, partner/);
		await assert.rejects(read('getbased://profile/partner/section/diet'), /panel/);
		await assert.rejects(read('getbased://other'), /no such resource/);
	});

	test('are paged by their address', async (t) => {
		const { client } = await open(t, { GETBASED_PAGE_BYTES: '5000' });
		const read = async (uri) => (await client.readResource({ uri })).contents[0].text;
		assert.match(await read('getbased://context'), /\?page=2 after its address/);
		assert.match(await read('getbased://context?page=2'), /\[Page 2 of/);
	});
});

test('prompts name tools that exist, pass their arguments on, and fetch nothing', async (t) => {
	const { client, relay } = await open(t);
	const tools = (await client.listTools()).tools.map(({ name }) => name);
	const given = {
		review_labs: {},
		explain_marker: { marker: 'vit "d"' },
		prepare_doctor_visit: { concern: 'fatigue', profile: 'partner' },
	};
	const { prompts } = await client.listPrompts();
	assert.deepEqual(prompts.map(({ name }) => name), Object.keys(given));
	for (const [name, args] of Object.entries(given)) {
		const { text } = (await client.getPrompt({ name, arguments: args })).messages[0].content;
		assert.match(text, /getbased_markers/);
		for (const tool of text.match(/getbased_\w+/g)) assert.ok(tools.includes(tool), tool);
		for (const value of Object.values(args)) assert.ok(text.includes(JSON.stringify(value)), text);
	}
	await assert.rejects(client.getPrompt({ name: 'explain_marker' }), /"marker" is required/);
	assert.equal(relay.connections, 0);
});

test('profiles, sections and markers are completed', async (t) => {
	const { client } = await open(t);
	const prompt = { type: 'ref/prompt', name: 'explain_marker' };
	const template = { type: 'ref/resource', uri: SECTION };
	const complete = async (ref, name, value, known = {}) => {
		const params = { ref, argument: { name, value }, context: { arguments: known } };
		return (await client.complete(params)).completion.values;
	};
	assert.deepEqual(await complete(prompt, 'marker', 'ferr'), ['Ferritin', 'Transferrin Sat.']);
	assert.deepEqual(await complete(prompt, 'marker', 'creat'), ['Creatinine']);
	assert.deepEqual(await complete(prompt, 'marker', '', { profile: 'partner' }), ['Zinc']);
	assert.deepEqual(await complete(template, 'name', 'lip'), ['lipids']);
	assert.deepEqual(await complete(template, 'name', 'pan', { id: 'partner' }), ['panel']);
	assert.deepEqual(await complete(template, 'id', 'p'), ['partner']);
	assert.deepEqual(await complete(prompt, 'profile', ''), ['default', 'partner']);
});

test('the instructions are short and steer to the narrow tools', async (t) => {
	const { session } = await serve(t);
	const { instructions } = await session.initialize();
	assert.ok(instructions.length < 1000, `${instructions.length} characters`);
	assert.match(instructions, /getbased_markers.*getbased_search.*getbased_lab_context/);
});

for (const revision of REVISIONS) {
	for (const [count, limit, env] of [[11, 10_000], [16, 12_000, { LENS_PORT: '1' }]]) {
		test(`tools/list has ${count} tools in under ${limit} bytes in ${revision}`, async (t) => {
			const { session } = await serve(t, { env });
			if (revision !== MODERN) await session.initialize(revision);
			const reply = await session.request('tools/list', revision === MODERN ? withRevision() : {});
			assert.equal(reply.result.tools.length, count);
			assert.ok(Buffer.byteLength(JSON.stringify(reply)) < limit, `${Buffer.byteLength(JSON.stringify(reply))} bytes`);
		});
	}
}
