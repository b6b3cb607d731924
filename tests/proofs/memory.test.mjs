// Between calls the server's memory and registers hold no plaintext, and secrets only under guard.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';

import { assertContextRefused, setUp } from '../e2e/support/fixture.mjs';
import { SAMPLE } from '../e2e/support/paths.mjs';
import { ENV_FILE, envFileText } from '../e2e/support/sandbox.mjs';
import { request } from '../e2e/support/session.mjs';
import { CALLS, NOTE, PASSWORD, READS, SCOPE, isMiss, secretsOf, setUpAll } from './support/calls.mjs';
import { LINUX_ONLY, OpenSession, RELEASE } from './support/release.mjs';

const PIECE_BYTES = 12;

// Every stretch of PIECE_BYTES in the bytes that could be text.
function* piecesOf(bytes) {
	for (const [run] of bytes.toString('latin1').matchAll(/[\n -\xfe]{12,}/g)) {
		for (let at = 0; at + PIECE_BYTES <= run.length; at++) yield run.substr(at, PIECE_BYTES);
	}
}

// Less those that the program holds by itself, such as ", status: ".
function privatePieces() {
	const pieces = new Set(piecesOf(Buffer.from([SAMPLE, NOTE, PASSWORD].join('\0'))));
	for (const piece of piecesOf(readFileSync(RELEASE))) pieces.delete(piece);
	return pieces;
}

describe('plaintext', LINUX_ONLY, () => {
	let pieces;

	async function plaintextIn(session) {
		pieces ??= privatePieces();
		const found = [];
		for await (const memory of session.memories()) {
			for (const { name, bytes } of memory) {
				const left = [...piecesOf(bytes)].filter((piece) => pieces.has(piece));
				found.push(left.map((piece) => `${name}: ${piece}`));
			}
		}
		return found.flat();
	}

	async function assertWiped(session, after) {
		assert.deepEqual((await plaintextIn(session)).slice(0, 10), [], `After ${after}`);
	}

	test('is found while an answer waits for its reader, and gone once it is read', async (t) => {
		const profiles = { default: SAMPLE.repeat(100) };
		const { sandbox } = await setUp(t, { profiles, env: { GETBASED_PAGE_BYTES: '4000000' } });
		const session = new OpenSession(sandbox);
		const { stdout } = session.program.child;

		stdout.once('data', () => stdout.pause());
		session.send(request(1, ...READS.context));
		await session.program.printed(/Profile/);
		const found = await plaintextIn(session).finally(() => stdout.resume());
		assert.ok(found.some((piece) => piece.includes('Ferritin')));
		await session.response(1);
		await assertWiped(session, 'a large answer');
	});

	for (const [name, calls, env] of [
		['each kind of call', CALLS],
		['each read under a scope, in pages', READS, { ...SCOPE, GETBASED_PAGE_BYTES: '1000' }],
	]) {
		test(`is gone after ${name}`, async (t) => {
			const session = new OpenSession((await setUpAll(t, { env })).sandbox);
			for (const [kind, call] of Object.entries(calls)) {
				const { isError = false } = await session.result(...call);
				assert.equal(isError, isMiss(call), kind);
				await assertWiped(session, kind);
			}
		});
	}

	test('is gone after calls on every worker at once', async (t) => {
		const session = new OpenSession((await setUpAll(t)).sandbox);
		const calls = Array(4).fill(Object.values(CALLS)).flat();
		await Promise.all(calls.map((call) => session.result(...call)));
		await assertWiped(session, 'them all');
	});

	test('is gone after a decryption whose tag or text turns out wrong', async (t) => {
		const { relay, sandbox } = await setUp(t);
		const session = new OpenSession(sandbox);

		relay.tamper((envelope) => {
			const bytes = Buffer.from(envelope.ciphertext, 'base64');
			bytes[bytes.length - 1] ^= 1;
			return { ...envelope, ciphertext: bytes.toString('base64') };
		});
		await assertContextRefused(session);
		await assertWiped(session, 'a wrong tag');
		await relay.push('default', Buffer.concat([Buffer.from(SAMPLE), Buffer.of(0xff)]));
		await assertContextRefused(session);
		await assertWiped(session, 'text that is not UTF-8');
	});
});

describe('secrets are only in locked memory between guard pages', LINUX_ONLY, () => {
	function assertGuarded(memory, name, text) {
		const end = text.slice(-16);
		const places = [...memory.keys()].filter((at) => memory[at].bytes.includes(end));
		assert.ok(places.length > 0, `${name} was not found at all`);
		for (const at of places) {
			const { access, flags } = memory[at];
			const fence = [memory[at - 1].access, access, memory[at + 1].access];
			assert.deepEqual(fence, ['---', 'r--', '---'], `${name} is in ${memory[at].name}`);
			assert.ok(flags.includes('lo') && flags.includes('dd'), `${name}: ${flags}`);
		}
	}

	// A buffer that OpenSSL frees is mostly overwritten by the next, so one call would not show it.
	test('a session token that came in a reply is not left in the buffers of TLS', { skip: !CALLS['AgentKeys note'] }, async (t) => {
		const { sandbox, agentKeys } = await setUpAll(t);
		const session = new OpenSession(sandbox);
		for (let round = 0; round < 8; round++) {
			await session.result(...CALLS['AgentKeys memory']);
			await session.result(...CALLS['AgentKeys note']);
			const { value: memory } = await session.memories().next();
			const isLeft = (text) => memory.some(({ bytes }) => bytes.includes(text.slice(-16)));
			assert.deepEqual([...agentKeys.world.secrets].filter(isLeft), []);
		}
	});

	for (const origin of ['the environment', 'the env file']) {
		test(`from ${origin}`, async (t) => {
			const { relay, sandbox, agentKeys } = await setUpAll(t);
			const secrets = secretsOf(sandbox);
			const rawKeys = [relay.key, Buffer.from(sandbox.env.URSALOCK_ENCRYPTION_KEY, 'base64')];
			rawKeys.push(Buffer.from(agentKeys.key.slice(2), 'hex'));
			const halves = rawKeys.flatMap((key) => [key.subarray(0, 16), key.subarray(16)]);
			if (origin === 'the env file') {
				sandbox.write(ENV_FILE, envFileText(Object.fromEntries(secrets)));
				for (const [name] of secrets) delete sandbox.env[name];
			}
			const session = new OpenSession(sandbox);
			await session.result('ping');
			if (/^Max locked memory +\d{1,5} /m.test(session.read('limits'))) {
				return t.skip('this system lets a process lock too little memory');
			}

			for (const [kind, call] of Object.entries(CALLS)) {
				await session.result(...call);
				for await (const memory of session.memories()) {
					for (const [name, text] of secrets) assertGuarded(memory, `${kind}: ${name}`, text);
					for (const { name, bytes } of memory) {
						assert.ok(!halves.some((half) => bytes.includes(half)), `${kind}: ${name}`);
						for (const text of [agentKeys.key, ...agentKeys.world.secrets]) {
							assert.ok(!bytes.includes(text.slice(-16)), `${kind}: ${text} is in ${name}`);
						}
					}
				}
			}
		});
	}
});
