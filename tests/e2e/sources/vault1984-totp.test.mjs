// vault1984_totp by the real clock. tests/unit/test_totp.c has RFC 6238's whole table.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { test } from 'node:test';

import { assertRefused } from '../support/fixture.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { Session } from '../support/session.mjs';
import { startVault1984 } from '../support/vault1984.mjs';

const KEY = '12345678901234567890';
const SEED = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
const uri = (more = '') => `otpauth://totp/Site:me?issuer=Site&secret=${SEED}${more}`;

function answerAt(seconds, { algorithm = 'sha1', digits = 6, period = 30 } = {}) {
	const counter = Buffer.alloc(8);
	counter.writeBigUInt64BE(BigInt(Math.floor(seconds / period)));
	const mac = createHmac(algorithm, KEY).update(counter).digest();
	const code = (mac.readUInt32BE(mac.at(-1) & 0xf) & 0x7fffffff) % 10 ** digits;
	const left = period - (seconds % period);
	return `Code ${String(code).padStart(digits, '0')}, valid for ${left} more seconds.`;
}

async function serve(t, env) {
	const vault = await startVault1984(t);
	const session = new Session(new Sandbox(t, { ...vault.env, ...env }));
	const sealed = (field) => ({ tier: 2, ...field, value: vault.owner.sealGcm(field.value).toString('base64') });
	const ask = (fields, field) => {
		vault.entries[0].data.fields = fields.map(sealed);
		return session.call('vault1984_totp', { entry_id: 'a1', field });
	};
	return { session, ask };
}

test("these tests' own codes are those of RFC 6238", () => {
	assert.equal(answerAt(1111111109, { digits: 8 }), 'Code 07081804, valid for 1 more seconds.');
});

test('a seed gives the code of this moment, with hiding on too', async (t) => {
	const { ask } = await serve(t, { VAULT1984_HIDE_SECRETS: '1' });
	const now = () => Math.floor(Date.now() / 1000);
	for (const [field, name, options] of [
		[{ label: '2FA', kind: 'totp', value: SEED }],
		[{ label: 'My totp seed', value: `${SEED.toLowerCase().replace(/..../g, '$& ')}==\n` }],
		[{ label: 'Link', value: uri() }, 'link'],
		[{ label: 'TOTP', value: uri('&algorithm=SHA256&digits=7&period=300') }, undefined,
			{ algorithm: 'sha256', digits: 7, period: 300 }],
		[{ label: 'TOTP', value: uri('&algorithm=sha512&digits=8&period=1') }, 'TOTP',
			{ algorithm: 'sha512', digits: 8, period: 1 }],
	]) {
		const start = now();
		const { text } = (await ask([{ label: 'Password', value: 'other' }, field], name)).content[0];
		const possible = Array.from({ length: now() - start + 1 }, (_, i) => answerAt(start + i, options));
		assert.ok(possible.includes(text), `${text} is not among ${possible}`);
	}
});

test('a field "TOTP Settings" beside the seed is followed', async (t) => {
	const { ask } = await serve(t);
	const [seed, settings] = [{ label: 'TOTP Seed', value: SEED }, { label: 'TOTP Settings', value: '60;8' }];
	const inSection = (section, ...fields) => fields.map((field) => ({ ...field, section }));
	const followed = { period: 60, digits: 8 };
	for (const [fields, name, options] of [
		[[settings, seed], undefined, followed],
		[[seed, { label: 'totp_settings', value: ' 60 ; 8\n' }], 'TOTP Seed', followed],
		[[{ ...seed, value: uri('&digits=8') }, ...inSection('Advanced', settings)], undefined, followed],
		[[...inSection('A', seed), ...inSection('B', seed, settings)], 'A / TOTP Seed'],
		[[...inSection('A', seed), ...inSection('B', seed, settings)], 'B / TOTP Seed', followed],
		[[{ ...seed, value: uri('&amp;period=60&amp;digits=8') }], undefined, followed],
		[[{ ...seed, value: uri().replaceAll('Site', 'Steamboat') }]],
	]) {
		const start = Math.floor(Date.now() / 1000);
		const { text } = (await ask(fields, name)).content[0];
		const possible = Array.from({ length: Date.now() / 1000 - start + 1 }, (_, i) => answerAt(start + i, options));
		assert.ok(possible.includes(text), `${text} is not among ${possible}`);
	}
});

test('nothing else gives a code, and no error shows a seed', async (t) => {
	const { session, ask } = await serve(t);
	const seed = (value, more) => ({ label: 'TOTP', value, ...more });
	const settings = (value) => ({ label: 'TOTP Settings', value });
	for (const [fields, name, why] of [
		[[{ label: 'Password', value: SEED }], 'Password', /No TOTP seed/],
		[[{ label: 'Link', value: uri() }], undefined, /No TOTP seed/],
		[[seed(SEED), seed(SEED, { label: 'Old TOTP' })], undefined, /Name just one: "TOTP", "Old TOTP"/],
		[[seed(SEED)], 'Other', /no such field/],
		[[seed(SEED, { tier: 3 })], undefined, /tier 3/],
		[[seed(`${SEED}1`)], undefined, /neither base32/],
		[[seed(uri().replace('totp', 'hotp'))], undefined, /neither base32/],
		[[seed('otpauth://totp/Site')], undefined, /no secret/],
		[[seed(uri(`&secret=${SEED}`))], undefined, /twice/],
		...[`otpauth://totp/Steam:me?secret=${SEED}`, `otpauth://totp/steam%3Ame?secret=${SEED}`, `steam://${SEED}`,
			`otpauth://totp/me?secret=${SEED}&issuer=Steam`, uri('&digits=5&encoder=steam')].map((value) =>
			[[seed(value)], undefined, /another kind of code, a Steam code/]),
		[[seed(uri('&encoder=other'))], undefined, /another kind of code/],
		[[seed(SEED), settings('30;S')], undefined, /a Steam code/],
		...['30', '30;5', '0;6', '30;6;SHA256', 'soon'].map((value) =>
			[[seed(SEED), settings(value)], undefined, /"TOTP Settings" is not/]),
		[[seed(uri('&digits=6')), settings('30;8')], undefined, /given in two ways/],
		[[seed(SEED), settings('30;6'), settings('60;8')], undefined, /several fields "TOTP Settings"/],
		[[seed(SEED), { ...settings('60;8'), tier: 3 }], undefined, /are withheld: tier 3/],
		[[settings('30;6')], undefined, /No TOTP seed/],
		[[seed(uri('&algorithm=MD5'))], undefined, /algorithm/],
		...['digits=5', 'digits=9', 'period=0', 'period=301'].map((pair) =>
			[[seed(uri(`&${pair}`))], undefined, new RegExp(`its ${pair.slice(0, 6)}`)]),
	]) {
		assertRefused(await ask(fields, name), why);
	}
	const { stdout, stderr } = await session.close();
	assert.doesNotMatch(stdout + stderr, /GEZDGNBV|12345678/i);
});
