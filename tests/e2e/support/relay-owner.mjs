// The app's side of a write, on node:crypto: nothing here shares code with getbased-relay.
import { createHash, createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';

import { contextField, encrypt, keyId, keyText, newKey, newToken, sealContext } from './seal.mjs';

export const sha256 = (data, encoding = 'hex') =>
	createHash('sha256').update(data).digest(encoding);

export function sign(writeKey, { ownerId, timestamp, tokenHash, profileId, contextHash }) {
	return createHmac('sha256', writeKey)
		.update(`agent-context:${ownerId}:${timestamp}:${tokenHash}:${profileId}:${contextHash}`)
		.digest('hex');
}

// One request on a connection of its own: `{ status, headers, json }`. `body` is text or a value.
export async function send(url, method, path, { token, body, headers } = {}) {
	const payload = typeof body === 'object' ? JSON.stringify(body) : (body ?? '');
	const request = http.request(url, {
		method,
		path,
		agent: false,
		headers: {
			...(token === undefined ? {} : { Authorization: `Bearer ${token}` }),
			...(headers?.['Transfer-Encoding']
				? {}
				: { 'Content-Length': Buffer.byteLength(payload) }),
			...headers,
		},
	});
	const [response] = await once(request.end(payload), 'response');
	const reply = await text(response);
	return {
		status: response.statusCode,
		headers: response.headers,
		json: reply && JSON.parse(reply),
	};
}

// Moves on at every call, since two revocations in one millisecond would have one signature.
let lastTimestamp = 0;
const nextTimestamp = () => (lastTimestamp = Math.max(Date.now(), lastTimestamp + 1));

// An owner with one token, at the gateway whose address is `gateway.url` at the time of a request.
export class Owner {
	id = randomBytes(16).toString('base64url');
	writeKey = randomBytes(32);
	token = newToken();
	key = newKey();

	constructor(gateway, fields) {
		Object.assign(this, { gateway }, fields);
	}

	// The same owner, with these fields changed.
	but(fields) {
		return new Owner(this.gateway, { ...this, ...fields });
	}

	withNewToken() {
		return this.but({ token: newToken() });
	}

	// What getbased-mcp is given.
	get readerEnv() {
		return {
			GETBASED_GATEWAY: this.gateway.url,
			GETBASED_TOKEN: this.token,
			GETBASED_AGENT_CONTEXT_KEY: keyText(this.key),
		};
	}

	get env() {
		const writeKey = this.writeKey.toString('base64url');
		return { ...this.readerEnv, GETBASED_OWNER_ID: this.id, GETBASED_WRITE_KEY: writeKey };
	}

	send(method, path, body) {
		return send(this.gateway.url, method, path, { token: this.token, body });
	}

	// The body of a write. With no arguments, that of a revocation.
	signed({
		context = '',
		profileId = 'default',
		timestamp = nextTimestamp(),
		ownerId = this.id,
	} = {}) {
		const hashes = { tokenHash: sha256(this.token), contextHash: sha256(context) };
		const signature = sign(this.writeKey, { ownerId, timestamp, profileId, ...hashes });
		return { ownerId, profileId, timestamp, signature, context };
	}

	// The body of a write of `plaintext`.
	async sealed(plaintext = 'Ferritin: 28', { profileId = 'default', ...fields } = {}) {
		const context = contextField(await sealContext(this.key, profileId, plaintext));
		return this.signed({ context, profileId, ...fields });
	}

	post(body) {
		return this.send('POST', '/api/context', body);
	}

	async push(plaintext, profileId) {
		return this.post(await this.sealed(plaintext, { profileId }));
	}

	read(profileId) {
		const query = profileId === undefined ? '' : `?profile=${encodeURIComponent(profileId)}`;
		return this.send('GET', `/api/context${query}`);
	}

	revoke(body = this.signed()) {
		return this.send('DELETE', '/api/context', body);
	}

	// The envelope of a proposal.
	async proposal(plaintext = '{"version":1}', iv = randomBytes(12)) {
		const proposalId = `proposal_${sha256(iv, 'base64url').slice(0, 24)}`;
		const sealed = await encrypt(
			this.key,
			iv,
			plaintext,
			`getbased-agent-proposal-v1:${proposalId}`,
		);
		return {
			version: 1,
			alg: 'AES-256-GCM',
			keyDerivation: 'raw-256-bit-key',
			keyId: await keyId(this.key),
			proposalId,
			iv: iv.toString('base64'),
			ciphertext: sealed.toString('base64'),
		};
	}

	propose(envelope) {
		return this.send('POST', '/api/agent-proposals', { envelope });
	}

	proposals() {
		return this.send('GET', '/api/agent-proposals');
	}

	acknowledge(proposalId) {
		return this.send('DELETE', `/api/agent-proposals/${proposalId}`);
	}
}
