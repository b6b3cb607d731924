// What getbased-relay keeps on disk, through races, crashes and a full disk.
import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { assertHolds, assertNoContext, assertRefusal, Gateway } from '../support/relay-gateway.mjs';
import { allowToken, startPersonal } from '../support/relay-personal.mjs';
import { newOwner, pushed } from '../support/relay-gateway.mjs';
import { sha256 } from '../support/relay-owner.mjs';

const TEXT = 'x'.repeat(30_000);
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));
const accepted = (replies) => replies.filter(({ status }) => status < 300).length;

test('the database is private, and holds no token, key or profile name', async (t) => {
	const owner = await newOwner(t);
	const { gateway } = owner;
	const body = {
		...(await owner.sealed()),
		profiles: [{ id: 'default', name: 'A private name' }],
	};
	assert.equal((await owner.post(body)).status, 200);
	assert.equal((await owner.read()).json.profiles, null);

	const stored = gateway.stored();
	assert.ok(stored.includes(body.context) && stored.includes(sha256(owner.token)));
	const secrets = [owner.token, owner.writeKey, owner.env.GETBASED_WRITE_KEY, 'A private name'];
	for (const secret of secrets) assert.ok(!stored.includes(secret));
	for (const name of ['', ...readdirSync(gateway.folder, { recursive: true })]) {
		assert.equal(statSync(join(gateway.folder, name)).mode & 0o077, 0, name);
	}

	assert.equal((await owner.revoke()).status, 200);
	const { status, stdout, stderr } = await gateway.program.stop();
	assert.deepEqual([status, stdout], [0, '']);
	assert.ok(!stderr.includes(owner.token));
	assert.ok(!gateway.stored().includes(JSON.parse(body.context).encryptedContext.ciphertext));
});

test('a database restored with a loose mode is made private', async (t) => {
	const { gateway } = await newOwner(t);
	const file = join(gateway.folder, 'relay.db');
	await gateway.program.stop();
	chmodSync(file, 0o644);
	await gateway.start();
	assert.equal(statSync(file).mode & 0o777, 0o600);
});

test('a newer schema, or a file that is no database, is refused and left alone', async (t) => {
	const { gateway } = await newOwner(t);
	const file = join(gateway.folder, 'relay.db');
	await gateway.program.stop();
	const newer = readFileSync(file);
	assert.equal(newer.readUInt32BE(60), 1);
	newer.writeUInt32BE(2, 60);

	for (const [content, message] of [
		[newer, /schema version 2.*Upgrade/],
		[Buffer.from(TEXT), /not a database.*backup/],
	]) {
		writeFileSync(file, content);
		const { status, stderr } = await gateway.run(['serve']);
		assert.equal(status, 1);
		assert.match(stderr, message);
		assert.ok(readFileSync(file).equals(content));
	}
});

test('writers racing at a limit never pass it, through two processes too', async (t) => {
	const owner = await newOwner(t, { AGENT_CONTEXT_OWNER_QUOTA_BYTES: '230000' });
	const doors = [owner.but({ gateway: { url: owner.gateway.url } }), owner];
	await owner.gateway.start();

	const bodies = await times(40, (i) => owner.sealed(TEXT, { profileId: `p${i}` }));
	const replies = await times(40, (i) => doors[i % 2].post(bodies[i]));
	assert.equal(accepted(replies), 5);
	assert.equal(replies.filter(({ json }) => json.error === 'owner_quota_exceeded').length, 35);
	const { available } = (await owner.read('.')).json;
	assert.equal(available.length, 5);

	const envelopes = await times(40, () => owner.proposal());
	assert.equal(accepted(await times(40, (i) => doors[i % 2].propose(envelopes[i]))), 20);
	assert.equal(
		accepted(await times(20, (i) => doors[i % 2].withNewToken().push('', available[0]))),
		2,
	);
	assert.equal(accepted(await times(30, (i) => doors[i % 2].push('', `q${i}`))), 15);
	const once = await owner.sealed('', { profileId: available[0] });
	assert.equal(accepted(await times(20, (i) => doors[i % 2].post(once))), 1);
});

test('after kill -9 during writes, every acknowledged write is there', async (t) => {
	const owner = await newOwner(t, {
		AGENT_CONTEXT_MAX_PROFILES: '1000',
		AGENT_CONTEXT_OWNER_QUOTA_BYTES: '100000000',
	});
	const acknowledged = [];
	let next = 0;
	for (const killAt of [7, 30, 61]) {
		const { program } = owner.gateway;
		await times(8, async () => {
			for (;;) {
				const body = await owner.sealed(TEXT, { profileId: `p${next++}` });
				const reply = await owner.post(body).catch(() => null);
				if (!reply) return;
				assert.equal(reply.status, 200);
				if (acknowledged.push(body) >= killAt) program.child.kill('SIGKILL');
			}
		});
		assert.equal((await program.exited()).signal, 'SIGKILL');
		await owner.gateway.start();
		for (const body of acknowledged) await assertHolds(owner, body);
	}
});

// A limit on file size stands in for the disk: writes past it fail, and no privilege is needed.
test('a full disk gives an error and loses nothing', async (t) => {
	const gateway = await new Gateway(t).start({ prelude: 'ulimit -f 1024' });
	const owner = await gateway.addOwner();
	const kept = [await pushed(owner, TEXT)];
	let body, reply;
	do {
		body = await owner.sealed(TEXT.repeat(2), { profileId: `p${kept.length}` });
		reply = await owner.post(body);
	} while (reply.status === 200 && kept.push(body));
	assertRefusal(reply, 500, 'storage_failed');
	await gateway.program.printed(/storage_failed: .*free space/, 'stderr');

	const second = owner.withNewToken();
	assertRefusal(await second.push(TEXT.repeat(12)), 500, 'storage_failed');
	for (const restarted of [false, true]) {
		assertNoContext(await second.read());
		assert.equal((await owner.read(body.profileId)).status, 404);
		for (const each of kept) await assertHolds(owner, each);
		if (!restarted) await gateway.program.stop().then(() => gateway.start());
	}
	assert.equal((await owner.post(body)).status, 200);
});

test('a personal relay keeps the newest push while it is read and flooded at once', async (t) => {
	const { sandbox, app } = await startPersonal(t);
	const flood = async () => {
		for (let count = 0; count < 20; count++) assert.equal((await app.withNewToken().push()).status, 202);
	};
	const read = async () => {
		for (let count = 0; count < 20; count++) assert.ok([200, 404].includes((await app.read()).status));
	};
	await app.push('held');
	allowToken(sandbox, app);
	const [newest] = await Promise.all([pushed(app, 'newest'), read(), read(), flood(), flood(), flood()]);
	await assertHolds(app, newest);
});
