// Several people of one owner, each with a token and a key, on the real relay.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { pushed, startGateway } from '../support/relay-gateway.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, envFileText, Sandbox } from '../support/sandbox.mjs';
import { contextField, keyId, keyText, newKey, newToken, sealContext } from '../support/seal.mjs';
import { Session } from '../support/session.mjs';

const CONTEXT = 'getbased_lab_context';

function setupCode({ token, key, gateway }) {
	const payload = { version: 1, token, contextKey: keyText(key), gateway: gateway.url };
	return `gbsetup_v1_${Buffer.from(JSON.stringify(payload)).toString('base64url')}`;
}

// Alice, Bob and Carol have pushed, in that order, and nobody is connected.
async function family(t) {
	const owner = await (await startGateway(t, { AGENT_CONTEXT_MAX_TOKENS: '9' })).addOwner();
	const push = async (id, fields) => {
		const person = owner.but({ token: newToken(), key: newKey(), ...fields });
		await pushed(person, `Words of ${id}`, id);
		return person;
	};
	const sandbox = new Sandbox(t);
	const session = new Session(sandbox);
	const run = async (args, expected = 0) => {
		const { status, stdout, stderr } = await sandbox.run(args);
		assert.equal(status, expected, stdout + stderr);
		return stdout + stderr;
	};
	return {
		alice: await push('alice'),
		bob: await push('bob'),
		carol: await push('carol'),
		push,
		sandbox,
		session,
		run,
		connect: (person, status) => run(['connect', 'cursor', '--setup', setupCode(person)], status),
		whose: async (profile) => /Words of (\w+)/.exec(await session.text(CONTEXT, { profile }))[1],
	};
}

function assertHoldsNothingOf(text, ...people) {
	for (const { token, key } of people) {
		assert.ok(!text.includes(token) && !text.includes(key.toString('base64url')), text);
	}
}

test('a second setup adds to the first, which stays the default', async (t) => {
	const { alice, bob, connect, whose, session, sandbox, run } = await family(t);
	const said = (await connect(bob)) + (await connect(alice)) + (await run(['doctor']));
	assert.match(said, /alice is stored beside the others; bob stays the default/);
	assertHoldsNothingOf(said + sandbox.read('.cursor/mcp.json'), alice, bob);
	assert.deepEqual([await whose(), await whose('alice'), await whose('bob')], ['bob', 'alice', 'bob']);
	assert.match(sandbox.read(ENV_FILE), new RegExp(`^GETBASED_TOKEN=${bob.token}$`, 'm'));

	assert.match(
		await session.text('getbased_list_profiles'),
		/^alice .*\[can be opened\]\nbob .*\[can be opened\]\ncarol .*\[locked\]\n/,
	);
	assertRefused(await session.call(CONTEXT, { profile: 'carol' }), /key of its own/);
	const limited = new Session(sandbox, { env: { GETBASED_ALLOW_PROFILES: 'alice' } });
	assert.match(await limited.text(CONTEXT), /Words of alice/);
	assertRefused(await limited.call(CONTEXT, { profile: 'bob' }), /ALLOW_PROFILES/);
});

test('a new setup for a profile replaces its secrets, and keeps its place', async (t) => {
	const { alice, bob, push, connect, whose, sandbox } = await family(t);
	await connect(alice);
	await connect(bob);
	const newAlice = await push('alice');
	await connect(newAlice);
	const newBob = await push('bob', { token: bob.token });
	await connect(newBob);
	await connect(await push('bob', { key: newBob.key }));
	assertHoldsNothingOf(sandbox.read(ENV_FILE), alice, bob);
	assert.deepEqual([await whose(), await whose('bob')], ['alice', 'bob']);
});

test('a revoked token ends its profile alone, and nobody stands in for the default', async (t) => {
	const { alice, bob, carol, connect, whose, session, run } = await family(t);
	await connect(alice);
	await connect(bob);
	assert.equal((await alice.revoke(alice.signed({ profileId: 'alice' }))).json.deleted, true);
	for (const profile of [undefined, 'alice']) {
		const text = assertRefused(await session.call(CONTEXT, { profile }), /revoked/, /alone/);
		assert.doesNotMatch(text, /Words of/);
	}
	assert.match(await session.text('getbased_list_profiles'), /^alice .*\[locked\].*revoked/s);
	assert.match(await run(['doctor'], 1), /^ok .*bob decrypts.*^FAIL .*revoked/ms);
	await connect(carol);
	assert.deepEqual([await whose('bob'), await whose('carol')], ['bob', 'carol']);
	assertRefused(await session.call(CONTEXT), /revoked/);
});

test('a key that opens nothing is refused, and changes nothing', async (t) => {
	const { alice, bob, connect, sandbox } = await family(t);
	await connect(alice);
	const before = sandbox.read(ENV_FILE);
	assert.match(await connect(bob.but({ key: newKey() }), 1), /opens no profile/);
	assert.equal(sandbox.read(ENV_FILE), before);
});

test('one profile can be forgotten, the default too, and then all', async (t) => {
	const { alice, bob, carol, connect, whose, session, sandbox, run } = await family(t);
	const forget = (id, status) => run(['disconnect', '--forget', '--profile', id], status);
	for (const person of [alice, bob, carol]) await connect(person);
	assert.match(await forget('dave', 1), /alice, bob, carol/);
	await forget('bob');
	assert.deepEqual([await whose(), await whose('carol')], ['alice', 'carol']);
	await forget('alice');
	assertHoldsNothingOf(sandbox.read(ENV_FILE), alice, bob);
	assertRefused(await session.call(CONTEXT), /default profile was forgotten/);
	assert.equal(await whose('carol'), 'carol');
	await connect(bob);
	assert.equal(await whose(), 'bob');
	await run(['disconnect', 'cursor', '--forget']);
	assertHoldsNothingOf(sandbox.read(ENV_FILE), bob, carol);
});

