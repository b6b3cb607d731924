// A stand-in for one of the user's web services, its secret in a vault, and the file that joins them.
import assert from 'node:assert/strict';

import { Sandbox } from './sandbox.mjs';
import { startServer } from './server.mjs';
import { startVault1984 } from './vault1984.mjs';

export const SERVICES_FILE = '.config/getbased/services';
const LOG_FILE = '.local/state/getbased/mcp/activity.jsonl';

// JSON and URLs escape parts of it, and its base64 and base64url differ at every offset.
export const SECRET = 'sk-live/9f+Q"7%41&x=\\~~~???>>>Zt0';

const hex = (code, digits) => code.toString(16).padStart(digits, '0');
export const percentEncoded = (text) => [...Buffer.from(text)].map((byte) => `%${hex(byte, 2)}`).join('');
export const jsonEscaped = (text) => text.replace(/[^]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);

const NAMED = { '&': 'amp', '"': 'quot', '+': 'plus', '/': 'sol', '=': 'equals', '\\': 'bsol', '%': 'percnt', '>': 'gt' };
const entities = (write) => (text) => text.replace(/[^\w-]/gu, (char) => `&${write(char, char.codePointAt(0))};`);

// How servers and their libraries escape text.
export const ENCODERS = [
	encodeURIComponent,
	(text) => new URLSearchParams({ '': text }).toString().slice(1),
	percentEncoded,
	(text) => percentEncoded(text).toUpperCase(),
	(text) => JSON.stringify(text).slice(1, -1),
	(text) => JSON.stringify(text).slice(1, -1).replaceAll('/', '\\/'),
	jsonEscaped,
	entities((_, code) => `#${String(code).padStart(3, '0')}`),
	entities((_, code) => `#x${hex(code, 2).toUpperCase()}`),
	entities((char, code) => NAMED[char] ?? `#${code}`),
];

// The secret, its hex, and those characters of its base64 that no neighbour changes.
export function formsOf(secret) {
	const bytes = Buffer.from(secret);
	const inBase64 = (alphabet, offset) =>
		Buffer.concat([Buffer.alloc(offset), bytes]).toString(alphabet)
			.slice([0, 2, 3][offset], Math.floor(((offset + bytes.length) * 4) / 3));
	return [
		secret,
		bytes.toString('hex'),
		bytes.toString('hex').toUpperCase(),
		...['base64', 'base64url'].flatMap((alphabet) => [0, 1, 2].map((offset) => inBase64(alphabet, offset))),
	];
}

// Each form as it is, and as common encoders write it.
export const spellingsOf = (secret) =>
	formsOf(secret).flatMap((form) => [form, ...ENCODERS.map((encode) => encode(form))]);

export function assertClean(text, secret = SECRET) {
	assert.equal(spellingsOf(secret).find((spelling) => text.includes(spelling)), undefined);
}

// One service's lines. A list repeats its key, and `undefined` leaves it out.
export function serviceText(name, keys) {
	const lines = Object.entries(keys).flatMap(([key, values = []]) =>
		[values].flat().map((value) => `${key} = ${value}\n`));
	return `[${name}]\n${lines.join('')}`;
}

// `service` answers `{"ok":true}`. `define(keys, more)` writes the file anew: `tracker` with these
// keys over its usual ones, then a service for each entry of `more`, likewise.
export async function setUpService(t, { keys, secret = SECRET, env } = {}) {
	const vault = await startVault1984(t);
	const service = await startServer(t, () => ({ json: { ok: true } }));
	const sandbox = new Sandbox(t, { ...vault.env, ...env });
	const field = vault.entries[0].data.fields.find(({ label }) => label === 'Key');
	const store = (text) => (field.value = vault.owner.sealGcm(text).toString('base64'));
	const usual = {
		url: `${service.url}/api`,
		secret: 'vault1984 a1 API / Key',
		inject: 'bearer',
		allow: ['GET /issues', 'POST,PATCH /issues/drafts'],
		env: 'URL TOKEN',
	};
	const define = (own, more) => sandbox.write(SERVICES_FILE, Object.entries({ tracker: own, ...more })
		.map(([name, each]) => serviceText(name, { ...usual, ...each })).join('\n'));
	const logText = () => sandbox.read(LOG_FILE);
	const log = () => logText().trimEnd().split('\n').map((line) => JSON.parse(line));

	store(secret);
	define(keys);
	return { vault, service, sandbox, field, store, define, log, logText };
}
