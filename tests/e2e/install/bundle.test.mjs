// The server as Claude Desktop's bundle starts it. Its user has fields to fill in, and no command.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';

import { getMcpConfigForManifest } from '@anthropic-ai/mcpb';

import { Authority, testAuthority } from '../support/authority.mjs';
import { setupCode } from '../support/configs.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { ROOT, SAMPLE } from '../support/paths.mjs';
import { startProxy } from '../support/proxy.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, Sandbox } from '../support/sandbox.mjs';
import { keyText, newKey, newToken } from '../support/seal.mjs';
import { DROP } from '../support/server.mjs';
import { Session } from '../support/session.mjs';

const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'install/package/manifest.json.in'), 'utf8')
	.replace('@PLATFORMS@', '').replace(/.*@LIBRARY_PATH@.*/, ''));
const IRON = ['getbased_section', { section: 'iron' }];
const OUT_OF_REACH = /`|getbased-mcp|curl|terminal|shell|env file|\b[A-Z]+_[A-Z_]+\b/;
const PASTE = /Agent Access, copy the setup command, and paste all of it/;

const command = (relay, fields) =>
	`curl -fsSL https://app.invalid/install.sh | bash -s -- connect hermes --setup '${setupCode(relay, fields)}'`;

// mcpb's own resolver turns the fields into the environment. The test's authority is one of them.
async function start(t, fields) {
	const userConfig = { ca_file: testAuthority().file, ...fields };
	const { env } = await getMcpConfigForManifest(
		{ manifest: MANIFEST, extensionPath: '/unused', userConfig, systemDirs: {}, pathSeparator: '/' });
	const sandbox = new Sandbox(t, env);
	assert.doesNotMatch(JSON.stringify(env), /\$\{user_config/);
	return Object.assign(new Session(sandbox), { sandbox });
}

function assertFollowable(text, cause) {
	assert.match(text, cause);
	assert.match(text, /in Claude Desktop, under Settings → Extensions/);
	assert.doesNotMatch(text, OUT_OF_REACH);
	assert.doesNotMatch(text, /gbsetup_|gbctx_v1_\w{9}/);
}

test('one sensitive field is all that must be filled in, and it takes the whole command', async (t) => {
	const relay = await startRelay(t);
	const required = Object.entries(MANIFEST.user_config).filter(([, field]) => field.required);
	assert.deepEqual(required.map(([name, { title, sensitive }]) => [name, title, sensitive]),
		[['token', 'Setup command', true]]);
	assert.deepEqual(MANIFEST.privacy_policies, ['https://getbased.health/privacy']);

	const stale = { context_key: keyText(newKey()), gateway: 'https://stale.invalid' };
	for (const fields of [
		{ token: command(relay) },
		{ token: ` "${setupCode(relay)}"\n` },
		{ token: command(relay).replace(/.{60}/g, '$&\r\n') },
		{ token: command(relay), ...stale },
		{ token: relay.token, context_key: relay.keyText, gateway: relay.url },
	]) assert.match(await (await start(t, fields)).text(...IRON), /Ferritin/);
	assert.deepEqual(relay.requests.map(({ headers }) => headers.authorization), Array(5).fill(`Bearer ${relay.token}`));
});

test('more people have fields of their own, and a fault in one stops no other', async (t) => {
	const first = await startRelay(t);
	const second = await startRelay(t, { profiles: { kid: SAMPLE.replaceAll('Ferritin', 'Kid marker') } });
	const session = await start(t, { token: command(first), setup_3: command(second), setup_4: command(first).slice(0, -40) });

	assert.match(await session.text(...IRON), /Ferritin/);
	assert.match(await session.text('getbased_section', { section: 'iron', profile: 'kid' }), /Kid marker/);
	const listed = await session.text('getbased_list_profiles');
	assert.match(listed, /default[^]*kid/);
	assert.doesNotMatch(listed, OUT_OF_REACH);

	first.revoke();
	assertFollowable(assertRefused(await session.call(...IRON), /revoked/), /Other profiles are other people/);
});

test('a second person who cannot be read is named by their field', async (t) => {
	const [first, second] = [await startRelay(t), await startRelay(t)];
	const session = await start(t, { token: command(first), setup_2: command(second), setup_3: '__encrypted__:djEw' });
	const listed = await session.text('getbased_list_profiles');
	assertFollowable(listed, /\(person 2\) opens no further profile/);
	assertFollowable(listed, /did not decrypt .*\(person 3\)/);
});

test('the sections to withhold may have everyday names, or a typing mistake', async (t) => {
	const relay = await startRelay(t);
	for (const deny_sections of ['DNA, medications, love life', 'gentics,medicatons,lovelif']) {
		const listed = await (await start(t, { token: command(relay), deny_sections })).text('getbased_section');
		assert.match(listed, /\biron\b/);
		assert.doesNotMatch(listed, /genetics|loveLife|supplements/);
	}
});

test('a profile that is locked is added in a field', async (t) => {
	const [relay, other] = [await startRelay(t), await startRelay(t, { profiles: { kid: SAMPLE } })];
	relay.contexts.set('kid', other.contexts.get('kid'));
	const session = await start(t, { token: command(relay) });
	assertFollowable(await session.text('getbased_list_profiles'), PASTE);
	assertFollowable(assertRefused(await session.call('getbased_section', { profile: 'kid' }), /key/), PASTE);
});

test("a company's proxy and authority are set in fields", async (t) => {
	const company = new Authority();
	const relay = await startRelay(t, { tls: company.issue({ names: ['relay.invalid'] }) });
	const proxy = await startProxy(t, relay);
	const token = command(relay, { gateway: 'https://relay.invalid' });
	const session = await start(t, { token, proxy: proxy.url.replace('//', '//me:word@'), ca_file: company.file });

	assert.match(await session.text(...IRON), /Ferritin/);
	assert.deepEqual(proxy.asked.map(({ target, headers }) => [target, headers['proxy-authorization']]),
		[['relay.invalid:443', `Basic ${btoa('me:word')}`]]);
});

describe('a failure names its cause and the settings of Claude Desktop, and no command', () => {
	const replying = (reply) => (relay) => void relay.override(reply);
	const setup = (fields) => (relay) => ({ token: command(relay, fields) });
	const served = (tls) => async (_, t) => ({ token: command(await startRelay(t, { tls: tls() })) });
	const proxied = (proxy) => async (relay, t) =>
		({ token: command(relay, { gateway: 'https://relay.invalid' }), proxy: await proxy(t) });

	for (const [name, arrange, ...causes] of [
		['something else was pasted', () => ({ token: 'my shopping list' }), /not a setup code/, PASTE],
		['a bare token', (relay) => ({ token: relay.token }), /not a setup code/, PASTE],
		['a command cut short', (relay) => ({ token: command(relay).slice(0, -40) }), /cut short/, PASTE],
		['a later version', setup({ version: 2 }), /version that this program does not know/],
		['a command with no key', setup({ contextKey: '' }), /no usable "contextKey"/, PASTE],
		['a malformed key', setup({ contextKey: 'gbctx_v1_short' }), /key/, PASTE],
		['a stale key', setup({ contextKey: keyText(newKey()) }), /key/, PASTE],
		['a wrong token', setup({ token: newToken() }), /wrong or was revoked/, PASTE],
		['a revoked token', (relay) => relay.revoke(), /wrong or was revoked/, PASTE],
		['a rejected token', replying({ status: 401, json: {} }), /rejected the setup command's token/, PASTE],
		['a field that was not decrypted', () => ({ token: '__encrypted__:djEw' }), /did not decrypt the setup command/],
		['an old key field that was not decrypted', (relay) =>
			({ token: relay.token, gateway: relay.url, context_key: '__encrypted__:djEw' }), /did not decrypt/],
		['a reference', () => ({ token: 'op://vault/item' }), /reference/, PASTE],
		['a relay in plain HTTP', setup({ gateway: 'http://relay.invalid' }), /plain http/],
		['damaged data', (relay) => relay.tamper((envelope) => ({ ...envelope, iv: btoa('twelve bytes') })), /./],
		['plaintext', (relay) => void relay.contexts.set('default', SAMPLE), /plaintext/],
		['a relay that is down', (relay) => relay.close(), /Could not connect/],
		['a dropped connection', replying(DROP), /broke/],
		['a redirect', replying({ status: 302, headers: { Location: '/login' } }), /redirect/],
		['a login page', replying({ body: '<html>' }), /login page/],
		['no relay', replying({ status: 404 }), /not a getbased relay/],
		['a rate limit', replying({ status: 429 }), /Too many requests/],
		['a server fault', replying({ status: 500 }), /HTTP 500/],
		['a reply that is too large', replying({ body: 'x'.repeat(9 << 20) }), /too large/],
		['no TLS', async (_, t) => {
			const plain = await startRelay(t, { tls: false });
			return { token: command(plain, { gateway: plain.url.replace('http', 'https') }) };
		}, /handshake/],
		['an unknown authority', served(() => new Authority().issue()), /set the field "Certificate authority"/],
		['an expired certificate', served(() => testAuthority().issue({ days: -1 })), /could not be verified.*clock/],
		['another host', served(() => testAuthority().issue({ names: ['other.test'] })), /could not be verified/],
		['an authority file that is gone', () => ({ ca_file: join(ROOT, 'gone.pem') }), /The field "Certificate authority"/],
		['a proxy that refuses', proxied(async (t) => (await startProxy(t)).url), /password in the field "Proxy"/],
		['a proxy that was not decrypted', proxied(() => '__encrypted__:djEw'), /did not decrypt/],
	]) {
		test(name, async (t) => {
			const relay = await startRelay(t);
			const session = await start(t, { token: command(relay), ...(await arrange(relay, t)) });
			// What an earlier `connect` left behind is not read, and must not be advised on.
			session.sandbox.write(ENV_FILE, `GETBASED_TOKEN=${newToken()}\nGETBASED_AGENT_CONTEXT_KEY=${keyText(newKey())}\n`);
			const text = assertRefused(await session.call(...IRON), causes[0]);
			for (const cause of causes) assertFollowable(text, cause);
			assert.doesNotMatch(JSON.stringify(await session.call('getbased_list_profiles')), OUT_OF_REACH);
		});
	}

	test('a proposal with a revoked token', async (t) => {
		const relay = await startRelay(t);
		const session = await start(t, { token: command(relay) });
		const args = { action_id: 'sun.session.log', arguments: { durationMinutes: 20 } };
		relay.override((request, usual) => (request.method === 'POST' ? { status: 401, json: {} } : usual()));
		assertFollowable(assertRefused(await session.call('getbased_propose_action', args), /rejected/), PASTE);
	});
});
