// What doctor says of Lens, ursalock and vault1984.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { setUp } from '../support/fixture.mjs';
import { LENS_KEY_FILE, startLens } from '../support/lens.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { startUrsalock } from '../support/ursalock.mjs';
import { startVault1984 } from '../support/vault1984.mjs';

// The exit code, and the checks of that name as lines of "status: message".
async function doctor(sandbox, name, env) {
	const { status, stdout } = await sandbox.run(['doctor', '--json'], { env });
	const checks = JSON.parse(stdout).checks.filter((check) => check.name === name);
	return `${status} ${checks.map((check) => `${check.status}: ${check.message}`).join('\n')}`;
}

test('Lens is checked only once it is set up, and never decides the exit code', async (t) => {
	const { sandbox } = await setUp(t);
	const lens = await startLens(t);
	const check = () => doctor(sandbox, 'lens', { LENS_URL: lens.url });
	assert.equal(await doctor(sandbox, 'lens'), '0 ');
	assert.match(await check(), /^0 fail: .*no key file/);
	sandbox.write(LENS_KEY_FILE, 'stale');
	assert.match(await check(), /^0 fail: Lens rejected the key/);
	sandbox.write(LENS_KEY_FILE, lens.key);
	assert.match(await check(), /^0 ok: .*accepts the key in \S+api_key$/);
	lens.override({ status: 404, json: { detail: 'Not Found' } });
	assert.match(await check(), /^0 warn: .*older Lens/);
});

test('ursalock alone is the main job', async (t) => {
	const server = await startUrsalock(t);
	const check = (env) => doctor(new Sandbox(t, server.env), 'ursalock', env);
	await server.collection('notes').create('a note');
	assert.match(await check(), /^0 ok: .*\nok: the keys open 1 of/);
	server.store.add({ data: 'damaged' });
	assert.match(await check(), /^0 ok: .*\nwarn: the keys open 1 of the newest 2/);
	assert.match(await check({ URSALOCK_API_KEY: undefined }), /^1 fail: URSALOCK_API_KEY is not/);
});

test('vault1984 is checked without reading an entry', async (t) => {
	const server = await startVault1984(t);
	const check = (env) => doctor(new Sandbox(t, server.env), 'vault1984', env);
	assert.match(await check(), /^0 ok: /);
	assert.match(await check({ VAULT1984_TOKEN: 'short' }), /^1 fail: .*cut short/);
	assert.equal(server.requests.map(({ path }) => path).join(), '/api/search');
});
