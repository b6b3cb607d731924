// install/demo.sh, the first thing that a newcomer sees.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { setUp } from '../support/fixture.mjs';
import { BUILD, DEMO_FILE, MCP, RELAY, ROOT } from '../support/paths.mjs';
import { ENV_FILE, envFileText, Sandbox } from '../support/sandbox.mjs';
import { Session } from '../support/session.mjs';

const DEMO = join(ROOT, 'install/demo.sh');
const TEMPORARY = "a user's tmp";

function withTemporaryFolder(sandbox) {
	mkdirSync((sandbox.env.TMPDIR = sandbox.path(TEMPORARY)));
	return sandbox;
}

// A build folder whose relay notes its process id, and whose getbased-mcp is `mcpScript`.
function watchedBuild(sandbox, mcpScript = `exec '${MCP}'`) {
	const notePid = `[ "$1" != serve ] || echo $$ > '${sandbox.path('build/pid')}'`;
	sandbox.write('build/getbased-relay', `#!/bin/sh\n${notePid}\nexec '${RELAY}' "$@"\n`, 0o700);
	sandbox.write('build/getbased-mcp', `#!/bin/sh\n${mcpScript}\n`, 0o700);
	return 'build';
}

function assertNothingLeft(sandbox) {
	assert.deepEqual(readdirSync(sandbox.path(TEMPORARY)), []);
	assert.throws(() => process.kill(Number(sandbox.read('build/pid')), 0), { code: 'ESRCH' });
}

test("it shows each step, leaves nothing, and ignores the user's own settings", async (t) => {
	const { relay, sandbox } = await setUp(t, {
		env: { GETBASED_DENY_SECTIONS: 'iron', CONTEXT_PORT: 'none' },
	});
	withTemporaryFolder(sandbox).write(ENV_FILE, envFileText({ GETBASED_DENY_TOOLS: '*' }));
	const env = { XDG_CONFIG_HOME: sandbox.path('.config'), http_proxy: relay.url };
	const { status, stdout, stderr } = await sandbox.exec('bash', [DEMO, watchedBuild(sandbox)], {
		env,
	});
	assert.deepEqual([status, stderr], [0, '']);

	const [, ciphertext, marker, flagged, wrongKey, revoked] = stdout.split(/^\d\. .*\n/m);
	assert.match(ciphertext, /^ {3}[\w+/]{54}… \(\d+ characters\)\n\n$/);
	assert.match(marker, /Ferritin.*\b19\b/s);
	assert.match(flagged, /Apo ?B/);
	assert.match(wrongKey, /^ {3}Error: Wrong key/);
	assert.match(revoked, /^ {3}Error: .*revoked/s);
	assert.doesNotMatch(stdout, /gbctx_v1_|[0-9a-f]{64}|\\[n"]|\x1b/);

	assertNothingLeft(sandbox);
	assert.deepEqual(readdirSync(sandbox.home).sort(), ['.config', TEMPORARY, 'build']);
	assert.equal(relay.connections, 0);
});

test('it fails, and still cleans up, if a step does not go as it says', async (t) => {
	const sandbox = withTemporaryFolder(new Sandbox(t));
	const answersAnyone = `cat > /dev/null; echo '{"result":{"content":[{"text":"data"}]}}'`;
	const { status, stderr } = await sandbox.exec('bash', [
		DEMO,
		watchedBuild(sandbox, answersAnyone),
	]);
	assert.equal(status, 1);
	assert.match(stderr, /should have given an error/);
	assertNothingLeft(sandbox);
});

test('--keep prints a command that connects a client, and Ctrl-C ends it all', async (t) => {
	const sandbox = withTemporaryFolder(new Sandbox(t));
	const build = watchedBuild(sandbox, `exec '${MCP}' "$@"`);
	const demo = sandbox.start('bash', [DEMO, build, '--keep'], { stopSignal: 'SIGTERM' });
	await demo.printed(/Ctrl-C/);
	const [command] = /^.* connect --setup -$/m.exec(demo.stdout);

	const user = new Sandbox(t);
	const connected = await user.exec('bash', ['-c', command.replace(' claude-code ', ' cursor ')]);
	assert.equal(connected.status, 0, connected.stderr);
	const entry = JSON.parse(user.read('.cursor/mcp.json')).mcpServers.getbased;
	const text = await new Session(user, entry).text('getbased_lab_context');
	assert.ok(text.includes(readFileSync(DEMO_FILE, 'utf8').trimEnd()), text);

	const [undo] = /^.* disconnect claude-code$/m.exec(demo.stdout);
	assert.equal(
		(await user.exec('bash', ['-c', undo.replace('claude-code', 'cursor')])).status,
		0,
	);
	assert.ok(!existsSync(user.path('.cursor/mcp.json')));

	demo.child.kill('SIGINT');
	assert.equal((await demo.exited()).status, 0);
	assertNothingLeft(sandbox);
});

test('it says how it is used, and what is missing', async (t) => {
	const sandbox = new Sandbox(t);
	for (const args of [[], [BUILD, '--other'], [BUILD, '--keep', 'more']]) {
		assert.equal((await sandbox.exec('bash', [DEMO, ...args])).status, 2);
	}
	symlinkSync(MCP, sandbox.path('getbased-mcp'));
	const { status, stderr } = await sandbox.exec('bash', [DEMO, '.']);
	assert.equal(status, 1);
	assert.match(stderr, /does not hold getbased-mcp and getbased-relay/);
});
