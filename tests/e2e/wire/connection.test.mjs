// What lasts from one call to the next when the gateway has hung up, and how its JSON is read.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Authority } from '../support/authority.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, Sandbox } from '../support/sandbox.mjs';
import { Session } from '../support/session.mjs';

const IRON = ['getbased_section', { section: 'iron' }];

test('a call after the gateway has hung up resumes the TLS session', async (t) => {
	const relay = await startRelay(t);
	const session = new Session(new Sandbox(t, relay.env));
	const resumed = [];
	relay.override((_, usual) => (response) => {
		resumed.push(response.socket.isSessionReused());
		response.setHeader('Connection', 'close').end(JSON.stringify(usual().json));
	});
	for (let call = 0; call < 2; call++) assert.match(await session.text(...IRON), /Ferritin/);
	assert.deepEqual([resumed, relay.connections], [[false, true], 2]);
});

test('a TLS session is not resumed once its authority is no longer trusted', async (t) => {
	const relay = await startRelay(t);
	const { SSL_CERT_FILE, ...env } = relay.env;
	const sandbox = new Sandbox(t, { ...env, GETBASED_STACK_MANAGED: '1' });
	const session = new Session(sandbox);
	for (const name of ['SSL_CERT_FILE', 'GETBASED_EXTRA_CA_FILE']) {
		sandbox.write(ENV_FILE, `${name}=${SSL_CERT_FILE}\n`);
		await session.text(...IRON);
		relay.dropConnections();
		sandbox.write(ENV_FILE, `${name}=${new Authority().file}\n`);
		assertRefused(await session.call(...IRON), /could not be verified/);
	}
	assert.equal(relay.requests.length, 2);
});

test("half a surrogate pair in the relay's reply is mended, and lifts no other limit", async (t) => {
	const relay = await startRelay(t);
	const session = new Session(new Sandbox(t, relay.env));
	const callWith = (members) => {
		relay.override((_, usual) => ({
			body: JSON.stringify(usual().json).replace('{', `{"name":"\\ud83d",${members}`),
		}), { times: 1 });
		return session.call(...IRON);
	};
	assert.ok(!(await callWith('')).isError);
	assertRefused(await callWith('"profileId":"other",'), /same key twice/);
	assertRefused(await callWith(`"a":${'['.repeat(65)}${']'.repeat(65)},`), /nested too deeply/);
	assertRefused(await callWith(`"a":[${'0,'.repeat(100_000)}0],`), /too many values/);
});
