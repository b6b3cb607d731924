// The network and the machine around the server, where they are not as they should be.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { lstatSync, readFileSync, rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

import { Authority, testAuthority } from '../support/authority.mjs';
import { assertContextRefused, assertRefused, assertServesSample } from '../support/fixture.mjs';
import { serve, setUp } from '../support/fixture.mjs';
import { LENS_KEY_FILE, startLens } from '../support/lens.mjs';
import { MCP } from '../support/paths.mjs';
import { ENV_FILE, envFileText, Sandbox } from '../support/sandbox.mjs';
import { HANG } from '../support/server.mjs';
import { Session, toolCall } from '../support/session.mjs';

describe('a kept connection', { concurrency: true }, () => {
	test('that died silently is given up for a new one', async (t) => {
		const { relay, session } = await serve(t);
		await assertServesSample(session);
		relay.override((request, usual) => (request.connection === 1 ? HANG : usual()));
		await assertServesSample(session);
		assert.deepEqual(relay.requests.map(({ connection }) => connection), [1, 1, 2]);
	});

	test('to a relay that is always slow is kept', async (t) => {
		const { relay, session } = await serve(t);
		relay.override((_, usual) => sleep(3200).then(usual));
		await assertServesSample(session);
		await assertServesSample(session);
		assert.equal(relay.requests.length, 2);
	});
});

test('a 503 that names a wait is not repeated, and the wait is given', async (t) => {
	const { relay, session } = await serve(t);
	relay.override({ status: 503, headers: { 'Retry-After': '120' } });
	await assertContextRefused(session, /Wait 120 seconds/);
	assert.equal(relay.requests.length, 1);
});

describe('trust', () => {
	test('GETBASED_EXTRA_CA_FILE adds to whatever else is trusted', async (t) => {
		const { sandbox } = await setUp(t);
		const [own, other] = [testAuthority(), new Authority()];
		const saved = sandbox.write('ca.pem', Buffer.from(`\uFEFF${readFileSync(own.file)}`, 'utf16le'));
		const session = (file, extra, folder) =>
			new Session(sandbox, {
				env: { SSL_CERT_FILE: file, GETBASED_EXTRA_CA_FILE: extra, SSL_CERT_DIR: folder },
			});
		await assertServesSample(session(undefined, saved));
		await assertServesSample(session(other.file, own.file));
		await assertServesSample(session(own.file, other.file));
		await assertServesSample(session(undefined, other.file, own.folder));
		await assertContextRefused(session(undefined, other.file), /set GETBASED_EXTRA_CA_FILE/);
		await assertContextRefused(session(own.file, '/no/such'), /EXTRA_CA_FILE does not name/);
	});

	const BUNDLE = '/etc/ssl/certs/ca-certificates.crt';
	const canMount = spawnSync('unshare', ['-rm', 'mount', '--bind', BUNDLE, BUNDLE]).status === 0;
	test("an authority in the system's bundle alone counts", { skip: !canMount }, async (t) => {
		const { sandbox } = await setUp(t, { env: { SSL_CERT_FILE: undefined } });
		const script = `mount --bind "$0" ${BUNDLE} && exec "$1"`;
		const args = ['-rm', 'sh', '-c', script, testAuthority().file, MCP];
		for (const extra of [undefined, new Authority().file]) {
			const env = { GETBASED_EXTRA_CA_FILE: extra };
			await assertServesSample(new Session(sandbox, { command: 'unshare', args, env }));
		}
	});
});

