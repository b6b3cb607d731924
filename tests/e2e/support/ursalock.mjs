import { createCipheriv, createHmac, randomBytes } from 'node:crypto';

import { DocumentClient } from '@ursalock/client';
import { deriveVaultKeys } from '@ursalock/crypto';

import { Sandbox } from './sandbox.mjs';
import { startServer } from './server.mjs';
import { Session } from './session.mjs';

export const FIRST_SECOND = 1797000000;
export const newUid = () => randomBytes(16).toString('hex');
export const refusal = (status, code, headers) => ({
	status,
	headers,
	json: { error: { code, message: 'Words of the server' } },
});

const INVALID = { status: 400, json: { success: false, error: { name: 'ZodError', issues: [] } } };
const PERMISSIONS = { GET: 'read', POST: 'write', PUT: 'write', DELETE: 'delete' };

// ursalock's document routes, with the real server's quirks. It never has the vault's keys.
class Store {
	apiKey = `ulk_${randomBytes(24).toString('hex')}`;
	vaultUid = newUid();
	documents = new Map();
	permissions = ['read', 'write', 'delete'];
	scope; // The collections that the API key is limited to, if any.
	#now = FIRST_SECOND;

	// Stores a record as it is given, one second after the last change.
	add(fields) {
		const createdAt = this.#now++;
		const usual = {
			uid: newUid(),
			collection: 'notes',
			hmac: null,
			version: 1,
			deletedAt: null,
		};
		const document = { ...usual, createdAt, updatedAt: createdAt, ...fields };
		this.documents.set(document.uid, document);
		return document;
	}

	answer({ method, path, query, headers, body }) {
		if (headers.authorization !== `Bearer ${this.apiKey}`) return refusal(401, 'unauthorized');
		const [, vaultUid, documents, uid] =
			/^\/vault\/(\w+)(\/documents(?:\/(\w+))?)?$/.exec(path) ?? [];
		if (!vaultUid) return refusal(404, 'not_found');
		if (!this.permissions.includes(PERMISSIONS[method])) {
			return refusal(403, 'insufficient_permissions');
		}
		const isList = documents && !uid && method === 'GET';
		if (vaultUid !== this.vaultUid) {
			return isList ? { json: { documents: [] } } : refusal(404, 'vault_not_found');
		}
		if (isList) return this.#list(Object.fromEntries(query));
		if (!documents) return { json: { uid: vaultUid, name: 'vault', version: 1 } };

		const given = body ? JSON.parse(body) : {};
		if ('hmac' in given && !/^[0-9a-f]{64}$/.test(given.hmac)) return INVALID;
		if (given.data?.length > 5242880) return INVALID;
		return uid ? this.#one(method, this.documents.get(uid), given) : this.#create(given);
	}

	#inScope = ({ collection }) => this.scope?.includes(collection) ?? true;

	#list({ collection, since = 0, limit, offset }) {
		if (offset && !limit) return refusal(500, 'internal_error');
		if (collection && !this.#inScope({ collection })) {
			return refusal(403, 'insufficient_permissions');
		}
		const start = Number(offset ?? 0);
		const documents = [...this.documents.values()]
			.filter((d) => !d.deletedAt && d.updatedAt >= Number(since))
			.filter((d) => !collection || d.collection === collection)
			.sort((a, b) => b.updatedAt - a.updatedAt)
			.slice(start, start + Number(limit ?? Infinity));
		return { json: { documents: documents.filter(this.#inScope) } };
	}

	#create({ collection, data, hmac = null }) {
		if (!/^[\w-]{1,255}$/.test(collection ?? '')) return INVALID;
		if (!this.#inScope({ collection })) return refusal(403, 'insufficient_permissions');
		return { status: 201, json: this.add({ collection, data, hmac }) };
	}

	#one(method, document, { data, hmac = null, version }) {
		if (!document || (method === 'DELETE' && document.deletedAt)) {
			return refusal(404, 'document_not_found');
		}
		if (method === 'GET') return { json: document };
		if (version !== undefined && version !== document.version) {
			return refusal(409, 'document_conflict');
		}
		document.updatedAt = this.#now++;
		if (method === 'PUT') {
			return { json: Object.assign(document, { data, hmac, version: document.version + 1 }) };
		}
		document.deletedAt = document.updatedAt;
		return { json: { success: true } };
	}
}

// A stand-in ursalock: a server of server.mjs on plain HTTP, which the real client can reach.
//
//   store                    its records, and its API key's `permissions` and `scope`
//   env                      the variables that connect getbased-mcp to it
//   collection(name, more)   the real client's view of one collection
//   seal(bytes)              `{ data, hmac }` for content that the real client would not write
export async function startUrsalock(t) {
	const store = new Store();
	const server = await startServer(t, (request) => store.answer(request), { tls: false });
	const { encryptionKey, hmacKey } = await deriveVaultKeys(randomBytes(32), store.vaultUid);
	const getAuthHeader = () => ({ Authorization: `Bearer ${store.apiKey}` });
	const options = { serverUrl: server.url, vaultUid: store.vaultUid, getAuthHeader };

	return Object.assign(server, {
		store,
		env: {
			URSALOCK_URL: server.url,
			URSALOCK_API_KEY: store.apiKey,
			URSALOCK_VAULT_UID: store.vaultUid,
			URSALOCK_ENCRYPTION_KEY: Buffer.from(encryptionKey).toString('base64'),
			URSALOCK_HMAC_KEY: Buffer.from(hmacKey).toString('base64'),
		},
		collection: (name, more) =>
			new DocumentClient({ ...options, encryptionKey, hmacKey, ...more }).collection(name),
		seal(bytes) {
			const iv = randomBytes(12);
			const cipher = createCipheriv('aes-256-gcm', encryptionKey, iv);
			const parts = [iv, cipher.update(bytes), cipher.final(), cipher.getAuthTag()];
			const data = Buffer.concat(parts).toString('base64');
			return { data, hmac: createHmac('sha256', hmacKey).update(data).digest('hex') };
		},
	});
}

// The stand-in, and getbased-mcp in a raw session with no other account.
export async function serveUrsalock(t, env) {
	const server = await startUrsalock(t);
	const sandbox = new Sandbox(t, { ...server.env, ...env });
	return { server, store: server.store, sandbox, session: new Session(sandbox) };
}
