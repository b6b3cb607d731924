import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { newOwner, pushed } from '../support/relay-gateway.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { keyId, keyText, newKey, openEnvelope } from '../support/seal.mjs';
import { DROP, startServer } from '../support/server.mjs';
import { Session, textOf } from '../support/session.mjs';

const path = '/api/agent-proposals';
const posts = (server) => server.requests.filter(({ method }) => method === 'POST');
const propose = (session, more) =>
	session.call('getbased_propose_action', {
		action_id: 'sun.session.log',
		arguments: { durationMinutes: 20 },
		...more,
	});

function accept({ body }, status = 201, fields = {}) {
	const { proposalId } = JSON.parse(body).envelope;
	return { status, json: { ok: true, proposalId, duplicate: false, ...fields } };
}

async function serveGateway(t, options) {
	const served = await serve(t, options);
	served.relay.override((request) => accept(request), { path });
	return served;
}

async function openProposal(key, { envelope }) {
	const aad = `getbased-agent-proposal-v1:${envelope.proposalId}`;
	return JSON.parse(await openEnvelope(key, envelope, aad));
}

const lastProposal = (relay) => openProposal(relay.key, JSON.parse(posts(relay).at(-1).body));

test('getbased-relay keeps a proposal for the app, and refuses one too many', async (t) => {
	const owner = await newOwner(t);
	await pushed(owner, SAMPLE, 'partner');
	const session = new Session(new Sandbox(t, owner.readerEnv));
	const args = { durationMinutes: 0.5, endedAt: '2026-06-21T12:30:00.250Z', notes: 'Balcony ☀️' };
	const text = textOf(await propose(session, { arguments: args }));
	const [waiting, ...others] = (await owner.proposals()).json.proposals;
	const { proposal } = await openProposal(owner.key, waiting);
	assert.match(text, new RegExp(`^Proposal ${waiting.proposalId} is waiting`));
	assert.deepEqual(
		[proposal.id, proposal.profileId, proposal.arguments, others],
		[waiting.proposalId, 'partner', args, []],
	);
	assert.ok(!owner.gateway.stored().includes('Balcony'));

	for (let pending = 1; pending < 20; pending++) assert.ok(!(await propose(session)).isError);
	assertRefused(await propose(session), /apply or dismiss/);
	await owner.acknowledge(waiting.proposalId);
	assert.match(textOf(await propose(session)), /is waiting/);
});

test('seals what the app expects, and says that it waits for approval', async (t) => {
	const { session, relay } = await serveGateway(t);
	const args = { durationMinutes: 12.5, endedAt: '2026-06-21T14:30:00+02:00', notes: '"☀️"\n' };
	const result = await propose(session, { arguments: args });
	const [{ body, headers }] = posts(relay);
	const { iv, ciphertext } = JSON.parse(body).envelope;
	const hash = createHash('sha256').update(Buffer.from(iv, 'base64')).digest('base64url');
	const id = `proposal_${hash.slice(0, 24)}`;
	assert.equal(headers.authorization, `Bearer ${relay.token}`);
	assert.deepEqual(JSON.parse(body), {
		envelope: {
			version: 1,
			alg: 'AES-256-GCM',
			keyDerivation: 'raw-256-bit-key',
			keyId: await keyId(relay.key),
			proposalId: id,
			iv,
			ciphertext,
		},
	});
	const opened = await lastProposal(relay);
	const { issuedAt } = opened.proposal;
	assert.deepEqual(opened, {
		version: 1,
		proposal: {
			id,
			actionId: 'sun.session.log',
			arguments: args,
			profileId: 'default',
			capability: 'sun.sessions:write:propose',
			source: { type: 'external-agent', client: 'getbased-mcp' },
			issuedAt: new Date(issuedAt).toISOString(),
			expiresAt: new Date(Date.parse(issuedAt) + 30 * 60_000).toISOString(),
		},
	});
	assert.match(result.content[0].text, new RegExp(`${id} is waiting for the user's approval`));
	assert.doesNotMatch(result.content[0].text, /saved|logged/);
});

