// Two commands at once, a command that is killed, and a client that saves at the wrong moment.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';

import { CLIENTS, filesOf, newUser, setupCode } from '../support/configs.mjs';
import { MCP, ROOT } from '../support/paths.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';
import { createGate } from '../support/server.mjs';

const relayOf = (t, id) => startRelay(t, { profiles: { [id]: `Words of ${id}` } });
const leftovers = (sandbox) => Object.keys(filesOf(sandbox)).filter((name) => name.includes('.new-'));

// Runs `meanwhile` while the command waits for the relay's first reply.
async function whileWaiting(relay, command, meanwhile) {
	const [asked, answer] = [createGate(), createGate()];
	relay.override(async (_, usual) => {
		asked.open();
		await answer.opened;
		return usual();
	});
	const result = command();
	await asked.opened;
	await meanwhile();
	answer.open();
	return result;
}

const CAN_PRELOAD = { skip: !readFileSync(MCP).includes('libcurl.so') && 'nothing can be preloaded into this program' };

function interrupting(sandbox, env) {
	const LD_PRELOAD = sandbox.path('interrupt.so');
	const source = join(ROOT, 'tests/e2e/support/interrupt.c');
	if (!existsSync(LD_PRELOAD)) execFileSync('cc', ['-shared', '-fPIC', '-o', LD_PRELOAD, source, '-ldl']);
	const ASAN_OPTIONS = `${sandbox.env.ASAN_OPTIONS}:verify_asan_link_order=0`;
	return { env: { LD_PRELOAD, ASAN_OPTIONS, ...env } };
}

test('keys that are forgotten while connect waits stay forgotten', async (t) => {
	const { relay, sandbox, code, succeed } = await newUser(t);
	const bob = await relayOf(t, 'bob');
	await succeed(['connect', 'cursor', '--setup', code]);
	await whileWaiting(
		bob,
		() => succeed(['connect', 'zed', '--setup', setupCode(bob)]),
		() => succeed(['disconnect', 'cursor', '--forget']),
	);
	assert.match(sandbox.read(ENV_FILE), RegExp(`^GETBASED_TOKEN=${bob.token}$`, 'm'));
	assert.ok(!Object.values(filesOf(sandbox)).join().includes(relay.token));
});

test('a profile, a name and a limit that are added while connect waits all stay', async (t) => {
	const { relay, sandbox, code, succeed, entry } = await newUser(t);
	const [bob, carol] = [await relayOf(t, 'bob'), await relayOf(t, 'carol')];
	await succeed(['connect', 'cursor', '--setup', code]);
	await whileWaiting(
		bob,
		() => succeed(['connect', '--setup', setupCode(bob), '--name', 'Dad', '--withhold', 'diet']),
		() => succeed(['connect', '--setup', setupCode(carol), '--name', 'Mum', '--withhold', 'genetics']),
	);
	for (const { token } of [relay, bob, carol]) assert.ok(sandbox.read(ENV_FILE).includes(token));
	assert.match(sandbox.read(ENV_FILE), /NAMES=carol:Mum,bob:Dad$/m);
	assert.equal(entry('cursor').env.GETBASED_DENY_SECTIONS, 'genetics,diet');
});

test('five pastes at once store five profiles', async (t) => {
	const { sandbox, succeed } = await newUser(t);
	const relays = await Promise.all([...'abcde'].map((id) => relayOf(t, id)));
	await Promise.all(relays.map((relay) => succeed(['connect', 'cline', '--setup', setupCode(relay)])));
	for (const { token } of relays) assert.ok(sandbox.read(ENV_FILE).includes(token));
});

test('a signal leaves nothing behind, and what a kill leaves the next command removes', CAN_PRELOAD, async (t) => {
	const lock = `${CLIENTS.cline.file}.lock`;
	for (const name of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
		for (const INTERRUPT_AT of [ENV_FILE, CLIENTS.cline.file]) {
			const { relay, sandbox, code, run, succeed } = await newUser(t);
			sandbox.write(CLIENTS.cline.file, '{}');
			const options = interrupting(sandbox, { INTERRUPT_AT, INTERRUPT_SIGNAL: constants.signals[name] });
			const { signal } = await run(['connect', 'cline', '--setup', code, '--no-verify'], options);
			assert.equal(signal, name);
			assert.equal(leftovers(sandbox).length, name === 'SIGKILL' ? 1 : 0);
			assert.equal(existsSync(sandbox.path(lock)), name === 'SIGKILL' && INTERRUPT_AT !== ENV_FILE);

			await succeed(['disconnect', 'cline', '--forget']);
			assert.deepEqual(leftovers(sandbox), []);
			assert.ok(!existsSync(sandbox.path(lock)));
			assert.ok(!Object.values(filesOf(sandbox)).join().includes(relay.token));
		}
	}
});

test("the lock of a killed connect does not stop the next, and a user's file stays", CAN_PRELOAD, async (t) => {
	const { sandbox, run, succeed, entry } = await newUser(t, { stored: true });
	const mine = sandbox.write(`${CLIENTS.cline.file}.new-settings`, 'mine');
	const options = interrupting(sandbox, { INTERRUPT_AT: CLIENTS.cline.file, INTERRUPT_SIGNAL: 9 });
	assert.equal((await run(['connect', 'cline'], options)).signal, 'SIGKILL');
	await succeed(['connect', 'cline']);
	assert.ok(entry('cline'));
	assert.deepEqual(leftovers(sandbox).map((name) => sandbox.path(name)), [mine]);
});

test("a client's save during our last comparison is not lost", CAN_PRELOAD, async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const INTERRUPT_AT = sandbox.write('.claude.json', '{"saved": 1}');
	const INTERRUPT_SAVE = sandbox.write('next', '{"saved": 2}');
	await succeed(['connect', 'claude-code'], interrupting(sandbox, { INTERRUPT_AT, INTERRUPT_SAVE }));
	assert.equal(JSON.parse(sandbox.read('.claude.json')).saved, 2);
	assert.ok(entry('claude-code'));
});
