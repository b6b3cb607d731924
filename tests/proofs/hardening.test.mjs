// What the process forbids itself and others. Each test has a control that shows it could fail.
import assert from 'node:assert/strict';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { describe, test } from 'node:test';

import { assertServesSample, setUp } from '../e2e/support/fixture.mjs';
import { Sandbox } from '../e2e/support/sandbox.mjs';
import { Session } from '../e2e/support/session.mjs';
import { secretsOf, setUpAll } from './support/calls.mjs';
import { LINUX_ONLY, OpenSession, RELEASE, compile, preload } from './support/release.mjs';

const NOBODY = 65534;

test("secrets leave the process's environment", LINUX_ONLY, async (t) => {
	const { relay, sandbox } = await setUpAll(t);
	const secrets = secretsOf(sandbox);
	const session = new OpenSession(sandbox);

	await assertServesSample(session);
	const environ = session.read('environ');
	assert.ok(environ.includes(`GETBASED_GATEWAY=${relay.url}`));
	assert.equal(secrets.length, 7);
	for (const [name, text] of secrets) assert.ok(!environ.includes(text.slice(-16)), name);
});

test('a crash leaves no core dump', LINUX_ONLY, async (t) => {
	if (/^[|/@]/.test(readFileSync('/proc/sys/kernel/core_pattern', 'utf8'))) {
		return t.skip('this system sends core dumps elsewhere than to the working folder');
	}
	async function dumpsCore(program) {
		const sandbox = new Sandbox(t, { LENS_MCP_ACTIVITY_LOG: 'off' });
		const args = ['-c', 'ulimit -c "$(ulimit -H -c)" && exec "$0"', program];
		const session = new Session(sandbox, { command: 'sh', args });
		await session.request('ping');
		session.program.child.kill('SIGABRT');
		assert.equal((await session.program.exited()).signal, 'SIGABRT');
		return readdirSync(sandbox.home).length > 0;
	}

	if (!(await dumpsCore('cat'))) return t.skip('no program can dump core here');
	assert.equal(await dumpsCore(RELEASE), false);
});

test("the user's other programs cannot trace it or read its memory", LINUX_ONLY, async (t) => {
	const sandbox = new Sandbox(t, { LENS_MCP_ACTIVITY_LOG: 'off' });
	const spy = compile(sandbox, 'spy');
	const copy = sandbox.path('getbased-mcp');
	// Root may trace anything, and another user may not be able to reach the build folder.
	const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
	async function waysInto(program) {
		const { status, stdout } = await sandbox.exec(spy, [program], user);
		assert.equal(status, 0);
		return stdout;
	}

	copyFileSync(RELEASE, copy);
	for (const path of [sandbox.home, spy, copy]) chmodSync(path, 0o755);
	if ((await waysInto('/bin/cat')) !== 'environ\nmem\nptrace\n') {
		return t.skip('this system lets no program trace another');
	}
	assert.equal(await waysInto(copy), '');
});

test('SSLKEYLOGFILE gets no TLS keys, as it does from curl', async (t) => {
	const { relay, sandbox } = await setUp(t, { env: { LENS_MCP_ACTIVITY_LOG: 'off' } });
	const env = { SSLKEYLOGFILE: sandbox.path('keys') };

	// Not through serve, where Landlock alone would stop the write.
	assert.equal((await sandbox.exec(RELEASE, ['call', 'getbased_section'], { env })).status, 0);
	assert.ok(!existsSync(env.SSLKEYLOGFILE));
	await sandbox.exec('curl', ['--cacert', relay.env.SSL_CERT_FILE, relay.url], { env });
	if (!existsSync(env.SSLKEYLOGFILE)) t.skip("this system's libcurl logs no keys at all");
});

describe('Landlock', LINUX_ONLY, () => {
	const ALL = ['execute', 'read', 'write', 'create', 'mkdir', 'symlink', 'remove', 'log'];

	// What the server could still do after it served a call.
	async function accessOf(t, log, ...libraries) {
		const { sandbox } = await setUp(t);
		const env = {
			...preload(sandbox, 'try_access', ...libraries),
			LENS_MCP_ACTIVITY_LOG: log ? sandbox.path(log) : 'off',
		};
		sandbox.write('file', 'text');
		mkdirSync(sandbox.path('log'));
		const session = new Session(sandbox, { command: RELEASE, env });
		await assertServesSample(session);
		const { status, stderr } = await session.close();
		assert.equal(status, 0);
		if (log) assert.equal(JSON.parse(sandbox.read(log)).ok, true);
		return stderr.trimEnd().split('\n').map((line) => line.replace('could ', ''));
	}

	// Asks the kernel, so that a server which wrongly finds no Landlock cannot skip the tests.
	async function lacksLandlock(t) {
		const sandbox = new Sandbox(t);
		const { status } = await sandbox.exec(compile(sandbox, 'has_landlock'));
		if (status !== 0) t.skip('this kernel has no Landlock');
		return status !== 0;
	}

	test('forbids running programs, and writing outside the log folder', async (t) => {
		if (await lacksLandlock(t)) return;
		assert.deepEqual(await accessOf(t, 'log/activity.jsonl'), ['read', 'log']);
	});

	test('forbids all writing when the log is off', async (t) => {
		if (await lacksLandlock(t)) return;
		assert.deepEqual(await accessOf(t, undefined), ['read']);
	});

	test('is done without, in silence, on a kernel that lacks it', async (t) => {
		assert.deepEqual(await accessOf(t, 'log/activity.jsonl', 'no_landlock'), ALL);
	});
});
