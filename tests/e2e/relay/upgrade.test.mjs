// Data folders as version 1 left them. Every later version must open them whole, so the
// fixtures are never made again. Their secrets are the constants below.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';

import { RELAY } from '../support/paths.mjs';
import { Gateway, pushed } from '../support/relay-gateway.mjs';
import { Owner } from '../support/relay-owner.mjs';
import { PERSONAL_FOLDER, listening } from '../support/relay-personal.mjs';
import { Sandbox } from '../support/sandbox.mjs';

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

test("a version 1 personal relay's folder keeps its token and its summary", async (t) => {
	const sandbox = new Sandbox(t);
	const folder = new URL('../fixtures/personal-relay-v1/', import.meta.url);
	sandbox.write(`${PERSONAL_FOLDER}/relay.db`, gunzipSync(readFileSync(new URL('relay.db.gz', folder))));
	for (const name of ['port', 'tokens']) cpSync(new URL(name, folder), sandbox.path(`${PERSONAL_FOLDER}/${name}`), { recursive: true });
	const owner = new Owner(await listening(sandbox.start(RELAY, ['personal', '--port', '0'], { stopSignal: 'SIGTERM' })), OWNER);
	assert.match((await sandbox.run(['call', 'getbased_lab_context'], { env: owner.readerEnv })).stdout, /Ferritin: 41/);
});
