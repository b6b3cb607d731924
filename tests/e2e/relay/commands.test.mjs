// getbased-relay's owner, push, revoke and setup commands.
import assert from 'node:assert/strict';
import { chownSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { testAuthority } from '../support/authority.mjs';
import { assertContextRefused, assertServesSample } from '../support/fixture.mjs';
import { SAMPLE, SAMPLE_FILE } from '../support/paths.mjs';
import { assertNoContext, assertRefusal, Gateway, newOwner } from '../support/relay-gateway.mjs';
import { pushed, startGateway } from '../support/relay-gateway.mjs';
import { Owner } from '../support/relay-owner.mjs';
import { envFileText, Sandbox } from '../support/sandbox.mjs';
import { keyId, openEnvelope } from '../support/seal.mjs';
import { startServer } from '../support/server.mjs';
import { Session } from '../support/session.mjs';

const gateway = await startGateway({ after });

function assertDone({ status, stdout, stderr }) {
	assert.equal(status, 0, stderr);
	return stdout;
}

function assertFailed({ status, stdout, stderr }, message, expectedStatus = 1) {
	assert.deepEqual([status, stdout], [expectedStatus, '']);
	assert.match(stderr, message);
	return stderr;
}

async function openContext(owner, context, profileId = 'default') {
	const { encryptedContext } = JSON.parse(context);
	assert.equal(encryptedContext.keyId, await keyId(owner.key));
	return openEnvelope(owner.key, encryptedContext, `getbased-agent-context-v2:${profileId}`);
}

const storedText = async (owner) => openContext(owner, (await owner.read()).json.context);

test('from a new owner to an answer from getbased-mcp, and to a revoked token', async (t) => {
	const { sandbox, url } = gateway;
	const env = { CONTEXT_PORT: new URL(url).port };
	assertDone(await sandbox.shell('umask 022; getbased-relay owner add > new.env', { env }));
	assert.equal(statSync(sandbox.path('new.env')).mode & 0o777, 0o600);
	const run = async (...args) => assertDone(await gateway.run([...args, '--secrets', 'new.env']));
	assert.match(await run('push', SAMPLE_FILE), /pushed \d+ bytes as the profile "default"/);

	const [, encoded] = /^gbsetup_v1_([\w-]+)\n$/.exec(await run('setup', 'cursor'));
	const { token, contextKey, createdAt, ...rest } = JSON.parse(Buffer.from(encoded, 'base64url'));
	assert.deepEqual(rest, { version: 1, gateway: url, client: 'cursor' });
	assert.match(`${token} ${contextKey}`, /^[0-9a-f]{64} gbctx_v1_[\w-]{43}$/);
	assert.equal(new Date(createdAt).toISOString(), createdAt);

	const reader = {
		GETBASED_GATEWAY: url,
		GETBASED_TOKEN: token,
		GETBASED_AGENT_CONTEXT_KEY: contextKey,
	};
	const session = new Session(new Sandbox(t, reader));
	await assertServesSample(session);
	assert.match(await run('revoke'), /is revoked/);
	await assertContextRefused(session, /revoked/);
	assert.match(await run('revoke'), /nothing to revoke/);
});

test('push and revoke send what the browser sends, to another gateway over TLS', async (t) => {
	const other = await startServer(t, () => ({ json: { ok: true } }));
	const owner = new Owner(other);
	const address = `${other.url.replace('https', 'wss')}/api/`;
	const env = { ...owner.env, GETBASED_GATEWAY: address, SSL_CERT_FILE: testAuthority().file };
	assertDone(await gateway.run(['push', '--profile', 'partner', '-'], { env, input: SAMPLE }));
	assertDone(await gateway.run(['revoke'], { env }));

	const [write, revocation] = other.requests.map(({ body }) => JSON.parse(body));
	assert.deepEqual(write, owner.signed({ ...write, profileId: 'partner', ownerId: owner.id }));
	assert.equal(await openContext(owner, write.context, 'partner'), SAMPLE);
	assert.deepEqual(revocation, owner.signed({ timestamp: revocation.timestamp }));
	assert.deepEqual(
		other.requests.map(({ method, url, headers }) => [method, url, headers.authorization]),
		['POST', 'DELETE'].map((method) => [method, '/api/context', `Bearer ${owner.token}`]),
	);
});

test('files are read as editors save them, and --secrets wins over the environment', async () => {
	const owner = await gateway.addOwner();
	const settings = { ...owner.env, GETBASED_WRITE_KEY: ` "${owner.writeKey.toString('hex')}" ` };
	for (const encoding of ['utf8', 'utf16le']) {
		const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, encoding);
		const file = gateway.sandbox.write('saved.env', saved(envFileText(settings)));
		const options = { env: new Owner(gateway).env, input: saved(SAMPLE + encoding) };
		assertDone(await gateway.run(['push', '--secrets', file, '-'], options));
		assert.equal(await storedText(owner), SAMPLE + encoding);
	}
	for (const input of ['', ' \r\n', '\uFEFF']) {
		const { status, stderr } = await gateway.run(['push', '-'], { env: owner.env, input });
		assert.deepEqual([status, /is empty, so nothing was sent/.test(stderr)], [1, true]);
	}
	assert.equal(await storedText(owner), `${SAMPLE}utf16le`);
});

