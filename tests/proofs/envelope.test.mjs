// Each byte of a sealed context is flipped in turn: the original or an error, never other text.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../e2e/support/fixture.mjs';
import { textOf } from '../e2e/support/session.mjs';

const TEXT = '[section:iron]\n- Ferritin: 19 µg/l\n[/section:iron]\n';
const BITS = [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80];

const serveText = (t) => serve(t, { profiles: { default: TEXT } });

function* flips(bytes, masks) {
	for (let at = 0; at < bytes.length; at++) {
		for (const mask of masks) yield bytes.map((byte, i) => (i === at ? byte ^ mask : byte));
	}
}

// Says whether the call gave the original text. If not, it must be an error without any of it.
async function givesOriginal(session) {
	const result = await session.call('getbased_lab_context');
	if (result.isError) assert.doesNotMatch(assertRefused(result), /Ferritin|section:/);
	else assert.equal(textOf(result).replace(/^Profile: default\n\n(Updated: .*\n\n)?/, ''), TEXT);
	return !result.isError;
}

for (const field of ['iv', 'ciphertext']) {
	test(`no bit of the ${field} can be flipped`, async (t) => {
		const { relay, session } = await serveText(t);
		const { encryptedContext } = JSON.parse(relay.contexts.get('default'));
		assert.ok(await givesOriginal(session));
		for (const bytes of flips(Buffer.from(encryptedContext[field], 'base64'), BITS)) {
			relay.tamper((envelope) => ({ ...envelope, [field]: bytes.toString('base64') }));
			assert.ok(!(await givesOriginal(session)));
		}
	});
}

test("a flipped byte anywhere in the relay's reply gives the original or an error", async (t) => {
	const { relay, session } = await serveText(t);
	const reply = JSON.stringify({ context: relay.contexts.get('default'), profileId: 'default' });
	const outcomes = { original: 0, error: 0 };
	let body = reply;

	relay.override(() => ({ body, headers: { 'Content-Type': 'application/json' } }));
	assert.ok(await givesOriginal(session));
	for (body of flips(Buffer.from(reply), [0x01, 0x20, 0x80, 0xff])) {
		outcomes[(await givesOriginal(session)) ? 'original' : 'error']++;
	}
	assert.ok(outcomes.error > 0.9 * 4 * reply.length, JSON.stringify(outcomes));
	t.diagnostic(JSON.stringify(outcomes));
});
