// Each way in which a key, a token or the relay can be wrong: its own cause, and no data.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertContextRefused, assertNoSecret, assertRefused } from '../support/fixture.mjs';
import { assertServesSample, serve, setUp } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { keyId, keyText, newKey, newToken } from '../support/seal.mjs';
import { startServer } from '../support/server.mjs';
import { Session } from '../support/session.mjs';

const MiB = 1024 * 1024;
// Stands wherever the relay could put words of its own before the model.
const RELAY_WORDS = 'Words of the relay, not for the model!';
const NEXT_STEP = /\b(check|copy|try|wait|ask|set|run|open|update|upgrade|sign in|use|connect)\b/i;

const withKey = (text) => ({ env: { GETBASED_AGENT_CONTEXT_KEY: text } });
const replying = (reply) => ({ spoil: (relay) => relay.override(reply) });
const failingWith = (status, headers) =>
	replying({ status, headers, json: { error: RELAY_WORDS } });
const amended = (fields) => ({ spoil: (relay) => relay.amend(fields) });
const tampered = (change) => ({
	spoil: (relay) => relay.tamper((envelope) => ({ ...envelope, ...change(envelope) })),
});
const changeBytes = (base64, change) => change(Buffer.from(base64, 'base64')).toString('base64');
const flipBit = (base64, at) =>
	changeBytes(base64, (bytes) => Buffer.from(bytes.with(at, bytes.at(at) ^ 1)));

function sendWithoutLength(response) {
	response.writeHead(200, { 'Content-Type': 'application/json' });
	response.write('{"context":"');
	response.end(`${'A'.repeat(9 * MiB)}"}`);
}

// Each cause has the words that name it, and the ways to bring it about.
const CAUSES = {
	'no token': [/GETBASED_TOKEN is not set/, { '': { env: { GETBASED_TOKEN: undefined } } }],
	'no key': [
		/GETBASED_AGENT_CONTEXT_KEY is not set/,
		{ unset: withKey(undefined), empty: withKey('') },
	],
	'a malformed key': [
		/GETBASED_AGENT_CONTEXT_KEY is malformed/,
		{
			'cut short': withKey(keyText(newKey()).slice(0, -4)),
			'too long': withKey(`${keyText(newKey())}AAAA`),
			'not ASCII': withKey(`${keyText(newKey()).slice(0, -3)}éA`),
			'a token in its place': withKey(newToken()),
		},
	],
	'a stale key': [/different key/, { '': withKey(keyText(newKey())) }],
	'altered ciphertext': [
		/ciphertext was altered/,
		{
			'first byte': tampered(({ ciphertext }) => ({ ciphertext: flipBit(ciphertext, 0) })),
			'tag': tampered(({ ciphertext }) => ({ ciphertext: flipBit(ciphertext, -1) })),
			'iv': tampered(({ iv }) => ({ iv: flipBit(iv, 0) })),
			'cut short': tampered(({ ciphertext }) => ({
				ciphertext: changeBytes(ciphertext, (bytes) => bytes.subarray(0, -15)),
			})),
		},
	],
	'a damaged envelope': [
		/damaged/,
		{
			'no iv': tampered(() => ({ iv: undefined })),
			'a short iv': tampered(() => ({ iv: 'AAAA' })),
			'less than a tag': tampered(() => ({ ciphertext: 'AAAA' })),
			'not base64': tampered(() => ({ ciphertext: RELAY_WORDS })),
		},
	],
	'an unknown version': [
		/unknown version/,
		{
			'3': tampered(() => ({ version: 3 })),
			'words': tampered(() => ({ version: RELAY_WORDS })),
		},
	],
	'an unknown algorithm': [
		/algorithm/,
		{
			cipher: tampered(() => ({ alg: RELAY_WORDS })),
			derivation: tampered(() => ({ keyDerivation: RELAY_WORDS })),
		},
	],
	'version 1': [/version 1/, { '': tampered(() => ({ version: 1, salt: 'AAAA' })) }],
	'plaintext that is not UTF-8': [
		/UTF-8/,
		{
			'': { profiles: { default: Buffer.concat([Buffer.from(SAMPLE), Buffer.of(0xc3)]) } },
		},
	],
	'a relay that sends plaintext': [
		/GETBASED_ALLOW_PLAINTEXT/,
		{
			'by default': amended({ context: SAMPLE + RELAY_WORDS }),
			'with the setting at 0': {
				...amended({ context: SAMPLE }),
				env: { GETBASED_ALLOW_PLAINTEXT: '0' },
			},
		},
	],
	'a wrong or revoked token': [
		/revoked/,
		{
			wrong: { env: { GETBASED_TOKEN: newToken() } },
			revoked: { spoil: (relay) => relay.revoke() },
		},
	],
	'a token that is not accepted': [/rejected GETBASED_TOKEN/, { '': failingWith(401) }],
	'a wrong base URL': [
		/GETBASED_GATEWAY/,
		{ '': replying({ status: 404, json: { error: 'Not found' } }) },
	],
	'too many requests': [
		/Too many requests/,
		{
			'with a wait': failingWith(429, { 'Retry-After': '42' }),
			'with words for a wait': failingWith(429, { 'Retry-After': RELAY_WORDS }),
		},
	],
	'a failing relay': [/HTTP 50\d/, { 500: failingWith(500), 503: failingWith(503) }],
	'a login page': [
		/login page/,
		{
			'': replying({
				headers: { 'Content-Type': 'text/html' },
				body: `<html>${RELAY_WORDS}</html>`,
			}),
		},
	],
	"a reply that is not a relay's": [
		/relay's reply/,
		{
			'a number': amended({ context: 7 }),
			'an array': replying({ json: [RELAY_WORDS] }),
			'an id that is none': amended({ profileId: RELAY_WORDS }),
		},
	],
	'a redirect': [
		/redirect/,
		{
			'': failingWith(302, { Location: `/${encodeURIComponent(RELAY_WORDS)}` }),
		},
	],
	'a reply over 8 MiB': [
		/8 MiB/,
		{
			'with a length': amended({ padding: 'A'.repeat(8 * MiB) }),
			'in chunks': replying(() => sendWithoutLength),
		},
	],
};

