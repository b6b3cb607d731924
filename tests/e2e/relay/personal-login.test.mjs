// --at-login and --no-login on Linux, with a stand-in for systemctl. tests/unit has macOS's part,
// and tests/windows has that of Windows.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { test } from 'node:test';

import { RELAY } from '../support/paths.mjs';
import { freePort } from '../support/relay-personal.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const NAME = 'getbased-relay-at-login.service';
const UNIT = `.config/systemd/user/${NAME}`;
const ON_LINUX = { skip: process.platform !== 'linux' && 'needs Linux' };

// The words of ExecStart, by the rules of systemd.service(5).
function commandIn(unit) {
	const words = /^ExecStart=(.*)$/m.exec(unit)[1].match(/"(\\.|[^"\\])*"|'[^']*'|\S+/g);
	assert.doesNotMatch(words.join().replace(/%%|\$\$/g, ''), /[%$]/, 'systemd would expand this');
	return words.map((word) => word.replace(/^(["'])(.*)\1$/, '$2').replace(/\\(.)|([%$])\2/g, '$1$2'));
}

// Its systemctl only records its arguments. The test starts what the unit names.
function newUser(t, systemctl = 'echo "$*" >>"$HOME/commands"') {
	const sandbox = new Sandbox(t);
	sandbox.write('bin/systemctl', `#!/bin/sh\n${systemctl}\n`, 0o755);
	sandbox.write('commands', '');
	sandbox.env.PATH = sandbox.path('bin') + delimiter + sandbox.env.PATH;
	return sandbox;
}

test('--at-login starts a lasting copy with its port and folder, and --no-login undoes it', ON_LINUX, async (t) => {
	const sandbox = newUser(t, 'echo "$*" >>"$HOME/commands"; [ "$2" != restart ] || echo >"$HOME/restarted"');
	const data = sandbox.path(`O'Brien's "100%" $HOME é`);
	const downloaded = sandbox.write('Downloads/getbased-relay', readFileSync(RELAY), 0o755);
	const port = await freePort();
	await sandbox.exec('mkfifo', ['restarted']);

	const setup = sandbox.start(downloaded, ['personal', '--at-login'], { env: { XDG_DATA_HOME: data, CONTEXT_PORT: port } });
	await sandbox.exec('cat', ['restarted']);
	rmSync(downloaded);
	const [command, ...args] = commandIn(sandbox.read(UNIT));
	assert.deepEqual(args.slice(2), [`${data}/getbased/bin/getbased-relay`, 'personal', '--port', port, '--folder', `${data}/getbased/personal-relay`]);
	sandbox.start(command, args, { stopSignal: 'SIGTERM' });

	const { status, stdout, stderr } = await setup.exited();
	assert.equal(status, 0, stderr);
	assert.match(stdout, new RegExp(`whenever you log in[^]*ws://127.0.0.1:${port}\n`));
	assert.match(sandbox.read(UNIT), /^WantedBy=default\.target$/m);
	assert.ok(existsSync(`${data}/getbased/personal-relay/relay.db`));

	assert.match((await sandbox.exec(RELAY, ['personal', '--no-login'])).stdout, /no longer starts at login/);
	assert.ok(!existsSync(sandbox.path(UNIT)));
	assert.match((await sandbox.exec(RELAY, ['personal', '--no-login'])).stdout, /was not set to start/);
	assert.deepEqual(sandbox.read('commands').trim().split('\n'),
		['--user daemon-reload', `--user enable ${NAME}`, `--user restart ${NAME}`, `--user disable --now ${NAME}`]);
});

test('without a working systemd nothing is left, and the way on is named', ON_LINUX, async (t) => {
	const sandbox = newUser(t, 'exit 1');
	const { status, stderr } = await sandbox.exec(RELAY, ['personal', '--at-login', '--port', await freePort()]);
	assert.equal(status, 1);
	assert.match(stderr, /nothing was set to start at login.*run `getbased-relay personal` and keep it open/);
	assert.ok(!existsSync(sandbox.path(UNIT)));
});

test("a folder's name cannot add a line to the unit", ON_LINUX, async (t) => {
	const sandbox = newUser(t);
	const args = ['personal', '--at-login', '--port', await freePort(), '--folder', sandbox.path('a\nUser=root')];
	assert.match((await sandbox.exec(RELAY, args)).stderr, /line break/);
	assert.deepEqual([existsSync(sandbox.path(UNIT)), sandbox.read('commands')], [false, '']);
});