test('an env file with one pair and no profile ids opens as it is', async (t) => {
	const { alice, bob, carol, push, connect, whose, sandbox } = await family(t);
	sandbox.write(ENV_FILE, envFileText(bob.readerEnv));
	assert.equal(await whose(), 'bob');
	assert.equal(sandbox.read(ENV_FILE), envFileText(bob.readerEnv));

	// One old key for two profiles.
	await push('bob', alice);
	sandbox.write(ENV_FILE, envFileText(alice.readerEnv));
	assert.deepEqual([await whose(), await whose('bob')], ['alice', 'bob']);
	await connect(carol);
	assert.deepEqual([await whose(), await whose('bob'), await whose('carol')], ['alice', 'bob', 'carol']);
});

// The stored form is spelt out, as every later version must open it.
test('an env file with several pairs opens as it was first written', async (t) => {
	const { bob, carol, whose, sandbox } = await family(t);
	const lines = [
		`GETBASED_TOKEN=${carol.token}`,
		`GETBASED_AGENT_CONTEXT_KEY=${keyText(carol.key)}`,
		`GETBASED_GATEWAY=${carol.gateway.url}`,
		`GETBASED_TOKEN_2=${bob.token}`,
		`GETBASED_AGENT_CONTEXT_KEY_2=${keyText(bob.key)}`,
		`GETBASED_GATEWAY_2=${bob.gateway.url}`,
		`GETBASED_KEY_PROFILES=${await keyId(carol.key)}:carol,${await keyId(bob.key)}:bob`,
	];
	sandbox.write(ENV_FILE, lines.join('\n'));
	assert.deepEqual([await whose(), await whose('bob')], ['carol', 'bob']);
});

test('an old key that has lost the default profile gives nobody else in its place', async (t) => {
	const { push, connect, session, whose } = await family(t);
	const first = await push('default');
	await push('bob', first);
	await connect(first);
	await push('default', { token: first.token });
	assertRefused(await session.call(CONTEXT), /Wrong key/);
	assert.equal(await whose('bob'), 'bob');
});

test("an older file's dead pair gives way to its own person, and to no other", async (t) => {
	const { alice, bob, push, connect, whose, session, sandbox } = await family(t);
	await alice.revoke();
	const newAlice = await push('alice');
	sandbox.write(ENV_FILE, envFileText(alice.readerEnv));
	await connect(bob);
	assertRefused(await session.call(CONTEXT), /revoked/);
	await connect(newAlice);
	assert.equal(await whose(), 'alice');
	assertHoldsNothingOf(sandbox.read(ENV_FILE), alice);
});

test('connect and doctor say how many marker lines of each profile were understood', async (t) => {
	const { alice, bob, connect, run } = await family(t);
	await pushed(alice, SAMPLE, 'alice');
	await pushed(bob, SAMPLE.replace(/^- Ferritin.*$/m, '- Ferritin ~ plenty'), 'bob');
	const [, all] = /alice: (\d\d+) of \1 marker lines understood\n/.exec(await connect(alice));
	await connect(bob);
	const warning = new RegExp(`^warn +markers +bob: ${all - 1} of ${all} marker lines`, 'm');
	assert.match(await run(['doctor']), warning);
});

test('each token goes to its own relay alone, in one request a call', async (t) => {
	const relays = [];
	for (const id of ['alice', 'bob']) {
		relays.push(await startRelay(t, { profiles: { [id]: `Words of ${id}` }, tls: false }));
	}
	const sandbox = new Sandbox(t);
	for (const relay of relays) {
		const code = setupCode({ ...relay, gateway: relay });
		assert.equal((await sandbox.run(['connect', 'cursor', '--setup', code])).status, 0);
	}
	const before = relays.map(({ requests }) => requests.length + 1);
	const session = new Session(sandbox);
	assert.match(await session.text(CONTEXT), /Words of alice/);
	assert.match(await session.text(CONTEXT, { profile: 'bob' }), /Words of bob/);
	assert.deepEqual(relays.map(({ requests }) => requests.length), before);

	const proposal = { action_id: 'sun.session.log', arguments: { durationMinutes: 9 }, profile: 'bob' };
	assertRefused(await session.call('getbased_propose_action', proposal), /relay does not take/);
	assert.equal(relays[1].requests.at(-1).method, 'POST');
	for (const { requests, token } of relays) {
		assert.ok(requests.every(({ headers }) => headers.authorization === `Bearer ${token}`));
	}
});

test("an old store's reply is read, and its plaintext refused", async (t) => {
	const { relay, session } = await serve(t);
	const contexts = { old: 'Words of old' };
	for (const id of ['bob', 'default']) {
		contexts[id] = contextField(await sealContext(relay.key, id, `Words of ${id}`));
	}
	relay.override({ json: { contexts, profiles: null, updatedAt: null } });
	assert.match(await session.text(CONTEXT), /Words of default/);
	assert.match(await session.text(CONTEXT, { profile: 'bob' }), /Words of bob/);
	assertRefused(await session.call(CONTEXT, { profile: 'old' }), /plaintext/);
	assertRefused(await session.call(CONTEXT, { profile: 'eve' }), /ids: old, bob, default/);
});
