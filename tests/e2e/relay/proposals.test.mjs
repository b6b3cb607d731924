// getbased-relay's /api/agent-proposals. Their expiry is in tests/unit/test_relay_api.c.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, test } from 'node:test';

import {
	assertRefusal,
	assertReply,
	newOwner,
	pushed,
	startGateway,
} from '../support/relay-gateway.mjs';
import { newKey } from '../support/seal.mjs';

const gateway = await startGateway({ after });

async function registeredOwner() {
	const owner = await gateway.addOwner();
	await pushed(owner);
	return owner;
}

async function proposed(owner, plaintext) {
	const envelope = await owner.proposal(plaintext);
	const { proposalId } = envelope;
	assertReply(await owner.propose(envelope), 201, { ok: true, proposalId, duplicate: false });
	return envelope;
}

test('proposals wait in order until they are acknowledged, and move updatedAt', async () => {
	const owner = await registeredOwner();
	const envelopes = [await proposed(owner), await proposed(owner), await proposed(owner)];
	const { proposals } = (await owner.proposals()).json;
	assert.deepEqual(
		proposals,
		envelopes.map((envelope, i) => ({
			proposalId: envelope.proposalId,
			envelope,
			createdAt: new Date(proposals[i].createdAt).toISOString(),
		})),
	);
	assert.equal((await owner.read()).json.updatedAt, proposals[2].createdAt);

	for (const deleted of [true, false]) {
		assertReply(await owner.acknowledge(envelopes[0].proposalId), 200, { ok: true, deleted });
	}
	assertReply(await owner.proposals(), 200, { proposals: proposals.slice(1) });
});

test('an id seen before is a duplicate or a conflict, acknowledged or not', async () => {
	const owner = await registeredOwner();
	const envelope = await proposed(owner);
	const { proposalId } = envelope;
	const reordered = Object.fromEntries(Object.entries(envelope).reverse());
	const other = await owner.proposal('other', Buffer.from(envelope.iv, 'base64'));
	for (const pending of [1, 0]) {
		assertReply(await owner.propose(reordered), 200, { ok: true, proposalId, duplicate: true });
		assertRefusal(await owner.propose(other), 409, 'proposal_id_conflict');
		assert.equal((await owner.proposals()).json.proposals.length, pending);
		await owner.acknowledge(proposalId);
	}
});

test("anything but an exact envelope under one of the owner's keys is refused", async () => {
	const owner = await registeredOwner();
	const envelope = await owner.proposal();
	const changes = [
		...Object.keys(envelope).map((key) => ({ [key]: undefined })),
		{ version: 2 },
		{ alg: 'none' },
		{ note: 'plaintext' },
		{ iv: randomBytes(12).toString('base64') },
		{ proposalId: `${envelope.proposalId}A` },
		{ ciphertext: '!'.repeat(24) },
		{ ciphertext: randomBytes(16).toString('base64') },
		{ ciphertext: randomBytes((64 << 10) + 1).toString('base64') },
	];
	const bodies = [
		{},
		{ envelope, note: 'plaintext' },
		{ envelope: await owner.but({ key: newKey() }).proposal() },
		...changes.map((change) => ({ envelope: { ...envelope, ...change } })),
	];
	for (const body of bodies) {
		assertRefusal(
			await owner.send('POST', '/api/agent-proposals', body),
			400,
			'invalid_proposal_envelope',
		);
	}
	assertRefusal(await owner.send('POST', '/api/agent-proposals', '{'), 400, 'Invalid JSON');
	assertRefusal(await owner.propose('x'.repeat(1 << 20)), 413, 'Payload too large');
	assertReply(await owner.proposals(), 200, { proposals: [] });
	for (const size of [1, (64 << 10) - 16]) await proposed(owner, 'x'.repeat(size));
});

test('proposals belong to their token, and go when it is revoked', async () => {
	const owner = await registeredOwner();
	const second = owner.withNewToken();
	await pushed(second);
	const envelope = await proposed(owner);
	assertReply(await second.proposals(), 200, { proposals: [] });
	assertReply(await second.acknowledge(envelope.proposalId), 200, { ok: true, deleted: false });

	await owner.revoke();
	for (const reply of [
		owner.propose(envelope),
		owner.proposals(),
		owner.acknowledge(envelope.proposalId),
	]) {
		assertRefusal(await reply, 404, 'agent_access_not_registered');
	}
	await pushed(owner);
	assertReply(await owner.proposals(), 200, { proposals: [] });
});

test('a token has 20 pending proposals, and 256 with the acknowledged ones', async () => {
	const owner = await registeredOwner();
	const pending = [];
	while (pending.length < 20) pending.push(await proposed(owner));
	assertRefusal(await owner.propose(await owner.proposal()), 409, 'proposal_limit_exceeded');
	for (let kept = 20; kept < 256; kept++) {
		await owner.acknowledge(pending.shift().proposalId);
		pending.push(await proposed(owner));
	}
	await owner.acknowledge(pending.shift().proposalId);
	assertRefusal(
		await owner.propose(await owner.proposal()),
		409,
		'proposal_retention_limit_exceeded',
	);
});

test("pending proposals count against the owner's quota", async (t) => {
	const owner = await newOwner(t, { AGENT_CONTEXT_OWNER_QUOTA_BYTES: '2000' });
	const { context } = await pushed(owner);
	const text = 'x'.repeat(800);
	const first = await proposed(owner, text);
	const usage = { ownerBytes: context.length + JSON.stringify(first).length, quotaBytes: 2000 };
	assertRefusal(
		await owner.propose(await owner.proposal(text)),
		413,
		'owner_quota_exceeded',
		usage,
	);
	assertRefusal(await owner.push(text), 413, 'owner_quota_exceeded', usage);
	await owner.acknowledge(first.proposalId);
	await proposed(owner, text);
});
