// A strict stand-in for the AgentKeys broker and memory worker. It recovers the signer of every
// signature with the noble libraries, and refuses a request with a member too many or too few.
import assert from 'node:assert/strict';
import { createHmac, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';

import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';

import { testAuthority } from './authority.mjs';
import { MCP } from './paths.mjs';
import { ENV_FILE, envFileText, Sandbox } from './sandbox.mjs';
import { startServer } from './server.mjs';

export const KEY_FILE = '.config/getbased/agentkeys-device.key';
export const SERVER_WORDS = 'Words of the server';
export const IS_BUILT = readFileSync(MCP).includes('agentkeys-cap-pop');
export const IF_BUILT = { skip: !IS_BUILT && 'built without AgentKeys' };
export const ROUTES = {
	pair: '/v1/agent/pairing/request',
	poll: '/v1/agent/pairing/poll',
	resolve: '/v1/agent/resolve',
	readCap: '/v1/cap/memory-canonical-get',
	appendCap: '/v1/cap/memory-append',
	read: '/v1/memory/canonical-get',
	append: '/v1/memory/inbox-append',
};

const keccak = (data) => Buffer.from(keccak_256(Buffer.from(data)));
const hex = (bytes) => `0x${bytes.toString('hex')}`;
const now = () => Math.floor(Date.now() / 1000);
export const newId = () => hex(randomBytes(32));

function deviceAt(point) {
	const address = keccak(point.subarray(1)).subarray(12);
	return { address: hex(address), hash: hex(keccak(address)) };
}

// The `address` and `hash` of the key in a key file's text.
export function deviceOf(key) {
	return deviceAt(secp256k1.getPublicKey(Buffer.from(key.trim().slice(2), 'hex'), false));
}

function signerOf(text, signature) {
	assert.match(signature, /^0x[0-9a-f]{128}1[bc]$/);
	const bytes = Buffer.from(signature.slice(2), 'hex');
	const prefix = Buffer.from('\x19Ethereum Signed Message:\n32');
	const parsed = secp256k1.Signature.fromBytes(bytes.subarray(0, 64), 'compact');
	assert.ok(!parsed.hasHighS());
	const digest = keccak(Buffer.concat([prefix, keccak(text)]));
	return deviceAt(parsed.addRecoveryBit(bytes[64] - 27).recoverPublicKey(digest).toBytes(false));
}

function exactly(body, members) {
	assert.deepEqual(Object.keys(body).sort(), members.split(' ').sort());
}

export const refusal = (status, reason) => ({ status, json: { error: SERVER_WORDS, reason } });

// What both servers know. Tests change `approved`, `claimAfter`, `grants` and `memory`.
class World {
	owner = newId();
	actor = newId();
	approved = new Set(); // device hashes
	claimAfter = 0; // polls
	approveOnClaim = true;
	grants = new Set(['memory:travel', 'memory:food', 'memory:empty', 'inbox:travel']);
	memory = { travel: 'Window seat. Żadnych przesiadek ✈', food: 'No peanuts.' };
	inbox = new Map();
	secrets = [];
	faults = []; // what a real server would have refused as malformed
	#sessions = new Map();
	#nonces = new Set();
	#sealKey = randomBytes(32);
	#pairing;

	#secret(value) {
		this.secrets.push(value);
		return value;
	}

	#prover({ device_pubkey, pop_sig }) {
		const hash = hex(keccak(Buffer.from(device_pubkey.slice(2), 'hex')));
		assert.equal(signerOf(`agentkeys-agent-pop:${hash}`, pop_sig).address, device_pubkey);
		this.#secret(pop_sig.slice(2));
		return hash;
	}

	#newSession(device) {
		const token = this.#secret(`eyJ.${randomBytes(24).toString('base64url')}.sig`);
		this.#sessions.set(`Bearer ${token}`, device);
		return token;
	}

	#seal(payload) {
		return createHmac('sha256', this.#sealKey).update(JSON.stringify(payload)).digest('hex');
	}

	pair(body, bearer) {
		exactly(body, 'device_pubkey pop_sig');
		assert.equal(bearer, undefined);
		this.#pairing = {
			request_id: this.#secret(randomBytes(24).toString('base64url')),
			pairing_code: (this.code = randomBytes(18).toString('base64url')),
			device_key_hash: this.#prover(body),
			expires_at: now() + 600,
		};
		return { json: this.#pairing };
	}

	poll(body, bearer) {
		exactly(body, 'request_id device_pubkey pop_sig');
		assert.equal(bearer, undefined);
		const { request_id, device_key_hash: device } = this.#pairing;
		assert.deepEqual([body.request_id, this.#prover(body)], [request_id, device]);
		if (this.claimAfter-- > 0) return { json: { status: 'pending' } };
		this.#pairing = undefined;
		if (this.approveOnClaim) this.approved.add(device);
		const ids = { operator_omni: this.owner.slice(2), child_omni: this.actor.slice(2) };
		const session_jwt = this.#newSession(device);
		return { json: { status: 'claimed', ...ids, label: SERVER_WORDS, session_jwt } };
	}

	resolve(body, bearer) {
		exactly(body, 'device_pubkey pop_sig is_device');
		assert.deepEqual([body.is_device, bearer], [true, undefined]);
		const device = this.#prover(body);
		if (!this.approved.has(device)) {
			return { status: 403, json: { error: 'forbidden', message: SERVER_WORDS } };
		}
		const ids = { operator_omni: this.owner.slice(2), actor_omni: this.actor };
		return { json: { session_jwt: this.#newSession(device), ...ids } };
	}

	#cap(body, bearer, prefix, op) {
		const { ttl_seconds, client_sig, client_nonce, client_ts, ...named } = body;
		const { service, device_key_hash } = named;
		exactly(named, 'operator_omni actor_omni service device_key_hash');
		assert.deepEqual([named.operator_omni, named.actor_omni], [this.owner, this.actor]);
		assert.equal(this.#sessions.get(bearer), device_key_hash);
		assert.match(service, new RegExp(`^${prefix}:[a-z0-9_-]{1,57}$`));
		assert.match(client_nonce, /^[0-9a-f]{32}$/);
		assert.ok(!this.#nonces.has(client_nonce) && this.#nonces.add(client_nonce));
		assert.ok(ttl_seconds >= 60 && ttl_seconds <= 1800);
		assert.ok(Number.isInteger(client_ts) && client_ts >= now() - 300 && client_ts <= now() + 60);
		const hashes = [this.owner, this.actor, hex(keccak(service))].map((id) => id.slice(2));
		const text = ['agentkeys-cap-pop:v1', ...hashes, op, 'memory', client_nonce, client_ts];
		assert.equal(signerOf(text.join(':'), client_sig).hash, device_key_hash);
		if (!this.grants.has(service)) return refusal(403, 'service_not_in_scope');
		const payload = {
			...named,
			actor_omni: this.actor.slice(2),
			op,
			data_class: 'memory',
			k3_epoch: 1,
			issued_at: now(),
			expires_at: now() + ttl_seconds,
			nonce: randomBytes(16).toString('hex'),
			added_later: { list: [1, 'é'] },
		};
		const broker_sig = this.#secret(this.#seal(payload));
		return { json: { payload, broker_sig, client_sig, client_nonce, client_ts } };
	}

	readCap(body, bearer) {
		return this.#cap(body, bearer, 'memory', 'canonical_fetch');
	}

	appendCap(body, bearer) {
		return this.#cap(body, bearer, 'inbox', 'append');
	}

	#namespaceOf(cap, bearer, op) {
		exactly(cap, 'payload broker_sig client_sig client_nonce client_ts');
		assert.deepEqual([cap.broker_sig, cap.payload.op], [this.#seal(cap.payload), op]);
		assert.equal(this.#sessions.get(bearer), cap.payload.device_key_hash);
		return cap.payload.service.split(':')[1];
	}

	read(body, bearer) {
		exactly(body, 'cap namespace');
		assert.equal(body.namespace, this.#namespaceOf(body.cap, bearer, 'canonical_fetch'));
		const text = this.memory[body.namespace];
		if (text === undefined) return refusal(404, 's3_no_such_key');
		return { json: { ok: true, plaintext_b64: Buffer.from(text).toString('base64') } };
	}

	append(body, bearer) {
		exactly(body, 'cap key plaintext_b64 kind');
		const text = Buffer.from(body.plaintext_b64, 'base64');
		assert.deepEqual([body.kind, body.plaintext_b64], ['knowledge', text.toString('base64')]);
		this.inbox.set(`${this.#namespaceOf(body.cap, bearer, 'append')}/${body.key}`, `${text}`);
		return { json: { ok: true, s3_key: SERVER_WORDS, content_hash: hex(keccak(text)) } };
	}
}

function serve(t, world, names) {
	return startServer(t, ({ method, path, headers, body }) => {
		try {
			const name = names.find((known) => ROUTES[known] === path);
			assert.deepEqual([method, headers['content-type']], ['POST', 'application/json']);
			return world[name](JSON.parse(body), headers.authorization);
		} catch (error) {
			world.faults.push(`${path}: ${error.stack}`);
			return { status: 400, body: SERVER_WORDS };
		}
	});
}

// Both servers and a sandbox that trusts them. Unless `paired` is false, it holds an approved
// `key` and the settings. `assertClean(text)` fails for a secret or the servers' own words.
export async function startAgentKeys(t, { paired = true, key = newId(), env } = {}) {
	const world = new World();
	const broker = await serve(t, world, ['pair', 'poll', 'resolve', 'readCap', 'appendCap']);
	const worker = await serve(t, world, ['read', 'append']);
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: testAuthority().file, ...env });
	const settings = {
		AGENTKEYS_BROKER_URL: broker.url,
		AGENTKEYS_WORKER_MEMORY_URL: worker.url,
		AGENTKEYS_OPERATOR_OMNI: world.owner,
	};
	if (paired) {
		sandbox.write(KEY_FILE, `${key}\n`);
		sandbox.write(ENV_FILE, envFileText(settings));
		world.approved.add(deviceOf(key).hash);
	}
	function assertClean(text) {
		assert.deepEqual(world.faults, []);
		for (const secret of [key.slice(2), SERVER_WORDS, ...world.secrets]) {
			assert.ok(!text.includes(secret), `${secret} is shown in: ${text}`);
		}
	}
	async function run(args, options) {
		const outcome = await sandbox.run(args, options);
		assertClean(outcome.stdout + outcome.stderr);
		return outcome;
	}
	return { world, broker, worker, sandbox, settings, key, assertClean, run };
}

// An override that gives the usual reply, once `change` has had its JSON.
export const altered = (change) => async (_, usual) => {
	const reply = structuredClone(await usual());
	change(reply.json);
	return reply;
};
