// One allocation of a call fails: ours, cJSON's or libcurl's. The program then ends with status 1
// and says why. It never gives an answer with a part missing.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';

import { BUILD } from '../e2e/support/paths.mjs';
import { ENV_FILE, envFileText } from '../e2e/support/sandbox.mjs';
import { Session, request } from '../e2e/support/session.mjs';
import { CALLS, READS, SCOPE, isMiss, setUpAll } from './support/calls.mjs';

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

	// The response, or nothing if the server ended.
	async ask(call) {
		const env = { COUNTDOWN_FILE: this.#file };
		const session = (this.#session ??= new Session(this.#sandbox, { command, env }));
		session.send(request(1, ...call));
		return session.next().catch(async (error) => {
			if (!session.program.ended) throw error;
			const { status, stderr } = await this.stop();
			assert.equal(status, 1);
			assert.match(stderr, /ran out of memory/);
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

// Every allocation ends in the same function, so a few places of each call are tried: the 1st
// allocation, the 4th, the 16th and so on. A warm server has answered the call once before.
async function starve(starver, call, { cold = false } = {}) {
	const usual = await starver.ask(call);
	assert.equal(usual.result.isError ?? false, isMiss(call));
	let endings = 0;
	for (let count = 1; ; count *= 4) {
		if (cold) await starver.stop();
		starver.arm(count);
		const response = await starver.ask(call);
		if (!starver.hasFailed) {
			assert.equal(steady(response), steady(usual));
			break;
		}
		assert.equal(response, undefined, `It answered although allocation ${count} failed`);
		endings++;
		starver.arm(0);
		if (!cold) assert.equal(steady(await starver.ask(call)), steady(usual));
	}
	await starver.stop();
	assert.ok(endings >= 2, `Only ${endings} allocations were made to fail`);
}

function starveWarm(name, call, env) {
	test(name, async (t) => {
		const starver = new Starver((await setUpAll(t, { env })).sandbox);
		await starve(starver, call);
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
		await starve(starver, READS.context, { cold: true });
	});
});