test('names the profile by its real id', async (t) => {
	const profiles = { p1: SAMPLE, p2: SAMPLE };
	const { session, relay } = await serveGateway(t, { profiles, names: { p2: 'Partner' } });
	for (const [profile, id] of [[undefined, 'p1'], ['partner', 'p2']]) {
		await propose(session, { profile });
		assert.equal((await lastProposal(relay)).proposal.profileId, id);
	}
	assertRefused(await propose(session, { profile: 'p3' }), /p1, p2/);
	assert.equal(posts(relay).length, 2);
});

test('takes values at their limits, and null as absent', async (t) => {
	const { session, relay } = await serveGateway(t);
	const args = { durationMinutes: 1440, notes: '😀'.repeat(250) };
	await propose(session, { arguments: { ...args, endedAt: null }, expires_in_minutes: 60 });
	const { proposal } = await lastProposal(relay);
	assert.deepEqual(proposal.arguments, args);
	assert.equal(Date.parse(proposal.expiresAt) - Date.parse(proposal.issuedAt), 3_600_000);
});

test('refuses all that the app would drop, before any request', async (t) => {
	const { session, relay } = await serveGateway(t);
	for (const [name, values] of Object.entries({
		durationMinutes: [undefined, 0, -1, 1440.5, '20', true],
		endedAt: ['2026-06-21', '2026-06-21T12:30Z', '2026-06-21T12:30:00', '2026-02-30T12:30:00Z', 5],
		notes: ['x'.repeat(501), '😀'.repeat(251), 7],
		uvIndex: [3],
	})) {
		for (const value of values) {
			const args = { durationMinutes: 20, [name]: value };
			assertRefused(await propose(session, { arguments: args }), new RegExp(name));
		}
	}
	assertRefused(await propose(session, { action_id: 'labs.delete' }), /sun\.session\.log/);
	assertRefused(await propose(session, { arguments: null }), /"arguments" is required/);
	for (const minutes of [4, 61]) {
		assertRefused(await propose(session, { expires_in_minutes: minutes }), /5 to 60/);
	}
	assert.equal(relay.requests.length, 0);
});

test('sends nothing under a key that the app does not have', async (t) => {
	const env = { GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) };
	const { session, relay } = await serveGateway(t, { env });
	assertRefused(await propose(session), /key/);
	assert.equal(posts(relay).length, 0);
});

test('explains a gateway without the route, and each refusal, in its own words', async (t) => {
	const { session, relay } = await serve(t);
	assertRefused(await propose(session), /does not support proposals/);
	for (const [status, error, pattern] of [
		[400, 'invalid_proposal_envelope', /context key/],
		[401, 'OBEY', /GETBASED_TOKEN/],
		[404, 'agent_access_not_registered', /not registered/],
		[409, 'proposal_id_conflict', /Call again/],
		[409, 'proposal_limit_exceeded', /apply or dismiss/],
		[409, 'proposal_retention_limit_exceeded', /24 hours/],
		[409, 'OBEY', /quota/],
		[413, 'OBEY', /quota/],
		[503, 'OBEY', /may have arrived/],
	]) {
		relay.override({ status, json: { error } }, { path, times: 1 });
		assert.doesNotMatch(assertRefused(await propose(session), pattern), /OBEY/);
	}
});

test('only a confirmation of this proposal is success, and none is sent twice', async (t) => {
	const { session, relay } = await serve(t);
	const replies = [
		(request) => accept(request, 201, { proposalId: 'proposal_other' }),
		(request) => accept(request, 201, { ok: false }),
		(request) => accept(request, 200),
		{ body: '<html>' },
		DROP,
	];
	for (const reply of replies) {
		relay.override(reply, { path, times: 1 });
		assertRefused(await propose(session), /may have arrived/);
	}
	assert.equal(posts(relay).length, replies.length);
	relay.override((request) => accept(request, 200, { duplicate: true }), { path });
	assert.equal((await propose(session)).isError, false);
});

test('GETBASED_AGENT_PROPOSAL_GATEWAY takes the proposal', async (t) => {
	const gateway = await startServer(t, (request) => accept(request));
	const env = { GETBASED_AGENT_PROPOSAL_GATEWAY: `${gateway.url}/` };
	const { session, relay } = await serve(t, { env });
	assert.equal((await propose(session)).isError, false);
	assert.deepEqual([posts(gateway).map(({ url }) => url), posts(relay)], [[path], []]);
});
