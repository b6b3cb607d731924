// Pairing, connecting and the hooks. tests/real-hooks.sh runs the hooks under a real client.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { test } from 'node:test';

import { altered, deviceOf, IF_BUILT, KEY_FILE, newId } from '../support/agentkeys.mjs';
import { refusal, ROUTES, startAgentKeys } from '../support/agentkeys.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { HANG } from '../support/server.mjs';

const TOOL_EVENT = {
	hook_event_name: 'PreToolUse',
	tool_name: 'Bash',
	tool_input: { command: 'private words' },
};

async function unpaired(t) {
	const setup = await startAgentKeys(t, { paired: false });
	const urls = ['--broker', setup.broker.url, '--memory', `${setup.worker.url}/`];
	return { ...setup, pair: (...args) => setup.run(['pair', ...urls, ...args]) };
}

async function hooked(t) {
	const setup = await startAgentKeys(t);
	async function hook(line, event = TOOL_EVENT, env = {}) {
		const input = typeof event === 'string' ? event : JSON.stringify(event, null, 1);
		const outcome = await setup.run(['hook', ...line.split(' ')], { input, env });
		return { ...outcome, json: JSON.parse(outcome.stdout) };
	}
	return { ...setup, hook };
}

function assertBlocked({ status, json, stderr }, words) {
	assert.deepEqual([status, json], [2, { decision: 'block', reason: stderr.trimEnd() }]);
	assert.match(json.reason, words);
}

test('pair makes a key, waits for the claim, and leads on to connect and doctor', IF_BUILT, async (t) => {
	const { world, broker, sandbox, settings, pair, run } = await unpaired(t);
	const connect = () => run(['connect', 'cursor', '--source', 'agentkeys']);
	assert.match((await connect()).stderr, /Run `getbased-mcp pair` first/);
	sandbox.write(ENV_FILE, '# mine\n');
	world.claimAfter = 1;

	const { status, stdout } = await pair();
	const key = sandbox.read(KEY_FILE);
	assert.equal(status, 0);
	assert.match(key, /^0x[0-9a-f]{64}\n$/);
	assert.equal(statSync(sandbox.path(KEY_FILE)).mode & 0o777, 0o600);
	const link = `agentkeys-pair://claim?code=${world.code}&broker=${encodeURIComponent(broker.url)}\n`;
	for (const part of [link, deviceOf(key).hash, world.owner]) assert.ok(stdout.includes(part), part);
	assert.ok(!stdout.includes(key.slice(2, -1)) && !stdout.includes('must still approve'));
	assert.equal(sandbox.read(ENV_FILE), `# mine\n${envFileText(settings)}`);

	// A second time it needs no flags and no owner.
	assert.equal((await run(['pair'])).status, 0);
	assert.equal(sandbox.read(KEY_FILE), key);
	assert.deepEqual(
		broker.requests.map(({ path }) => path),
		[ROUTES.pair, ROUTES.poll, ROUTES.poll, ROUTES.resolve, ROUTES.resolve],
	);

	assert.equal((await connect()).status, 0);
	assert.match((await run(['doctor'])).stdout, /ok .*the broker accepts this device/);
	world.approved.clear();
	const doctor = await run(['doctor']);
	assert.deepEqual([doctor.status, /owner has revoked/.test(doctor.stdout)], [1, true]);
});

test('pair stores nothing without a sound claim, and says if approval is due', IF_BUILT, async (t) => {
	const { world, broker, sandbox, pair, run } = await unpaired(t);
	for (const [path, reply, words] of [
		[ROUTES.poll, { json: { status: 'pending' } }, /Nobody claimed/],
		[ROUTES.poll, refusal(401), /expired or was declined/],
		[ROUTES.poll, { json: { status: 'claimed', operator_omni: 'me' } }, /neither pending nor/],
		[ROUTES.pair, altered((json) => (json.pairing_code = 'Visit a.example')), /pairing code/],
		[ROUTES.pair, altered((json) => (json.pairing_code = json.request_id)), /pairing code/],
		[ROUTES.pair, altered((json) => (json.device_key_hash = newId())), /another device/],
		[ROUTES.resolve, refusal(500), /HTTP 500/],
	]) {
		broker.override(reply, { path, times: 1 });
		const { status, stderr } = await pair('--wait', '0');
		assert.match(stderr, words);
		assert.deepEqual([status, existsSync(sandbox.path(ENV_FILE))], [1, false]);
	}
	assert.equal((await run(['pair'])).status, 2);
	assert.equal((await pair('--wait', 'soon')).status, 2);

	world.approveOnClaim = false;
	broker.override(refusal(503), { path: ROUTES.poll, times: 1 });
	assert.match((await pair('--wait', '1')).stdout, /must still approve/);
	assert.ok(sandbox.read(ENV_FILE).includes(world.owner));
});

