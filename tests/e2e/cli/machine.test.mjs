// Files that are not what they seem: a mount, a pipe, and another user's home folder.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { chownSync, readdirSync, statSync } from 'node:fs';
import { test } from 'node:test';

import { assertServesSample, setUp } from '../support/fixture.mjs';
import { MCP } from '../support/paths.mjs';
import { ENV_FILE, envFileText, Sandbox } from '../support/sandbox.mjs';
import { Session } from '../support/session.mjs';

const CONFIG = '{\n  "numStartups": 3\n}\n';
const cannotMount = spawnSync('unshare', ['-rm', 'true']).status !== 0;

// Runs a command with the file `outside` mounted on ~/.claude.json, as a container has it.
async function mounted(t, mountOptions) {
	const { relay } = await setUp(t);
	const sandbox = new Sandbox(t);
	sandbox.write(ENV_FILE, envFileText(relay.env));
	sandbox.write('outside', CONFIG);
	sandbox.write('.claude.json', '');
	const script = `mount -o ${mountOptions} outside .claude.json && exec "$@" claude-code`;
	const run = (command) => sandbox.exec('unshare', ['-rm', 'sh', '-c', script, 'sh', MCP, command]);
	return { sandbox, run };
}

const leftovers = (sandbox) => readdirSync(sandbox.home).filter((name) => name.includes('.new-'));

test('a mounted config is written in place, after its backup', { skip: cannotMount }, async (t) => {
	const { sandbox, run } = await mounted(t, 'bind');
	const backups = '.local/state/getbased/backups';

	assert.equal((await run('connect')).status, 0);
	assert.ok(JSON.parse(sandbox.read('outside')).mcpServers.getbased);
	const backup = readdirSync(sandbox.path(backups)).find((name) => name.endsWith('.backup'));
	assert.equal(sandbox.read(`${backups}/${backup}`), CONFIG);

	assert.equal((await run('disconnect')).status, 0);
	assert.equal(sandbox.read('outside'), CONFIG);
	assert.deepEqual(leftovers(sandbox), []);
});

test('a config that is mounted read-only is refused', { skip: cannotMount }, async (t) => {
	const { sandbox, run } = await mounted(t, 'bind,ro');
	const { status, stderr } = await run('connect');

	assert.equal(status, 1);
	assert.match(stderr, /\.claude\.json is read-only/);
	assert.equal(sandbox.read('outside'), CONFIG);
	assert.deepEqual(leftovers(sandbox), []);
});

test('a config that is a pipe is named, and stays one', async (t) => {
	const { relay } = await setUp(t);
	const sandbox = new Sandbox(t);
	sandbox.write(ENV_FILE, envFileText(relay.env));
	execFileSync('mkfifo', [sandbox.path('.claude.json')]);
	const { status, stderr } = await sandbox.run(['connect', 'claude-code']);

	assert.equal(status, 1);
	assert.match(stderr, /\.claude\.json is .* a pipe/);
	assert.ok(statSync(sandbox.path('.claude.json')).isFIFO());
});

test("root leaves no log in another user's home", { skip: process.getuid() !== 0 }, async (t) => {
	const { relay } = await setUp(t);
	const sandbox = new Sandbox(t, { ...relay.env, SUDO_UID: '1000' });
	chownSync(sandbox.home, 1000, 1000);

	await assertServesSample(new Session(sandbox));
	const call = await sandbox.run(['call', 'getbased_list_profiles']);
	assert.equal(call.status, 0);
	assert.match(call.stderr, /not being recorded.*sudo/);
	assert.match((await sandbox.run(['doctor'])).stdout, /^warn +log .*without sudo/m);
	assert.deepEqual(readdirSync(sandbox.home), []);
});
