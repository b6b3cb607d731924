// `getbased-relay personal`: whom it admits, what it keeps, and what getbased-mcp then says.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';

import { RELAY } from '../support/paths.mjs';
import { assertHolds, assertRefusal, pushed } from '../support/relay-gateway.mjs';
import { Owner, send, sha256 } from '../support/relay-owner.mjs';
import { PERSONAL_FOLDER, allowToken, codeOf, listening, startPersonal, summaryWith } from '../support/relay-personal.mjs';
import { ENV_FILE, Sandbox } from '../support/sandbox.mjs';
import { newKey } from '../support/seal.mjs';

const assertNothing = async (owner, personalRelay) =>
	assertRefusal(await owner.read(), 404, 'No context found for this token', { personalRelay });

async function ask(sandbox, ...args) {
	const { stdout, stderr } = await sandbox.run(['call', 'getbased_lab_context', ...args]);
	return stdout + stderr;
}

// Every byte in the relay's folder, but SQLite's shared memory, which reading changes.
function stored(sandbox) {
	const folder = sandbox.path(PERSONAL_FOLDER);
	const paths = readdirSync(folder, { recursive: true }).sort().map((name) => join(folder, name));
	return Buffer.concat(paths.filter((path) => statSync(path).isFile() && !path.endsWith('-shm'))
		.flatMap((path) => [Buffer.from(path), readFileSync(path)]));
}

test('the first push waits unseen until its token is pasted, and later ones replace it', async (t) => {
	const { sandbox, relay, app, paste } = await startPersonal(t);
	assert.match(relay.program.stdout, /Relay & device options[^]*ws:\/\/127[^]*getbased-mcp connect/);

	const first = await app.sealed(summaryWith(28));
	assert.equal((await app.post(first)).status, 202);
	await assertNothing(app, 'unknown_token');
	assert.ok(!stored(sandbox).includes(first.context));

	assert.match(await paste(app), /Cursor is connected/);
	assert.match(await ask(sandbox), /Ferritin: 28/);
	await pushed(app, summaryWith(41));
	assert.match(await ask(sandbox), /Ferritin: 41/);
	for (const secret of [app.token, 'Ferritin']) assert.ok(!stored(sandbox).includes(secret));
	assert.equal(statSync(sandbox.path(PERSONAL_FOLDER)).mode & 0o777, 0o700);
});

test('what it stores outlasts a restart, and it needs no env file', async (t) => {
	const { sandbox, relay, app, paste, restart } = await startPersonal(t);
	await paste(app, '--no-verify');
	const body = await pushed(app);
	assert.equal((await relay.program.stop()).status, 0);
	rmSync(sandbox.path(ENV_FILE));
	await restart();
	await assertHolds(app, body);
});

test('a token that connect replaces is no longer served', async (t) => {
	const { app, paste } = await startPersonal(t);
	for (const owner of [app, app.withNewToken()]) {
		await owner.push();
		await paste(owner);
		assert.equal((await owner.read()).status, 200);
	}
	await assertNothing(app, 'unknown_token');
});

test("a second profile that is pasted before its push leaves the first one's data alone", async (t) => {
	const { sandbox, app, paste } = await startPersonal(t);
	await app.push(summaryWith(28), 'first');
	await paste(app);
	const second = app.withNewToken().but({ key: newKey() });
	const { stdout, stderr } = await sandbox.run(['connect', 'cursor', '--setup', codeOf(second)]);
	assert.match((stdout + stderr).replace(/\s+/g, ' '), /Push wearable daily series/);
	assert.match(await ask(sandbox, 'profile=first'), /Ferritin: 28/);

	await second.push(summaryWith(41), 'second');
	await paste(second);
	assert.match(await ask(sandbox, 'profile=second'), /Ferritin: 41/);
});

test('a dry run lets no token in', async (t) => {
	const { sandbox, app, paste } = await startPersonal(t);
	await paste(app, '--dry-run', '--no-verify');
	assert.ok(!existsSync(sandbox.path(PERSONAL_FOLDER, 'tokens')));
});

