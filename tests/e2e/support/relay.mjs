import { testAuthority } from './authority.mjs';
import { SAMPLE } from './paths.mjs';
import { contextField, keyText, newKey, newToken, sealContext } from './seal.mjs';
import { startServer } from './server.mjs';

export const UPDATED_AT = '2026-12-14T08:30:00.000Z';

const refusal = (status, error, more) => ({ status, json: { error, ...more } });

// The gateway's read side. It is given the token and the ciphertext, never the key.
function gateway(token, contexts, names) {
	const profiles = names ? Object.entries(names).map(([id, name]) => ({ id, name })) : null;
	return ({ method, path, query, headers }) => {
		if (path === '/health') return { json: { status: 'ok' } };
		if (method !== 'GET' || path !== '/api/context') return refusal(404, 'Not found');

		const bearer = /^Bearer (.{20,})$/.exec(headers.authorization ?? '')?.[1];
		if (!bearer) return refusal(401, 'Missing or invalid token');
		if (bearer !== token || contexts.size === 0) {
			return refusal(404, 'No context found for this token');
		}

		const available = [...contexts.keys()];
		const profileId =
			query.get('profile') || (contexts.has('default') ? 'default' : available[0]);
		if (!contexts.has(profileId)) {
			return refusal(404, `Profile "${profileId}" not found`, { available });
		}
		return {
			headers: { 'Cache-Control': 'no-store' },
			json: { context: contexts.get(profileId), profileId, profiles, updatedAt: UPDATED_AT },
		};
	};
}

// A stand-in relay: a server of server.mjs, with its `requests`, `connections` and `override`.
// `profiles` maps ids to plaintext, in the order pushed. `names` maps ids to names, which only
// older apps sent. Besides, it has:
//
//   token, key, keyText      its owner's secrets; `key` is the raw bytes
//   env                      the variables that connect getbased-mcp to it
//   contexts                 a Map from each id to the `context` string that it holds
//   push(id, plaintext)      seals and stores, as the app does
//   tamper(change, id)       stores `change(envelope)` in place of a profile's envelope
//   amend(fields, options)   lays `fields` over the JSON of its replies, as an override
//   revoke()                 forgets every context
export async function startRelay(t, options = {}) {
	const {
		profiles = { default: SAMPLE },
		names,
		token = newToken(),
		key = newKey(),
		tls,
	} = options;
	const contexts = new Map();
	const relay = await startServer(t, gateway(token, contexts, names), { tls });

	Object.assign(relay, {
		token,
		key,
		keyText: keyText(key),
		contexts,
		env: {
			GETBASED_GATEWAY: relay.url,
			GETBASED_TOKEN: token,
			GETBASED_AGENT_CONTEXT_KEY: keyText(key),
			...(tls === false ? {} : { SSL_CERT_FILE: testAuthority().file }),
		},
		async push(id, plaintext) {
			contexts.set(id, contextField(await sealContext(key, id, plaintext)));
		},
		tamper(change, id = 'default') {
			contexts.set(id, contextField(change(JSON.parse(contexts.get(id)).encryptedContext)));
		},
		amend(fields, when) {
			return relay.override((_, usual) => {
				const reply = usual();
				return { ...reply, json: { ...reply.json, ...fields } };
			}, when);
		},
		revoke: () => contexts.clear(),
	});
	for (const [id, plaintext] of Object.entries(profiles)) await relay.push(id, plaintext);
	return relay;
}
