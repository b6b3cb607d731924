// vault1984's browser side in Node's crypto and libsodium.js, and a stand-in for its server.
import { createCipheriv, createPrivateKey, createPublicKey, diffieHellman } from 'node:crypto';
import { generateKeyPairSync, hkdfSync, randomBytes } from 'node:crypto';

import sodium from 'libsodium-wrappers';

import { testAuthority } from './authority.mjs';
import { startServer } from './server.mjs';

const PKCS8_X25519 = Buffer.from('302e020100300506032b656e04220420', 'hex');

const hkdf = (secret, salt) => Buffer.from(hkdfSync('sha256', secret, salt, '', 32));
const rawOf = (publicKey) => Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url');

// nonce || ciphertext || tag, under the key that HKDF makes of the secret.
export function sealDerived(secret, salt, plaintext) {
	const nonce = randomBytes(12);
	const cipher = createCipheriv('aes-256-gcm', hkdf(secret, salt), nonce);
	return Buffer.concat([nonce, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

// A vault's owner: an agent's `token` and its parts, and the two ciphers, which give bytes.
export async function newOwner() {
	await sodium.ready;
	const auth = randomBytes(32);
	const privateKey = hkdf(randomBytes(32), 'vault1984-l2-seed');
	const key = Buffer.concat([PKCS8_X25519, privateKey]);
	const publicKey = createPublicKey(createPrivateKey({ key, format: 'der', type: 'pkcs8' }));
	const wrapped = sealDerived(auth, 'vault1984-token-wrap', privateKey);
	return {
		auth: auth.toString('base64url'),
		token: Buffer.concat([auth, wrapped]).toString('base64url'),
		sealGcm(plaintext) {
			const ephemeral = generateKeyPairSync('x25519');
			const shared = diffieHellman({ privateKey: ephemeral.privateKey, publicKey });
			return Buffer.concat([rawOf(ephemeral.publicKey), sealDerived(shared, '', plaintext)]);
		},
		sealBox: (plaintext) => Buffer.from(sodium.crypto_box_seal(plaintext, rawOf(publicKey))),
	};
}

// A server of server.mjs that knows the auth half alone. It has `owner`, `env`, and `entries`,
// which starts with one of id `a1`.
export async function startVault1984(t) {
	const owner = await newOwner();
	const fields = [
		{ label: 'Username', value: 'admin', kind: 'text' },
		{ label: 'Password', value: owner.sealGcm('pä$$ "wörd"').toString('base64'), tier: 2 },
		{
			label: 'Key',
			section: 'API',
			value: owner.sealBox('k-123').toString('base64url'),
			tier: 2,
		},
		{ label: 'Recovery', value: 'left by the server', tier: 3 },
	];
	const entries = [
		{ entry_id: 'a1', type: 'credential', title: 'Home router', data: { fields } },
	];
	const server = await startServer(t, ({ path, query, headers }) => {
		if (headers.authorization !== `Bearer ${owner.auth}`) return { status: 401 };
		if (path === '/api/search') {
			return { json: entries.filter(({ title }) => title.includes(query.get('q'))) };
		}
		const entry = entries.find(({ entry_id }) => path === `/api/entries/${entry_id}`);
		return entry ? { json: entry } : { status: 404, json: { error: 'Words of the server' } };
	});
	const env = { VAULT1984_URL: server.url, VAULT1984_TOKEN: owner.token };
	return Object.assign(server, {
		owner,
		entries,
		env: { ...env, SSL_CERT_FILE: testAuthority().file },
	});
}
