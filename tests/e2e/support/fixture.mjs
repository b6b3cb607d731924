// What most tests begin with, and how they recognise a refusal.
import assert from 'node:assert/strict';

import { SAMPLE } from './paths.mjs';
import { startRelay } from './relay.mjs';
import { Sandbox } from './sandbox.mjs';
import { Session, textOf } from './session.mjs';

const SAMPLE_LINES = SAMPLE.split('\n').filter((line) => line.length > 40);

// A relay that holds the sample, and a sandbox whose environment connects to it.
// `env` is laid over that environment; the other options are startRelay's.
export async function setUp(t, { env, ...relayOptions } = {}) {
	const relay = await startRelay(t, relayOptions);
	return { relay, sandbox: new Sandbox(t, { ...relay.env, ...env }) };
}

// The same, with getbased-mcp running in a raw session.
export async function serve(t, options) {
	const { relay, sandbox } = await setUp(t, options);
	return { relay, sandbox, session: new Session(sandbox) };
}

export function assertNoSecret(text, relay) {
	const secrets = [
		relay.token,
		...['base64url', 'base64', 'hex'].map((as) => relay.key.toString(as)),
	];
	for (const secret of secrets) {
		assert.ok(!text.includes(secret.slice(0, 16)), `A secret is shown in: ${text}`);
	}
}

// Checks that a tool's result is an error that matches each pattern and holds nothing of the
// sample. Gives its text.
export function assertRefused(result, ...patterns) {
	const text = textOf(result);
	assert.equal(result.isError, true, `Expected an error, got: ${text.slice(0, 300)}`);
	assert.equal(result.structuredContent, undefined);
	assert.match(text, /^Error: /);
	for (const pattern of patterns) assert.match(text, pattern);
	assert.equal(
		SAMPLE_LINES.find((line) => text.includes(line)),
		undefined,
	);
	return text;
}

// Checks that a call for the whole context gives the whole sample.
export async function assertServesSample(session, args) {
	const text = await session.text('getbased_lab_context', args);
	assert.ok(text.includes(SAMPLE.trimEnd()), `The sample is not in: ${text.slice(0, 300)}`);
	return text;
}

// Checks that a call for the whole context is refused. Gives the refusal's text.
export async function assertContextRefused(session, ...patterns) {
	return assertRefused(await session.call('getbased_lab_context'), ...patterns);
}
