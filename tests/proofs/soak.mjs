// 100,000 calls on one server, with flat memory and descriptor counts. tests/soak.sh runs it.
import assert from 'node:assert/strict';
import { createInterface } from 'node:readline';
import { test } from 'node:test';

import { request } from '../e2e/support/session.mjs';
import { within } from '../e2e/support/wait.mjs';
import { READS, SCOPE, isMiss, setUpAll } from './support/calls.mjs';
import { LINUX_ONLY, OpenSession } from './support/release.mjs';

const STAGES = 10;
const CALLS_A_STAGE = 10_000;
const AT_ONCE = 8;

// A leak of the smallest block that malloc gives, 32 bytes a call, would be 2,800 KiB.
const ALLOWED_GROWTH_KIB = 1024;

test('100,000 calls', LINUX_ONLY, async (t) => {
	const { relay, sandbox } = await setUpAll(t, { env: SCOPE });
	const session = new OpenSession(sandbox);
	const kinds = Object.values(READS);
	// A session would keep all that it reads.
	const output = session.program.child.stdout.removeAllListeners('data');
	const lines = createInterface({ input: output })[Symbol.asyncIterator]();

	async function callMany(count) {
		for (let sent = 0, received = 0; received < count; received++) {
			for (; sent < count && sent < received + AT_ONCE; sent++) {
				session.send(request(sent, ...kinds[sent % kinds.length]));
			}
			const { id, result } = JSON.parse((await lines.next()).value);
			assert.equal(result.isError ?? false, isMiss(kinds[id % kinds.length]));
		}
	}

	// Holding the first replies starts every worker, so that none is counted as growth later.
	relay.override((_, usual) => relay.received(AT_ONCE).then(usual), { times: AT_ONCE });

	const usages = [];
	for (let stage = 1; stage <= STAGES; stage++) {
		relay.requests.length = 0;
		relay.dropConnections();
		await within(callMany(CALLS_A_STAGE), `stage ${stage}`, 600_000);
		await session.settled();
		usages.push(session.usage());
		t.diagnostic(`after ${stage * CALLS_A_STAGE} calls: ${JSON.stringify(usages.at(-1))}`);
	}

	const [first, last] = [usages[0], usages.at(-1)];
	assert.ok(last.heapKiB - first.heapKiB < ALLOWED_GROWTH_KIB);
	assert.ok(last.descriptors <= first.descriptors);
	assert.equal(last.threads, first.threads);
	assert.ok(last.mappings <= first.mappings + AT_ONCE);
});
