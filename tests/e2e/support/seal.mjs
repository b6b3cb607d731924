// The browser's side of the encryption, on WebCrypto: nothing here shares code with the server.
const { subtle } = crypto;

const randomBytes = (count) => Buffer.from(crypto.getRandomValues(new Uint8Array(count)));
const importKey = (key, use) => subtle.importKey('raw', key, 'AES-GCM', false, [use]);
const gcm = (iv, aad) => ({ name: 'AES-GCM', iv, additionalData: Buffer.from(aad) });

export const newToken = () => randomBytes(32).toString('hex');
export const newKey = () => randomBytes(32);

// A raw key as the app shows it, for GETBASED_AGENT_CONTEXT_KEY.
export const keyText = (key) => `gbctx_v1_${key.toString('base64url')}`;

export async function keyId(key) {
	return Buffer.from(await subtle.digest('SHA-256', key), 0, 12).toString('base64url');
}

// AES-256-GCM of text or bytes: the ciphertext, followed by its tag.
export async function encrypt(key, iv, plaintext, aad = '') {
	const secret = await importKey(key, 'encrypt');
	return Buffer.from(await subtle.encrypt(gcm(iv, aad), secret, Buffer.from(plaintext)));
}

export async function decrypt(key, iv, ciphertext, aad = '') {
	return Buffer.from(
		await subtle.decrypt(gcm(iv, aad), await importKey(key, 'decrypt'), ciphertext),
	);
}

// The version 2 envelope of one profile's context, which is text or bytes.
export async function sealContext(key, profileId, plaintext) {
	const iv = randomBytes(12);
	const ciphertext = await encrypt(key, iv, plaintext, `getbased-agent-context-v2:${profileId}`);
	return {
		version: 2,
		alg: 'AES-256-GCM',
		keyDerivation: 'raw-256-bit-key',
		keyId: await keyId(key),
		iv: iv.toString('base64'),
		ciphertext: ciphertext.toString('base64'),
	};
}

// An envelope as the string that a relay stores and returns in `context`.
export const contextField = (envelope) => JSON.stringify({ encryptedContext: envelope });

// The text inside a context's or a proposal's envelope. Rejects unless the tag verifies.
export async function openEnvelope(key, { iv, ciphertext }, aad) {
	const bytes = await decrypt(
		key,
		Buffer.from(iv, 'base64'),
		Buffer.from(ciphertext, 'base64'),
		aad,
	);
	return bytes.toString();
}