test('a reference that nothing filled in is named, and not sent', async (t) => {
	const { relay, sandbox } = await setUp(t);
	const references = ['op://My Vault/getbased/token', '${X}', '${env:X}', '${input:x}', '$X', '%X%'];
	references.push('{env:X}', '{file:~/x}', '{{ x }}', '$(pass x)', '<your token>');
	const cases = references.map((value) => ['GETBASED_TOKEN', value]);
	cases.push(['GETBASED_AGENT_CONTEXT_KEY', '${X}'], ['GETBASED_GATEWAY', 'https://${HOST}']);
	cases.push(['GETBASED_PROFILE', '${X}'], ['GETBASED_TOKEN', '${user_config.token}']);
	for (const [name, value] of cases) {
		const session = new Session(sandbox, { env: { [name]: value } });
		await assertContextRefused(session, new RegExp(`${name}.* reference that nothing filled in`));
	}
	assert.equal(relay.connections, 0);
	const unset = { GETBASED_PROFILE: '${user_config.a}', GETBASED_DENY_SECTIONS: '${user_config.b}' };
	await assertServesSample(new Session(sandbox, { env: unset }));
});

test('an env file that is a pipe is read once, from a late writer', async (t) => {
	const { relay } = await setUp(t);
	const sandbox = new Sandbox(t);
	const path = sandbox.write(ENV_FILE, '');
	rmSync(path);
	execFileSync('mkfifo', ['-m', '600', path]);
	const session = new Session(sandbox);
	await sandbox.exec('sh', ['-c', 'sleep 0.5; cat > "$0"', path], { input: envFileText(relay.env) });
	await assertServesSample(session);
	await assertServesSample(session);
	assert.ok(lstatSync(path).isFIFO());
});

const canPreload = process.platform === 'linux' && readFileSync(MCP).includes('libcurl.so');

describe('a machine', { skip: !canPreload && 'nothing can be preloaded into this program' }, () => {
	function serveOn(sandbox, define) {
		const source = fileURLToPath(new URL('../support/hostile_machine.c', import.meta.url));
		const library = sandbox.path(`${define}.so`);
		execFileSync('cc', ['-shared', '-fPIC', `-D${define}`, '-o', library, source]);
		const ASAN_OPTIONS = `${sandbox.env.ASAN_OPTIONS}:verify_asan_link_order=0`;
		return new Session(sandbox, { env: { LD_PRELOAD: library, ASAN_OPTIONS } });
	}

	test('that starts no threads still gets its answer', async (t) => {
		const { sandbox } = await setUp(t);
		await assertServesSample(serveOn(sandbox, 'NO_THREADS'));
	});

	test('with an older libcurl works, or hears which option is missing', async (t) => {
		const { sandbox } = await setUp(t);
		await assertServesSample(serveOn(sandbox, 'FIRST_UNKNOWN=318'));
		await assertContextRefused(serveOn(sandbox, 'FIRST_UNKNOWN=200'), /refused the option CURLOPT_/);
	});
});

describe('Lens', () => {
	test('has its key found wherever it puts it', async (t) => {
		const lens = await startLens(t);
		for (const folder of ['own', 'Library/Application Support/getbased/lens', '.getbased/lens']) {
			const sandbox = new Sandbox(t, { LENS_URL: lens.url });
			const env = { LENS_DATA_DIR: folder === 'own' ? '~/own' : undefined };
			const session = new Session(sandbox, { env });
			assertRefused(await session.call('knowledge_stats'), /not set up/);
			sandbox.write(`${folder}/api_key`, lens.key);
			assert.match(await session.text('knowledge_stats'), /42/);
		}
	});

	for (const streams of [['stdout'], ['stdin', 'stdout']]) {
		test(`is not waited for once the client has closed ${streams.join(' and ')}`, async (t) => {
			const lens = await startLens(t);
			const sandbox = new Sandbox(t, { LENS_URL: lens.url });
			sandbox.write(LENS_KEY_FILE, lens.key);
			lens.override(HANG);
			const session = new Session(sandbox);
			session.send(toolCall(1, 'knowledge_search', { query: 'iron' }));
			await lens.received();
			for (const stream of streams) session.program.child[stream].destroy();
			assert.equal((await session.program.exited()).status, 0);
		});
	}
});