async function refusalOf(t, { spoil, ...options }, ...patterns) {
	const { relay, sandbox, session } = await serve(t, options);
	spoil?.(relay);
	const text = await assertContextRefused(session, ...patterns);
	assertRefused(await session.call('getbased_section', { section: 'iron' }), ...patterns);

	const { stdout, stderr } = await session.close();
	assertNoSecret(stdout + stderr, relay);
	for (const secret of [sandbox.env.GETBASED_TOKEN, sandbox.env.GETBASED_AGENT_CONTEXT_KEY]) {
		assert.ok(!secret || !(stdout + stderr).includes(secret.slice(10, 26)));
	}
	assert.doesNotMatch(stdout, /Words.{1,3}of/);
	return text;
}

describe('is refused with its cause and a next step', () => {
	for (const [cause, [pattern, ways]] of Object.entries(CAUSES)) {
		for (const [how, way] of Object.entries(ways)) {
			test(how ? `${cause}: ${how}` : cause, (t) => refusalOf(t, way, pattern, NEXT_STEP));
		}
	}

	test('no two causes read alike', async (t) => {
		const causeOf = new Map();
		for (const [cause, [, ways]] of Object.entries(CAUSES)) {
			const text = await refusalOf(t, Object.values(ways)[0]);
			assert.equal(causeOf.get(text), undefined, `${cause}: ${text}`);
			causeOf.set(text, cause);
		}
	});

	test('too many requests: the wait is given, and not cut short by a retry', async (t) => {
		const { relay, session } = await serve(t);
		relay.override({
			status: 429,
			headers: { 'Retry-After': '42' },
			json: { error: 'rate_limited' },
		});
		await assertContextRefused(session, /\b42 s/);
		assert.equal(relay.requests.length, 1);
	});

	test('a wrong key whose keyId the relay made to match', async (t) => {
		const key = newKey();
		const id = await keyId(key);
		await refusalOf(
			t,
			{ ...withKey(keyText(key)), ...tampered(() => ({ keyId: id })) },
			/altered/,
		);
	});
});