test('it stores by token: any owner may write, and no token sees another', async (t) => {
	const { sandbox, app, paste } = await startPersonal(t);
	const profiles = [app, ...Array.from({ length: 3 }, () => app.withNewToken().but({ key: newKey() }))];
	const bodies = [];
	for (const [index, owner] of profiles.entries()) {
		bodies.push(await owner.sealed(summaryWith(20 + index), { profileId: `profile-${index}` }));
		await owner.post(bodies[index]);
		await paste(owner);
	}
	for (const index of profiles.keys()) {
		assert.match(await ask(sandbox, `profile=profile-${index}`), new RegExp(`Ferritin: ${20 + index}`));
	}
	for (const [index, owner] of profiles.entries()) await assertHolds(owner, bodies[index]);
	assert.deepEqual((await app.read('profile-1')).json.available, ['profile-0']);

	// Resetting Sync gives a new owner, with the old token.
	await assertHolds(app, await pushed(new Owner(app.gateway, { token: app.token }), 'text', 'profile-0'));
	const { ownerId, signature, ...unsigned } = await app.sealed('text', { profileId: 'profile-0' });
	assert.equal((await app.post(unsigned)).status, 200);
});

test("it checks an envelope's shape, size and time, for any token", async (t) => {
	const { app, paste } = await startPersonal(t);
	await paste(app, '--no-verify');
	const body = await pushed(app);
	for (const owner of [app, app.withNewToken()]) {
		assertRefusal(await owner.post(owner.signed({ context: 'Ferritin: 28' })), 400, 'invalid_context_envelope');
		assertRefusal(await owner.push('x'.repeat(400_000)), 413, 'Context too large');
		const timestamp = Date.now() - 600_000;
		assertRefusal(await owner.post(await owner.sealed('old', { timestamp })), 401, 'timestamp_outside_window');
		assertRefusal(await owner.revoke(owner.signed({ timestamp })), 401, 'timestamp_outside_window');
	}
	await assertHolds(app, body);
});

test('a push under a new key is stored, so the reader reports a wrong key and no old data', async (t) => {
	const { sandbox, app, paste } = await startPersonal(t);
	await app.push(summaryWith(28));
	await paste(app);
	await pushed(app.but({ key: newKey() }), summaryWith(41));
	const answer = await ask(sandbox);
	assert.match(answer, /Wrong key/);
	assert.doesNotMatch(answer, /Ferritin/);
});

test("a revoke deletes its own token's data, and a late push does not bring it back", async (t) => {
	const { sandbox, app, paste } = await startPersonal(t);
	const [other, stranger] = [app.withNewToken(), app.withNewToken()];
	await paste(app, '--no-verify');
	allowToken(sandbox, other);
	const kept = await pushed(other);
	await pushed(app);

	await stranger.push();
	assert.deepEqual((await stranger.revoke()).json, { ok: true, deleted: false });
	assert.deepEqual((await app.revoke()).json, { ok: true, deleted: true });
	assert.equal((await app.push()).status, 202);
	assert.match(await ask(sandbox), /revoked/);
	await assertHolds(other, kept);

	allowToken(sandbox, stranger);
	await assertNothing(stranger, 'other_token');
});

test('forgetting ends the reads at once, and the data goes at the next start', async (t) => {
	const { sandbox, relay, app, paste, restart } = await startPersonal(t);
	await paste(app, '--no-verify');
	const { context } = await pushed(app);
	assert.ok(stored(sandbox).includes(context));

	assert.equal((await sandbox.run(['disconnect', 'cursor', '--forget'])).status, 0);
	await assertNothing(app, 'unknown_token');
	assert.equal((await app.proposals()).status, 404);
	await relay.program.stop();
	await restart();
	for (let tries = 0; stored(sandbox).includes(context); await setTimeout(50)) assert.ok(++tries < 2000);
});

test('connect, doctor and a call tell apart not running, never reached and an unknown token', async (t) => {
	const { sandbox, relay, app, paste } = await startPersonal(t);
	const assertSaid = async (pattern) => {
		assert.match(await ask(sandbox), pattern);
		assert.match((await sandbox.run(['doctor'])).stdout.replace(/\s+/g, ' '), pattern);
	};

	assert.match((await paste(app)).replace(/\s+/g, ' '), /no push .* has reached it.*Push wearable daily series/);
	await assertSaid(/no push from the getbased app has reached it/);
	await app.withNewToken().push();
	await assertSaid(/reached, but with a token that it does not know/);
	await relay.program.stop();
	await assertSaid(/not running.*getbased-relay personal --at-login/);
});

