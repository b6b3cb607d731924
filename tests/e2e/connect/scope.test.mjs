// The flags of `connect` that decide what one client may see, and --source.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { filesOf, newUser } from '../support/configs.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';

const FLAGS = [
	['--profile', 'GETBASED_PROFILE', 'partner'],
	['--deny-sections', 'GETBASED_DENY_SECTIONS', 'genetics,loveLife'],
	['--allow-sections', 'GETBASED_ALLOW_SECTIONS', 'lipid*'],
	['--allow-profiles', 'GETBASED_ALLOW_PROFILES', 'partner'],
	['--deny-tools', 'GETBASED_DENY_TOOLS', 'knowledge_*'],
	['--calls-per-minute', 'GETBASED_CALLS_PER_MINUTE', '20'],
];
const MANAGED = { GETBASED_STACK_MANAGED: '1' };

test('each flag sets its variable, a reconnect keeps it, and an empty value removes it', async (t) => {
	const profiles = { default: SAMPLE, partner: SAMPLE };
	const { code, succeed, entry } = await newUser(t, { stored: true, profiles });
	const expected = Object.fromEntries(FLAGS.map(([, name, value]) => [name, value]));
	const flags = FLAGS.flatMap(([flag, , value]) => [flag, value]);

	for (const args of [[...flags, '--read-only'], ['--setup', code]]) {
		assert.match(await succeed(['connect', 'cursor', ...args]), /partner/);
		assert.deepEqual(entry('cursor').env, { ...MANAGED, ...expected, GETBASED_READ_ONLY: '1' });
	}
	await succeed(['connect', 'cursor', ...FLAGS.flatMap(([flag]) => [flag, '']), '--no-read-only']);
	assert.deepEqual(entry('cursor').env, MANAGED);
});

test("a client's second config file gets the limits of its first", async (t) => {
	const { sandbox, succeed, entry } = await newUser(t, { stored: true });
	const second = '.config/devin/mcp_config.json';
	sandbox.write('.codeium/windsurf/mcp_config.json', '');
	await succeed(['connect', 'windsurf', '--deny-sections', 'genetics', '--read-only']);
	sandbox.write(second, '');
	await succeed(['connect', 'windsurf']);
	assert.equal(entry('windsurf').env.GETBASED_DENY_SECTIONS, 'genetics');
	assert.deepEqual(entry('windsurf', second), entry('windsurf'));
});

test('a value that cannot be understood is refused', async (t) => {
	const { sandbox, run } = await newUser(t, { stored: true });
	const before = filesOf(sandbox);
	for (const args of [
		['--deny-sections', 'genetics; diet'],
		['--allow-sections', ','],
		['--allow-profiles', '*a'],
		['--deny-tools', 'a b'],
		['--calls-per-minute', '0'],
		['--calls-per-minute', 'ten'],
		['--profile', '${HOME}'],
		['--read-only', '--no-read-only'],
	]) {
		const { status, stderr } = await run(['connect', 'cursor', '--no-verify', ...args]);
		assert.equal(status, 2);
		assert.ok(stderr.includes(args[0]), stderr);
	}
	assert.deepEqual(filesOf(sandbox), before);
});

test('a name that matches no section or tool gets a warning', async (t) => {
	const { succeed } = await newUser(t, { stored: true });
	const args = ['--deny-sections', 'genetics,gentics', '--deny-tools', 'getbased_section,secton'];
	const warnings = (await succeed(['connect', 'cursor', ...args])).match(/Warning: .*/g);
	assert.equal(warnings.length, 2);
	assert.match(warnings.join(), /gentics/);
	assert.match(warnings.join(), /secton/);
});

test("--source reads a source's settings from stdin, by name or in order", async (t) => {
	const { relay, sandbox, run, succeed, entry } = await newUser(t);
	const args = ['connect', 'cursor', '--source', 'getbased'];
	const inOrder = `${relay.token}\r\n${relay.key.toString('base64')}\r\n${relay.url}`;
	for (const [input, reason] of [
		['', /GETBASED_TOKEN/],
		[`${relay.token}\n`, /GETBASED_AGENT_CONTEXT_KEY/],
		[`${inOrder}\nmore`, /more lines/],
	]) {
		assert.match((await run(args, { input })).stderr, reason);
		assert.deepEqual(filesOf(sandbox), {});
	}
	for (const input of [inOrder, `# Mine\nOTHER=1\n${envFileText(relay.env)}`]) {
		sandbox.write(ENV_FILE, '');
		await succeed(args, { input });
		assert.ok(sandbox.read(ENV_FILE).includes(`GETBASED_TOKEN=${relay.token}\n`));
		assert.doesNotMatch(sandbox.read(ENV_FILE), /OTHER/);
		assert.deepEqual(entry('cursor').env, MANAGED);
	}
});

test('--source asks on a terminal without showing the answers', async (t) => {
	const { relay, sandbox } = await newUser(t);
	const terminal = sandbox.terminal('getbased-mcp connect cursor --source getbased');
	await terminal.printed(/not be shown/);
	terminal.child.stdin.write(`${relay.token}\n${relay.keyText}\n${relay.url}\n`);
	const { status, stdout } = await terminal.exited();
	assert.equal(status, 0, stdout);
	assert.ok(!stdout.includes(relay.token) && sandbox.read(ENV_FILE).includes(relay.keyText));
});

test("--forget removes one source's secrets, and any stored source can connect", async (t) => {
	const { relay, sandbox, succeed, entry } = await newUser(t);
	const vault = { VAULT1984_URL: relay.url, VAULT1984_TOKEN: 'credential' };
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, ...vault }));
	assert.match(await succeed(['disconnect', 'zed', '--forget']), /--forget --source vault1984/);
	assert.doesNotMatch(sandbox.read(ENV_FILE), /GETBASED_TOKEN/);

	await succeed(['connect', 'zed', '--no-verify']);
	assert.deepEqual(entry('zed').env, MANAGED);
	await succeed(['disconnect', 'zed', '--forget', '--source', 'vault1984']);
	assert.doesNotMatch(sandbox.read(ENV_FILE), /VAULT1984_TOKEN/);
});
