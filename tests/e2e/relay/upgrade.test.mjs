// A data folder as schema version 1 left it. Every later version must open it whole, so the
// fixture is never made again. Its secrets are the constants below.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';

import { Gateway, pushed } from '../support/relay-gateway.mjs';
import { Owner } from '../support/relay-owner.mjs';

const OWNER = {
	id: 'A'.repeat(22),
	writeKey: Buffer.alloc(32, 1),
	token: '2'.repeat(64),
	key: Buffer.alloc(32, 3),
};
const KEY_FILE = `write-keys/${Buffer.from(OWNER.id, 'base64url').toString('hex')}`;
const fixture = (name) => readFileSync(new URL(`../fixtures/relay-v1/${name}`, import.meta.url));

test('a version 1 data folder keeps its profiles, their order, the token and the owner', async (t) => {
	const gateway = new Gateway(t);
	gateway.sandbox.write('data/relay.db', gunzipSync(fixture('relay.db.gz')));
	gateway.sandbox.write(`data/${KEY_FILE}`, fixture(KEY_FILE));
	const owner = new Owner(await gateway.start(), OWNER);
	const read = async (...args) =>
		(await gateway.sandbox.run(['call', 'getbased_lab_context', ...args], { env: owner.readerEnv }))
			.stdout;

	assert.match(await read(), /^Profile: partner\n.*\npushed first\n$/s);
	assert.match(await read('profile=child'), /\npushed second\n$/);
	await pushed(owner, 'pushed today', 'child');
	assert.match(await read('profile=child'), /\npushed today\n$/);
});