test('it takes a doubled slash and any origin, and refuses other hosts and WebSockets', async (t) => {
	const { relay, app, paste } = await startPersonal(t);
	const { port } = new URL(relay.url);
	const request = (method, path, headers) => send(relay.url, method, path, { token: app.token, headers });
	await paste(app, '--no-verify');

	const body = await app.sealed();
	assert.equal((await app.send('POST', '//api/context', body)).status, 200);
	await assertHolds(app, body);
	const preflight = await request('OPTIONS', '//api/context', { Origin: 'https://app.test' });
	assert.deepEqual([preflight.status, preflight.headers['access-control-allow-origin']], [204, '*']);

	for (const Host of [`localhost:${port}`, 'LOCALHOST', `[::1]:${port}`]) {
		assert.equal((await request('GET', '/api/context', { Host })).status, 200);
	}
	for (const Host of [`app.test:${port}`, 'localhost.app.test', '127.0.0.1.app.test', 'localhost:1@app.test', '127.0.0.10']) {
		for (const method of ['GET', 'OPTIONS']) assertRefusal(await request(method, '/api/context', { Host }), 403, 'host_not_loopback');
	}
	const upgrade = { Connection: 'Upgrade', Upgrade: 'websocket', 'Sec-WebSocket-Version': 13, 'Sec-WebSocket-Key': `${'A'.repeat(22)}==` };
	for (const path of ['/', '/ping']) assert.equal((await request('GET', path, upgrade)).status, 404);
});

test("it ignores a server's settings, and so never listens beyond loopback or opens that store", async (t) => {
	const elsewhere = new Sandbox(t).path('data');
	const env = { CONTEXT_BIND: 'not an address', CONTEXT_DATA_DIR: elsewhere, CONTEXT_VERIFY_URL: 'nonsense', CONTEXT_RATE_LIMIT_PER_MINUTE: '1' };
	const { app, paste } = await startPersonal(t, env);
	await paste(app, '--no-verify');
	await assertHolds(app, await pushed(app));
	assert.ok(!existsSync(elsewhere));
});

test('a flood of unknown tokens changes no file, and only the last few are held', async (t) => {
	// The sanitizer's own store of freed blocks would hide what the relay keeps.
	const ASAN_OPTIONS = `${new Sandbox(t).env.ASAN_OPTIONS}:quarantine_size_mb=0:thread_local_quarantine_size_kb=0`;
	const { sandbox, relay, app, paste } = await startPersonal(t, { ASAN_OPTIONS });
	const residentMib = () => /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${relay.program.child.pid}/status`, 'utf8'))[1] / 1024;
	await paste(app, '--no-verify');
	const kept = await pushed(app);
	const before = stored(sandbox);

	const large = await app.sealed('x'.repeat(380_000));
	const strangers = Array.from({ length: 160 }, () => app.withNewToken());
	let warm;
	for (const [index, stranger] of strangers.entries()) {
		if (index === 20) warm = residentMib();
		assert.equal((await stranger.post(large)).status, 202);
	}
	assert.ok(residentMib() - warm < 30, `70 MiB of pushes grew it by ${residentMib() - warm} MiB`);
	assert.equal(sha256(stored(sandbox)), sha256(before));
	assert.equal(relay.program.stderr, '');
	await assertHolds(app, kept);

	for (const stranger of [strangers.at(-5), strangers.at(-4)]) allowToken(sandbox, stranger);
	await assertNothing(strangers.at(-5), 'other_token');
	await assertHolds(strangers.at(-4), large);
});

test('a later start keeps the port that the app was given', async (t) => {
	const { sandbox, relay } = await startPersonal(t);
	await relay.program.stop();
	const again = await listening(sandbox.start(RELAY, ['personal'], { stopSignal: 'SIGTERM' }));
	assert.equal(again.address, relay.address);
});

test('a port that is taken is explained, and so is wrong usage', async (t) => {
	const { sandbox, relay } = await startPersonal(t);
	const other = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
	await once(other, 'listening');
	t.after(() => other.close());

	for (const [args, env, status, message] of [
		[[], { CONTEXT_PORT: new URL(relay.url).port }, 1, `already running at ${relay.address}`],
		[['--port', `${other.address().port}`], {}, 1, 'choose another with --port'],
		[['--port', '0', '--at-login'], {}, 1, 'the app needs one that stays'],
		[['--port', '70000'], {}, 2, '--port takes a number'],
		[['--at-login', '--no-login'], {}, 2, 'either --at-login or --no-login'],
		[['--folder', 'here'], {}, 2, 'a full path'],
	]) {
		const result = await sandbox.exec(RELAY, ['personal', ...args], { env });
		assert.equal(result.status, status, result.stderr);
		assert.ok(result.stderr.includes(message), result.stderr);
	}
});
