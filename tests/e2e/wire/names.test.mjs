// The names that a user gives to profiles, and arguments that name a person in another way.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { filesOf, newUser, setupCode } from '../support/configs.mjs';
import { assertRefused, serve } from '../support/fixture.mjs';
import { ROOT, SAMPLE } from '../support/paths.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';
import { keyId } from '../support/seal.mjs';
import { Session } from '../support/session.mjs';

const CONTEXT = 'getbased_lab_context';
const DAD = 'mk3x9q2ab';
const words = (id) => `${SAMPLE.split('\n')[0]}\nWords of ${id}`;
const account = (t, id) => startRelay(t, { profiles: { [id]: words(id) }, tls: false });
const whose = async (session, profile) => /Words of (\w+)/.exec(await session.text(CONTEXT, { profile }))[1];

// Two people on two accounts. The second is named.
async function family(t, name = 'Táta Jiří') {
	const user = await newUser(t, { profiles: { me1: words('me1') }, tls: false });
	const dad = await account(t, DAD);
	await user.succeed(['connect', '--setup', user.code]);
	const said = await user.succeed(['connect', '--setup', setupCode(dad), '--name', name]);
	return { ...user, dad, said, session: new Session(user.sandbox) };
}

async function fixture(version, relays) {
	const values = {};
	for (const [i, { token, key, keyText, url }] of relays.entries()) {
		const fields = { TOKEN: token, KEY: keyText, GATEWAY: url, KEY_ID: await keyId(key) };
		for (const [name, value] of Object.entries(fields)) values[`${name}_${i + 1}`] = value;
	}
	const text = readFileSync(join(ROOT, `tests/e2e/fixtures/env-v${version}/env`), 'utf8');
	return text.replace(/@(\w+)@/g, (_, name) => values[name]);
}

test('a name works wherever a profile is named, whatever its case and accents', async (t) => {
	const { dad, said, session, succeed, entry } = await family(t);
	assert.match(said, /Checked profile: Táta Jiří \(mk3x9q2ab\) decrypts/);
	for (const name of ['Táta Jiří', 'tata jiri', 'TÁTA JIŘÍ'.normalize('NFD'), `Táta Jiří (${DAD})`, DAD]) {
		assert.equal(await whose(session, name), DAD);
	}
	assert.equal(await whose(session), 'me1');
	assert.match(await session.text(CONTEXT, { profile: DAD }), /Táta Jiří/);
	assert.match(await succeed(['sections', '--profile', 'tata jiri']), /profile Táta Jiří/);
	assert.match(await succeed(['call', CONTEXT], { env: { GETBASED_PROFILE: 'tata jiri' } }), /Words of mk3/);
	assert.match(await succeed(['connect', 'zed', '--profile', 'tata jiri']), /Táta Jiří \(\w+\) by default/);
	assert.equal(entry('zed').env.GETBASED_PROFILE, DAD);
	assert.ok(dad.requests.every(({ url }) => !/ji/i.test(url)));

	assert.match(await succeed(['disconnect', '--forget', '--profile', 'tata jiri']), /still stored: me1\./);
	assert.doesNotMatch(await succeed(['doctor']), /Táta|PROFILE_NAMES/);
});

