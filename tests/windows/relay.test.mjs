// The relay for Windows, and the release's smoke test. tests/windows.sh runs this under wine.
import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { ROOT } from '../e2e/support/paths.mjs';
import { assertHolds, pushed } from '../e2e/support/relay-gateway.mjs';
import { Owner, send } from '../e2e/support/relay-owner.mjs';
import { PERSONAL_FOLDER, codeOf, freePort, listening, summaryWith } from '../e2e/support/relay-personal.mjs';
import { textOf } from '../e2e/support/session.mjs';
import { Machine, toWindows } from './machine.mjs';

const RUN_KEY = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Run';
const { GETBASED_TEST_ARCHIVES } = process.env;

process.umask(0o022);

async function paste(machine, owner) {
	const { status, stdout, stderr } = await machine.run(['connect', 'cursor', '--setup', '-'], { input: codeOf(owner) });
	assert.equal(status, 0, stdout + stderr);
}

test('the app pushes, the setup command is pasted, and the official client reads the marker', async (t) => {
	const machine = new Machine(t);
	const exe = machine.addRelay('My programs');
	// Wine passes SIGINT on as Ctrl-C.
	const relay = await listening(machine.start('wine', [exe, 'personal', '--port', '0'], { stopSignal: 'SIGINT' }));
	const app = new Owner(relay);
	const script = [join(ROOT, 'tests/windows/client.mjs'), machine.path('.cursor/mcp.json')].map(toWindows);
	const read = async () => textOf(JSON.parse(await machine.node(script)).result);

	assert.equal((await app.push(summaryWith(28))).status, 202);
	await paste(machine, app);
	assert.match(await read(), /Ferritin: 28/);
	await pushed(app, summaryWith(41));
	assert.match(await read(), /Ferritin: 41/);
	assert.equal(statSync(machine.path(PERSONAL_FOLDER, 'relay.db')).mode & 0o007, 0);

	const second = await machine.exec('wine', [exe, 'personal', '--port', new URL(relay.url).port]);
	assert.match(second.stderr, /already running/);
	assert.deepEqual((await app.revoke()).json, { ok: true, deleted: true });
	assert.equal((await relay.program.stop()).status, 0);
	assert.match((await machine.run(['call', 'getbased_lab_context'])).stderr, /not running/);
});

test('--at-login from Downloads starts a lasting copy with no window, and --no-login ends it', async (t) => {
	const machine = new Machine(t);
	const exe = machine.addRelay('Downloads');
	const port = await freePort();
	const app = new Owner({ url: `http://127.0.0.1:${port}` });
	const personal = (option) => machine.runIntoFile(exe, ['personal', option, '--port', port]);
	const runKey = async () => {
		await machine.exec('wine', ['reg', 'export', RUN_KEY, toWindows(machine.path('run.reg')), '/y']);
		return readFileSync(machine.path('run.reg'), 'utf16le').replace(/\\(.)/g, '$1');
	};

	assert.ok((await personal('--at-login')).includes(`ws://127.0.0.1:${port}`));
	try {
		assert.match(await runKey(), /"getbased-relay-at-login"=""C:\\users\\Zdeněk 李\\\.local\\share\\getbased\\bin\\getbased-relayw\.exe" "personal" /);
		await app.push();
		await paste(machine, app);
		const body = await pushed(app);
		await personal('--at-login');
		await assertHolds(app, body);
	} finally {
		assert.match(await personal('--no-login'), /no longer starts at login/);
	}
	assert.doesNotMatch(await runKey(), /getbased/);
	await assert.rejects(send(app.gateway.url, 'GET', '/health'), /ECONNREFUSED/);
});

test('serve checks signatures against its keyring, and passes its own self-test', async (t) => {
	const machine = new Machine(t, { CONTEXT_PORT: '0' });
	const exe = machine.addRelay('My programs');
	const server = machine.start('wine', [exe, 'serve'], { stopSignal: 'SIGINT' });
	const [, url] = await server.printed(/listening on (\S+)\n/, 'stderr');

	assert.equal((await new Owner({ url }).push()).status, 401);
	const { status, stdout, stderr } = await machine.exec('wine', [exe, 'verify'], { env: { GETBASED_GATEWAY: url } });
	assert.equal(status, 0, stdout + stderr);
	assert.match((await machine.exec('wine', [exe, 'owner', 'list'])).stdout, /^OWNER.*\n$/);
});

test("the release's smoke test passes", { skip: !GETBASED_TEST_ARCHIVES && 'needs a whole release' }, async (t) => {
	const args = [join(ROOT, 'tests/native.mjs'), GETBASED_TEST_ARCHIVES].map(toWindows);
	assert.match(await new Machine(t).node([...args, '--disposable-machine']), /# pass 9\b[^]*# skipped 1\b/);
});
