// The real getbased-relay, on a free loopback port, with its data in a sandbox.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { RELAY } from './paths.mjs';
import { Owner } from './relay-owner.mjs';
import { Sandbox } from './sandbox.mjs';

export class Gateway {
	// `env` is laid over settings that pick a free port and lift the rate limit.
	constructor(t, env) {
		this.sandbox = new Sandbox(t, {
			CONTEXT_PORT: '0',
			CONTEXT_RATE_LIMIT_PER_MINUTE: '0',
			...env,
		});
		this.folder = this.sandbox.env.CONTEXT_DATA_DIR = this.sandbox.path('data');
	}

	// `prelude` is a shell command that runs first, in the process that becomes the server.
	async start({ prelude = ':', env } = {}) {
		const args = ['-c', `${prelude}; exec "$0" serve`, RELAY];
		this.program = this.sandbox.start('sh', args, { stopSignal: 'SIGTERM', env });
		[, this.url] = await this.program.printed(/listening on (\S+)\n/, 'stderr');
		return this;
	}

	// Runs another command of getbased-relay to its end.
	run(args, options) {
		return this.sandbox.exec(RELAY, args, options);
	}

	// An owner whose write key the relay holds.
	async addOwner() {
		const owner = new Owner(this);
		const { status, stderr } = await this.run(['owner', 'add', '--existing'], {
			env: owner.env,
		});
		assert.equal(status, 0, stderr);
		return owner;
	}

	// Every byte of the database and its journal.
	stored() {
		const files = readdirSync(this.folder).filter((name) => name.startsWith('relay.db'));
		return Buffer.concat(files.map((name) => readFileSync(join(this.folder, name))));
	}
}

export const startGateway = (t, env) => new Gateway(t, env).start();

// An owner at a new gateway, which is `owner.gateway`.
export const newOwner = async (t, env) => (await startGateway(t, env)).addOwner();

export function assertReply({ status, json }, expectedStatus, expectedJson) {
	assert.deepEqual({ status, json }, { status: expectedStatus, json: expectedJson });
}

export const assertRefusal = (reply, status, error, more) =>
	assertReply(reply, status, { error, ...more });
export const assertNoContext = (reply) =>
	assertRefusal(reply, 404, 'No context found for this token');

// Posts a write, which must be accepted, and gives its body.
export async function pushed(owner, plaintext, profileId) {
	const body = await owner.sealed(plaintext, { profileId });
	const { status, json } = await owner.post(body);
	assert.equal(status, 200, JSON.stringify(json));
	return body;
}

// Checks that the gateway serves the context of this write.
export async function assertHolds(owner, { profileId, context }) {
	assert.equal((await owner.read(profileId)).json.context, context);
}