test('push names what is wrong, shows no secret, and stores nothing', async () => {
	const owner = await gateway.addOwner();
	const { sandbox } = gateway;
	const cases = [
		...Object.keys(owner.env).flatMap((name) => [
			[{ env: { [name]: undefined } }, new RegExp(`${name} is not set`)],
			[{ env: { [name]: 'short' } }, new RegExp(name)],
		]),
		[
			{ env: { GETBASED_WRITE_KEY: new Owner(gateway).env.GETBASED_WRITE_KEY } },
			/write key is wrong/,
		],
		[{ env: { GETBASED_GATEWAY: `${gateway.url}/elsewhere` } }, /no such route/],
		[{ input: Buffer.from('5 \xb5g', 'latin1') }, /not UTF-8/],
		[{ input: 'x'.repeat(400_000) }, /Context too large.*Shorten/],
		[{ input: 'x'.repeat(6 << 20) }, /larger than the limit/],
		[{ args: ['missing.txt'] }, /missing\.txt does not exist/],
		[
			{ args: ['-', '--secrets', sandbox.write('open.env', envFileText(owner.env), 0o644)] },
			/chmod 600/,
		],
		[{ args: ['-', '--secrets', sandbox.write('odd.env', `\n${owner.token}\n`)] }, /Line 2 of/],
	];
	for (const [{ args = ['-'], env, input = 'text' }, message] of cases) {
		const result = await gateway.run(['push', ...args], {
			env: { ...owner.env, ...env },
			input,
		});
		const stderr = assertFailed(result, message);
		for (const secret of [
			owner.token,
			owner.env.GETBASED_WRITE_KEY,
			owner.env.GETBASED_AGENT_CONTEXT_KEY,
		]) {
			assert.ok(!stderr.includes(secret));
		}
	}
	assertNoContext(await owner.read());
});

test("a reply that is not a gateway's is no success, and its words are not shown", async (t) => {
	for (const reply of [
		{ json: {} },
		{ body: '<html>its words' },
		{ status: 400, json: { error: 'its words' } },
	]) {
		const { env } = new Owner(await startServer(t, () => reply, { tls: false }));
		assert.doesNotMatch(
			assertFailed(await gateway.run(['revoke'], { env }), /gateway/),
			/its words/,
		);
	}
});

test('owners are listed with their use, and removed with all that they have', async (t) => {
	const owner = await newOwner(t);
	const run = (...args) => owner.gateway.run(['owner', ...args], { env: owner.env });
	const rows = async () =>
		assertDone(await run('list'))
			.trim()
			.split('\n')
			.slice(1)
			.map((row) => row.split(/ +/));
	assert.deepEqual(await rows(), [[owner.id, 'here', '0', '0', '0', 'never']]);
	assertFailed(await run('add', '--existing'), /has a write key here already/);

	const { context } = await pushed(owner);
	const { updatedAt } = (await owner.read()).json;
	assert.deepEqual(await rows(), [[owner.id, 'here', '1', '1', `${context.length}`, updatedAt]]);

	assertDone(await run('remove', '--', owner.id));
	assert.deepEqual(await rows(), []);
	assertNoContext(await owner.read());
	assertRefusal(await owner.push(), 401, 'unauthorized');
	assertFailed(await run('remove', '--', owner.id), /no such owner/);
});

test('for a relay that listens on every address, `owner add` names loopback', async () => {
	for (const [CONTEXT_BIND, url] of [
		['0.0.0.0', 'http://127.0.0.1:9'],
		['::', 'http://[::1]:9'],
	]) {
		const env = { CONTEXT_BIND, CONTEXT_PORT: '9' };
		const { stdout } = await gateway.run(['owner', 'add'], { env });
		assert.equal(stdout.split('\n')[0], `GETBASED_GATEWAY=${url}`);
	}
});

const asRoot = { skip: process.getuid() !== 0 && 'only root can give a file away' };
test("root adds no key that the server's user could not read", asRoot, async (t) => {
	const theirs = await startGateway(t);
	chownSync(join(theirs.folder, 'relay.db'), 1, 1);
	const { status, stdout, stderr } = await theirs.run(['owner', 'add']);
	assert.deepEqual([status, stdout], [1, '']);
	assert.match(stderr, /belongs to another user.*sudo -u/);
	assert.ok(!readdirSync(theirs.folder).includes('write-keys'));
});

test('an emptied key file does not let the empty key sign', async (t) => {
	const owner = await newOwner(t);
	const keys = join(owner.gateway.folder, 'write-keys');
	writeFileSync(join(keys, readdirSync(keys)[0]), '');
	assertRefusal(
		await owner.but({ writeKey: Buffer.alloc(0) }).push(),
		503,
		'verification_unavailable',
	);
	await owner.gateway.program.printed(/cut short/, 'stderr');
});

test(
	'an owner whose secrets could not be printed is not kept',
	{ skip: !existsSync('/dev/full') },
	async (t) => {
		const { sandbox, folder } = new Gateway(t);
		assertFailed(
			await sandbox.shell('getbased-relay owner add > /dev/full'),
			/could not be written/,
		);
		assert.deepEqual(readdirSync(join(folder, 'write-keys')), []);
	},
);

test('every command has help, and wrong usage exits with 2', async () => {
	assert.match(assertDone(await gateway.run(['--version'])), /^getbased-relay \d+\.\d+\.\d+\n$/);
	const help = assertDone(await gateway.run(['--help']));
	for (const command of ['serve', 'owner', 'push', 'revoke', 'setup', 'verify']) {
		assert.match(help, new RegExp(`^ +${command} `, 'm'));
		assert.match(
			assertDone(await gateway.run([command, '--help'])),
			new RegExp(`getbased-relay ${command}`),
		);
	}
	const wrong = [
		'nonsense',
		'serve now',
		'owner',
		'owner remove',
		'owner remove ../x',
		'owner list --existing',
		'push',
		'push --profile a/b -',
		'revoke --token x',
		'setup',
		'setup a/b',
	];
	for (const line of wrong) assertFailed(await gateway.run(line.split(' ')), /--help/, 2);
});