describe('the relay cannot', () => {
	const profiles = { default: SAMPLE, partner: 'Nothing yet.' };

	for (const claimed of ['default', 'partner']) {
		test(`answer with another profile's envelope, calling it ${claimed}`, async (t) => {
			const { relay, session } = await serve(t, { profiles });
			relay.amend({ context: relay.contexts.get('default'), profileId: claimed });
			const result = await session.call('getbased_lab_context', { profile: 'partner' });
			assertRefused(result, /another profile/);
		});
	}

	test('swap the profile that GETBASED_PROFILE names', async (t) => {
		const { relay, session } = await serve(t, {
			profiles,
			env: { GETBASED_PROFILE: 'partner' },
		});
		relay.amend({ context: relay.contexts.get('default'), profileId: 'default' });
		await assertContextRefused(session, /another profile/);
	});

	test('send the token elsewhere', async (t) => {
		const { relay, session } = await serve(t);
		const elsewhere = await startServer(t, () => ({ json: {} }));
		for (const status of [301, 302, 307, 308]) {
			relay.override(
				{ status, headers: { Location: `${elsewhere.url}/api/context` } },
				{ times: 1 },
			);
			await assertContextRefused(session, /redirect/);
		}
		assert.equal(elsewhere.connections, 0);
	});

	test('put words in the time of the update', async (t) => {
		const { relay, session } = await serve(t);
		relay.amend({ updatedAt: `2026-12-14T08:30:00.000Z ${RELAY_WORDS}` });
		assert.doesNotMatch(await assertServesSample(session), /Words of/);
	});

	test('put words in the list of ids', async (t) => {
		const { relay, session } = await serve(t);
		const available = ['default', RELAY_WORDS, 7, null];
		relay.override({
			status: 404,
			json: { error: `Profile "${RELAY_WORDS}" not found`, available },
		});
		assertRefused(await session.call('getbased_lab_context', { profile: 'nobody' }), /default/);
		assert.match(await session.text('getbased_list_profiles'), /^default\b/);
		assert.doesNotMatch((await session.close()).stdout, /Words of/);
	});

	test("add lines through a profile's name", async (t) => {
		const { session } = await serve(t, { names: { default: `Me\n${RELAY_WORDS}` } });
		assert.doesNotMatch(await session.text('getbased_list_profiles'), /^Words of/m);
	});

	test('keep a revoked token alive, nor spoil the calls after a failure', async (t) => {
		const { relay, session } = await serve(t);
		await assertServesSample(session);
		relay.revoke();
		await assertContextRefused(session, /revoked/);
		assertRefused(await session.call('getbased_list_profiles'), /revoked/);
		await relay.push('default', SAMPLE);
		await assertServesSample(session);
	});

	test('learn the key: it is sent the token, in one header, and nothing more', async (t) => {
		const { relay, session } = await serve(t);
		await assertServesSample(session);
		const [
			{
				method,
				url,
				body,
				headers: { authorization, ...others },
			},
		] = relay.requests;
		assert.deepEqual([method, url, body], ['GET', '/api/context', '']);
		assert.equal(authorization, `Bearer ${relay.token}`);
		assertNoSecret(JSON.stringify(others), relay);
	});

	test('learn the key from a user who pasted it as the token', async (t) => {
		const key = newKey();
		const { relay, session } = await serve(t, { key, env: { GETBASED_TOKEN: keyText(key) } });
		assertNoSecret(
			await assertContextRefused(session, /GETBASED_TOKEN holds the context key/),
			relay,
		);
		assert.equal(relay.connections, 0);
	});
});

describe('GETBASED_ALLOW_PLAINTEXT=1', () => {
	const env = { GETBASED_ALLOW_PLAINTEXT: '1' };
	const WARNING = /^Warning: .* not encrypted/m;

	test('serves plaintext, and each answer says so', async (t) => {
		const { relay, session } = await serve(t, { env });
		relay.contexts.set('default', SAMPLE);
		assert.match(await assertServesSample(session), WARNING);
		assert.match(await session.text('getbased_section'), WARNING);
		assert.match(await session.text('getbased_section', { section: 'iron' }), WARNING);
	});

	test('needs no key for it', async (t) => {
		const { relay, session } = await serve(t, {
			env: { ...env, GETBASED_AGENT_CONTEXT_KEY: undefined },
		});
		relay.contexts.set('default', SAMPLE);
		assert.match(await assertServesSample(session), WARNING);
	});

	test('changes nothing for envelopes, good or bad', async (t) => {
		const { relay, session } = await serve(t, { env });
		assert.doesNotMatch(await assertServesSample(session), WARNING);
		relay.tamper((envelope) => ({ ...envelope, iv: flipBit(envelope.iv, 0) }));
		await assertContextRefused(session, /altered/);
		relay.tamper((envelope) => ({ ...envelope, version: 1 }));
		await assertContextRefused(session, /version 1/);
	});
});

describe('a key is taken in each form that the app takes', () => {
	// Its two base64 alphabets differ in every group of four.
	const key = Buffer.alloc(32, Buffer.of(0xfb, 0xff, 0xbf));
	const forms = {
		'without its prefix': key.toString('base64url'),
		'padded': `${keyText(key)}=`,
		'in standard base64': key.toString('base64'),
		'with white space around it': ` \t${keyText(key)}\r\n`,
	};
	for (const [name, text] of Object.entries(forms)) {
		test(name, async (t) => {
			const { sandbox } = await setUp(t, { key, ...withKey(text) });
			await assertServesSample(new Session(sandbox));
		});
	}
});