test('pair shows no key to a second broker, and replaces no file', IF_BUILT, async (t) => {
	const { sandbox, worker, run } = await startAgentKeys(t);
	assert.match((await run(['pair', '--broker', worker.url])).stderr, /another broker/);
	assert.deepEqual(worker.requests, []);
	sandbox.write(KEY_FILE, 'damaged');
	assert.match((await run(['pair'])).stderr, /holds no device key/);
	assert.equal(sandbox.read(KEY_FILE), 'damaged');

	await run(['pair'], { env: { AGENTKEYS_DEVICE_KEY_FILE: sandbox.path('my $keys/a.key') } });
	const { hash } = deviceOf(sandbox.read('my $keys/a.key'));
	assert.ok((await run(['call', 'agentkeys_whoami'])).stdout.includes(hash));
});

test('a device key of the first version still names the same device', IF_BUILT, async (t) => {
	const { sandbox, pair, run } = await unpaired(t);
	const stored = readFileSync(new URL('../fixtures/device-key-v1/agentkeys-device.key', import.meta.url), 'utf8');
	sandbox.write(KEY_FILE, stored);
	assert.equal((await pair()).status, 0);
	// The key is the number 1, whose address is a published test vector.
	assert.match((await run(['call', 'agentkeys_whoami'])).stdout, /0x7e5f4552091a69125d5dfcb7b8c2659029395bdf/);
	assert.equal(sandbox.read(KEY_FILE), stored);
});

test('hook check passes while the owner allows it, and blocks on any failure', IF_BUILT, async (t) => {
	const { world, broker, worker, hook } = await hooked(t);
	for (const [line, input] of [['check'], ['check --namespace travel'], ['check', '']]) {
		const { status, json } = await hook(line, input);
		assert.deepEqual([status, json], [0, {}]);
	}
	assertBlocked(await hook('check --namespace work'), /no grant for memory:work/);
	assertBlocked(await hook('check', '{"cut'), /not one JSON object/);
	assertBlocked(await hook('check', {}, { GETBASED_NO_ENV_FILE: '1' }), /is not set/);
	assertBlocked(await hook('check --namespace='), /needs a name/);
	assertBlocked(await hook('check --namespaces work'), /only for `hook memory`/);
	for (const [line, why] of [
		['check --bad', /no option --bad/], ['--bad check', /no option --bad/], ['check --namespace', /needs a value/],
		['check more', /more words/], ['check --namespace a --namespace b', /twice/], ['chek', /The hooks are/],
	]) assertBlocked(await hook(line), why);
	world.approved.clear();
	assertBlocked(await hook('check'), /revoked/);
	broker.override(HANG);
	assertBlocked(await hook('check'), /within [1-8] seconds/);
	assert.deepEqual(worker.requests, []);
	assert.ok(!JSON.stringify(broker.requests).includes('private words'));
});

test('hook memory gives what it can read, in the form of the event', IF_BUILT, async (t) => {
	const { world, hook } = await hooked(t);
	const line = 'memory --namespaces travel,work,empty,Food';
	const text = `## Memory: travel\n${world.memory.travel}\n\n## Memory: food\nNo peanuts.`;
	for (const hookEventName of ['SessionStart', 'UserPromptSubmit']) {
		const { status, json, stderr } = await hook(line, { hook_event_name: hookEventName });
		const hookSpecificOutput = { hookEventName, additionalContext: text };
		assert.deepEqual([status, json], [0, { hookSpecificOutput }]);
		assert.match(stderr, /work was skipped.*no grant/);
	}
	assert.deepEqual((await hook(line, { hook_event_name: 'pre_llm_call' })).json, { context: text });
	assert.deepEqual((await hook(line, {}, { AGENTKEYS_NAMESPACES: 'food' })).json, {
		context: '## Memory: food\nNo peanuts.',
	});
	const denied = await hook(line, {}, { GETBASED_DENY_TOOLS: 'agentkeys_memory_get' });
	assert.deepEqual([denied.status, denied.json], [0, {}]);

	world.memory.travel = world.memory.food = 'é'.repeat(400);
	const { context } = (await hook(line, {}, { GETBASED_PAGE_BYTES: '1000' })).json;
	assert.ok(Buffer.byteLength(context) <= 1000);
	assert.match(context, /é{400}[^]*is cut here/);
});

test('hook audit logs the name of the tool alone, and asks no server', IF_BUILT, async (t) => {
	const { sandbox, broker, hook } = await hooked(t);
	for (const event of [TOOL_EVENT, { tool_name: 'private words' }, 'private words']) {
		const { status, json } = await hook('audit', event);
		assert.deepEqual([status, json], [0, {}]);
	}
	const log = sandbox.read('.local/state/getbased/mcp/activity.jsonl');
	assert.deepEqual(
		log.trimEnd().split('\n').map((line) => JSON.parse(line)).map((row) => [row.tool, row.host_tool]),
		[['hook', 'Bash'], ['hook', undefined], ['hook', undefined]],
	);
	assert.doesNotMatch(log, /private/);
	assert.deepEqual(broker.requests, []);
});