test('--profile with --name renames and changes no client, and a limit stays with the id', async (t) => {
	const { sandbox, succeed, entry } = await family(t, 'Dad');
	assert.match(await succeed(['connect', 'cursor', '--allow-profiles', 'dad']), /only the profiles Dad \(mk3/);
	const config = sandbox.read('.cursor/mcp.json');
	await succeed(['connect', '--profile', 'dad', '--name', 'Grandpa']);
	await succeed(['connect', '--profile', 'me1', '--name', 'Dad']);
	assert.equal(sandbox.read('.cursor/mcp.json'), config);

	const limited = new Session(sandbox, { env: entry('cursor').env });
	assert.equal(await whose(limited, 'grandpa'), DAD);
	const refusal = async (profile) => assertRefused(await limited.call(CONTEXT, { profile }));
	assert.equal(await refusal('Dad'), await refusal('Nobody'));
	assert.equal(await refusal('me1'), await refusal('Nobody'));
	assert.doesNotMatch(await limited.text('getbased_list_profiles'), /Dad|me1/);

	await succeed(['connect', '--profile', 'Dad', '--name', '']);
	assert.match(sandbox.read(ENV_FILE), /NAMES=mk3x9q2ab:Grandpa$/m);
});

test('any name is stored as text, and doctor notices one that an editor has damaged', async (t) => {
	const { sandbox, session, succeed, entry } = await family(t, 'Dad');
	for (const name of ['Папа', '爸爸', '👨‍⚕️', 'Jo "J" O\'Neil #2: $x \\', 'Pépé']) {
		await succeed(['connect', '--profile', DAD, '--name', name]);
		assert.equal(await whose(session, name), DAD);
	}
	await succeed(['connect', 'zed', '--profile', 'pepe', '--name', 'Mémé']);
	assert.equal(entry('zed').env.GETBASED_PROFILE, DAD);
	sandbox.write(ENV_FILE, Buffer.from(sandbox.read(ENV_FILE), 'latin1'));
	assert.match(await succeed(['doctor']), /^warn +settings +A part of GETBASED_PROFILE_NAMES .*UTF-8/m);
});

test('a name that could mislead is refused, and changes nothing', async (t) => {
	const { sandbox, code, run } = await family(t, 'Dad');
	const before = filesOf(sandbox);
	for (const [args, reason] of [
		[['--profile', 'me1', '--name', 'DÁD'], /already means the profile Dad/],
		[['--profile', 'me1', '--name', DAD], /already means/],
		[['--profile', 'me1', '--name', 'Default'], /as an id/],
		[['--profile', 'me1', '--name', 'a,b'], /no comma/],
		[['--profile', 'me1', '--name', 'a\nGETBASED_X=1'], /one line/],
		[['--profile', 'me1', '--name', code], /at most 40/],
		[['--profile', 'nobody', '--name', 'Mum'], /stored profiles are: me1, Dad \(mk3/],
		[['cursor', '--name', 'Mum'], /not clear which/],
		[['--name', 'Mum'], /--setup or --profile/],
	]) {
		const { status, stderr } = await run(['connect', ...args]);
		assert.notEqual(status, 0);
		assert.match(stderr, reason);
		assert.deepEqual(filesOf(sandbox), before);
	}
});

test('a name outlasts new secrets, and does not pass to another account\'s "default"', async (t) => {
	const { relay, sandbox, code, succeed } = await newUser(t);
	await succeed(['connect', '--setup', code, '--name', 'Mum']);
	relay.revoke();
	await succeed(['connect', '--setup', setupCode(await account(t, 'default'))]);
	assert.match(sandbox.read(ENV_FILE), /NAMES=default:Mum$/m);
	await succeed(['connect', '--setup', setupCode(await account(t, 'default'))]);
	assert.doesNotMatch(sandbox.read(ENV_FILE), /Mum/);
});

test('naming a second account\'s "default" does not cost the first person their place', async (t) => {
	const { sandbox, code, run, succeed } = await newUser(t);
	const other = setupCode(await account(t, 'default'));
	await succeed(['connect', '--setup', code]);
	const before = filesOf(sandbox);
	const { status, stderr } = await run(['connect', '--setup', other, '--name', 'Dad']);
	assert.equal(status, 1);
	assert.match(stderr, /cannot be stored together/);
	assert.deepEqual(filesOf(sandbox), before);

	await succeed(['disconnect', '--forget', '--profile', 'default']);
	await succeed(['connect', '--setup', other, '--name', 'Dad']);
	await succeed(['connect', '--setup', other, '--no-verify']);
	assert.match(sandbox.read(ENV_FILE), /default:Dad/);
	assert.match(await succeed(['connect', '--setup', code, '--no-verify']), /name Dad is removed/);
	assert.doesNotMatch(sandbox.read(ENV_FILE), /:Dad/);
});

test('a vowel sign or a voicing mark is no accent, and makes another name', async (t) => {
	const { session, succeed } = await family(t, 'Dad');
	for (const [mine, his] of [['ババ', 'パパ'], ['दादी', 'दादा'], ['ปู', 'ปู่']]) {
		await succeed(['connect', '--profile', DAD, '--name', his]);
		assertRefused(await session.call(CONTEXT, { profile: mine }), /Unknown profile/);
		await succeed(['connect', '--profile', 'me1', '--name', mine]);
		assert.deepEqual([await whose(session, mine), await whose(session, his.normalize('NFD'))], ['me1', DAD]);
	}
});

test('the list gives a name, or else sex and age unless those are withheld', async (t) => {
	const { sandbox, session } = await family(t, 'Dad');
	assert.match(await session.text('getbased_list_profiles'), /^me1 {2}\(unnamed\) {2}female, age \d+\nmk3x9q2ab {2}Dad$/);
	const limited = new Session(sandbox, { env: { GETBASED_DENY_SECTIONS: 'profile' } });
	assert.match(await limited.text('getbased_list_profiles'), /^me1 {2}\(unnamed\)\n/);
});

test('an unknown name lists everyone, across accounts', async (t) => {
	const { dad, session } = await family(t, 'Dad');
	const everyone = /ids: me1, mk3x9q2ab \(Dad\)$/;
	assertRefused(await session.call(CONTEXT, { profile: 'Mum' }), everyone);
	dad.revoke();
	assertRefused(await session.call(CONTEXT, { profile: 'Mum' }), everyone);
});

test("a second profile's revoked token is named by doctor, and its last line counts it", async (t) => {
	const { dad, session, succeed } = await family(t, 'Dad');
	dad.revoke();
	const report = await succeed(['doctor']);
	assert.match(report, /^FAIL +profile +Dad \(mk3x9q2ab\): .*revoked/m);
	assert.match(report, /\n1 stored profile cannot be read.*\n$/);
	assert.equal(JSON.parse(await succeed(['doctor', '--json'])).unreadable_profiles, 1);
	assertRefused(await session.call(CONTEXT, { profile: 'dad' }), /concerns the profile Dad/);
});

test('env files 2 and 3 open, and connect writes version 3 and leaves both as they are', async (t) => {
	const { relay, dad, sandbox, session, succeed } = await family(t);
	assert.equal(sandbox.read(ENV_FILE), await fixture(3, [relay, dad]));
	for (const [version, name] of [[2, DAD], [3, 'tata jiri']]) {
		const text = await fixture(version, [relay, dad]);
		sandbox.write(ENV_FILE, text);
		assert.deepEqual([await whose(session), await whose(session, name)], ['me1', DAD]);
		await succeed(['connect', '--setup', setupCode(dad)]);
		assert.equal(sandbox.read(ENV_FILE), text);
	}
});

test('an id that exists is never a filler', async (t) => {
	const profiles = Object.fromEntries(['default', 'nil', 'None'].map((id) => [id, words(id)]));
	const { session } = await serve(t, { profiles, env: { GETBASED_PROFILE_NAMES: 'nil:Null' } });
	for (const [profile, expected] of [['nil', 'nil'], ['None', 'None'], ['null', 'nil'], ['undefined', 'default'], ['', 'default']]) {
		assert.equal(await whose(session, profile), expected);
	}
});

test("a stray argument that names a profile stops the call, and a client's own pass", async (t) => {
	const profiles = { default: SAMPLE, [DAD]: SAMPLE, mum: SAMPLE };
	const { relay, session } = await serve(t, { profiles, env: { GETBASED_PROFILE_NAMES: `${DAD}:Dad` } });
	const propose = (more) =>
		session.call('getbased_propose_action', { action_id: 'sun.session.log', arguments: { durationMinutes: 9 }, ...more });
	const posts = () => relay.requests.filter(({ method }) => method === 'POST').length;

	for (const more of [{ account: DAD }, { who: 'mum' }, { user: 'dad' }, { meta: { ids: [DAD] } }, { profile: 'mum', account: DAD }]) {
		assertRefused(await propose(more), /names a profile\. Nothing was sent/);
	}
	assertRefused(await session.call(CONTEXT, { user: 'Dad' }), /"user".*argument "profile"/);
	assert.equal(posts(), 0);
	await propose({ toolCallId: 'abc123', mode: 'default' });
	await propose({ profile: DAD, account: DAD });
	assert.equal(posts(), 2);
});
