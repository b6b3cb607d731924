// The Linux programs on machines that have nothing else.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';

import { Authority, testAuthority } from '../e2e/support/authority.mjs';
import { assertDoesMainJob, must } from '../e2e/support/installer.mjs';
import { startRelay } from '../e2e/support/relay.mjs';
import { Owner } from '../e2e/support/relay-owner.mjs';
import { codeOf, listening, summaryWith } from '../e2e/support/relay-personal.mjs';
import { Sandbox } from '../e2e/support/sandbox.mjs';
import { unpack } from './unpack.mjs';

const CHROOT = ['--map-root-user', '--root=linux-x64', '/getbased-mcp'];
const bundleAt = (path) => (sandbox, { file }) => sandbox.write(`linux-x64${path}`, readFileSync(file));

// Each puts an authority where that system keeps its roots.
const LAYOUTS = {
	'Debian, the bundle': bundleAt('/etc/ssl/certs/ca-certificates.crt'),
	'Debian, the hashed folder': (sandbox, { folder }) =>
		cpSync(folder, sandbox.path('linux-x64/etc/ssl/certs'), { recursive: true, verbatimSymlinks: true }),
	Fedora: (sandbox, authority) => {
		bundleAt('/etc/pki/tls/certs/ca-bundle.crt')(sandbox, authority);
		mkdirSync(sandbox.path('linux-x64/etc/ssl/certs'), { recursive: true });
	},
	'Fedora, the extracted bundle': bundleAt('/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem'),
	SUSE: bundleAt('/etc/ssl/ca-bundle.pem'),
	Alpine: bundleAt('/etc/ssl/cert.pem'),
};

async function emptyRoot(t) {
	const relay = await startRelay(t);
	const sandbox = new Sandbox(t, { ...relay.env, SSL_CERT_FILE: undefined });
	await unpack(sandbox, 'linux-x64');
	return { relay, sandbox };
}

for (const [system, putRoots] of Object.entries(LAYOUTS)) {
	test(`linux-x64 does the main job in an empty chroot with the roots of ${system}`, async (t) => {
		const { sandbox } = await emptyRoot(t);
		putRoots(sandbox, testAuthority());
		await assertDoesMainJob(sandbox, { command: 'unshare', args: CHROOT });
	});
}

test('with no roots, or the wrong ones, linux-x64 sends nothing', async (t) => {
	const { relay, sandbox } = await emptyRoot(t);
	for (const putRoots of [() => {}, LAYOUTS.SUSE]) {
		putRoots(sandbox, new Authority());
		const { status, stdout, stderr } = await sandbox.exec('unshare', [...CHROOT, 'call', 'getbased_lab_context']);
		assert.equal(status, 1);
		assert.match(stdout + stderr, /certificate/);
	}
	assert.deepEqual(relay.requests, []);
});

test('linux-x64 enters Landlock', async (t) => {
	const sandbox = new Sandbox(t);
	const args = ['-f', '-e', 'trace=/landlock', '-o', 'calls', await unpack(sandbox, 'linux-x64'), 'serve'];
	await must(sandbox, 'strace', args);
	const calls = sandbox.read('calls');
	if (/ENOSYS|EOPNOTSUPP/.test(calls)) return t.skip('this kernel lacks Landlock');
	assert.match(calls, /landlock_restrict_self\(.*= 0/);
});

test('linux-arm64 does the main job under qemu-user, and asks for Landlock', async (t) => {
	const sandbox = new Sandbox(t, (await startRelay(t)).env);
	const program = await unpack(sandbox, 'linux-arm64');
	await assertDoesMainJob(sandbox, { command: 'qemu-aarch64', args: [program] });
	const { stderr } = await sandbox.exec('qemu-aarch64', ['-strace', program, 'serve']);
	assert.match(stderr, /syscall 444|landlock_create_ruleset/);
});

// Starts an archive's personal relay, and has it store and serve one push.
async function usePersonalRelay(t, target, launcher) {
	const sandbox = new Sandbox(t);
	const [command, ...args] = [...launcher, await unpack(sandbox, target, 'getbased-relay'), 'personal', '--port', '0'];
	const relay = await listening(sandbox.start(command, args, { stopSignal: 'SIGTERM' }));
	const app = new Owner(relay);
	await app.push(summaryWith(28));
	assert.equal((await sandbox.run(['connect', 'cursor', '--setup', codeOf(app)])).status, 0);
	assert.match((await sandbox.run(['call', 'getbased_lab_context'])).stdout, /Ferritin: 28/);
	return relay;
}

test("linux-arm64's personal relay serves a push under qemu-user", (t) => usePersonalRelay(t, 'linux-arm64', ['qemu-aarch64']));

test("linux-x64's personal relay idles in under 8 MiB", async (t) => {
	const { program } = await usePersonalRelay(t, 'linux-x64', []);
	const [, kib] = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${program.child.pid}/status`, 'utf8'));
	assert.ok(kib < 8192, `${kib} KiB`);
});
