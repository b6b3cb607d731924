// Each allocation of a call fails in turn: ours, cJSON's and libcurl's. The answer is then the
// usual one, or an error without data, or a clean exit. The sanitizers watch for the rest.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';

import { assertRefused } from '../e2e/support/fixture.mjs';
import { BUILD } from '../e2e/support/paths.mjs';
import { ENV_FILE, envFileText } from '../e2e/support/sandbox.mjs';
import { Session, request } from '../e2e/support/session.mjs';
import { CALLS, NOTE, PASSWORD, READS, SCOPE, isMiss, setUpAll } from './support/calls.mjs';

const command = join(BUILD, 'tests/proofs/getbased-mcp-starved');
const skip = process.platform !== 'linux' && 'needs a linker with --wrap';

class Starver {
	#sandbox;
	#file;
	#session;

	constructor(sandbox) {
		this.#sandbox = sandbox;
		this.#file = sandbox.write('countdown', Buffer.alloc(4));
	}

	// Makes allocation number `count` from now fail; for 0, none.
	arm(count) {
		writeFileSync(this.#file, Int32Array.of(count), { flag: 'r+' });
	}

	get hasFailed() {
		return new Int32Array(Uint8Array.from(readFileSync(this.#file)).buffer)[0] <= 0;
	}

	// The response, or nothing if the server chose to end.
	async ask(call) {
		const env = { COUNTDOWN_FILE: this.#file };
		const session = (this.#session ??= new Session(this.#sandbox, { command, env }));
		session.send(request(1, ...call));
		return session.next().catch(async (error) => {
			if (!session.program.ended) throw error;
			assert.equal((await this.stop()).status, 1);
		});
	}

	async stop() {
		const outcome = await this.#session?.close();
		this.#session = undefined;
		assert.ok(!outcome?.signal, `It was ended by ${outcome?.signal}`);
		return outcome;
	}
}

// Without the ids and times that a write gets anew, and one-time codes.
const steady = (response) =>
	JSON.stringify(response).replace(/proposal_[\w-]+|\b[0-9a-f]{32}\b|\d{4}-[\d-]+T[\d:.]+Z|Code \d.*?\./g, '');

function assertUsualOrError(response, usual) {
	if (response === undefined || steady(response) === steady(usual)) return;
	const { result, error } = response;
	// Completion has no errors, and without its settings the server lists fewer tools.
	if (result?.completion?.values.length === 0) return;
	if (result?.tools?.length < usual.result.tools?.length) return;
	if (error === undefined && !result.isError) assert.equal(steady(response), steady(usual));
	const text = error?.message ?? assertRefused(result);
	assert.ok(!text.includes(NOTE) && !text.includes(PASSWORD), text);
}

// After each failure, the same server must give the usual answer, unless `cold` starts a new one.
async function starve(t, starver, call, { cold = false } = {}) {
	const usual = await starver.ask(call);
	assert.equal(usual.result.isError ?? false, isMiss(call));
	let count = 0;
	for (let reached = true; reached; ) {
		try {
			if (cold) await starver.stop();
			starver.arm(++count);
			assertUsualOrError(await starver.ask(call), usual);
			reached = starver.hasFailed;
			starver.arm(0);
			if (!cold) assert.equal(steady(await starver.ask(call)), steady(usual));
		} catch (error) {
			assert.fail(`With allocation ${count} failing: ${error.message}`);
		}
	}
	await starver.stop();
	assert.ok(count > 5, `Only ${count} allocations were seen`);
	t.diagnostic(`${count - 1} allocations`);
}

function starveWarm(name, call, env) {
	test(name, async (t) => {
		const starver = new Starver((await setUpAll(t, { env })).sandbox);
		await starve(t, starver, call);
	});
}

describe('a failed allocation', { skip }, () => {
	for (const [name, call] of Object.entries(CALLS)) starveWarm(name, call);
	for (const name of ['context', 'markers', 'overview', 'resource']) {
		starveWarm(`${name}, with a scope`, READS[name], SCOPE);
	}

	test('from the start of the process, with a scope in the env file', async (t) => {
		const { sandbox } = await setUpAll(t, { tls: false });
		const starver = new Starver(sandbox);
		sandbox.write(ENV_FILE, envFileText(SCOPE));
		await starve(t, starver, READS.context, { cold: true });
	});
});
