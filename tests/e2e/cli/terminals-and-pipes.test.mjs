// What differs on macOS in a terminal and a named pipe, shown with what Linux has.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { test } from 'node:test';

import { newUser } from '../support/configs.mjs';
import { MCP } from '../support/paths.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';

async function typeAtPrompt(sandbox, keys) {
	const terminal = sandbox.terminal('getbased-mcp connect cursor');
	await terminal.printed(/not be shown/);
	terminal.child.stdin.write(keys);
	return terminal.exited();
}

// A terminal that gathers lines takes 1,024 bytes on macOS, and 4,096 on Linux.
test('the hidden prompt takes a line longer than a terminal would gather', async (t) => {
	const { relay, sandbox, code } = await newUser(t);
	const { status, stdout } = await typeAtPrompt(sandbox, `${' '.repeat(5000)}${code}\r`);
	assert.equal(status, 0, stdout);
	assert.ok(sandbox.read(ENV_FILE).includes(relay.token));
});

test('the hidden prompt knows Backspace, Ctrl-U and Ctrl-D', async (t) => {
	const { sandbox, code } = await newUser(t);
	assert.notEqual((await typeAtPrompt(sandbox, '\x04')).status, 0);
	const keys = `\x7f${code.slice(0, 30)}\x15${code.slice(0, 40)}ě李\x7f\b${code.slice(40)}\r`;
	const { status, stdout } = await typeAtPrompt(sandbox, keys);
	assert.equal(status, 0, stdout);
});

// As on macOS, poll waits on when a named pipe's writer has closed it.
const POLL_OF_MACOS = `
	#define _GNU_SOURCE
	#include <poll.h>
	#include <stddef.h>
	#include <sys/stat.h>
	#include <time.h>
	int poll(struct pollfd *fds, nfds_t count, int ms) {
		struct timespec time = {ms / 1000, ms % 1000 * 1000000L};
		int ready = ppoll(fds, count, ms < 0 ? NULL : &time, NULL);
		struct stat file;
		if (count != 1 || fds->revents != POLLHUP || fstat(fds->fd, &file) != 0 || !S_ISFIFO(file.st_mode)) return ready;
		return ppoll(NULL, 0, ms < 0 ? NULL : &time, NULL);
	}`;
const CAN_PRELOAD = { skip: !readFileSync(MCP).includes('libcurl.so') && 'nothing can be preloaded into this program' };

test('an env file that is a named pipe is read to its end where poll does not report that end', CAN_PRELOAD, async (t) => {
	const { relay, sandbox } = await newUser(t);
	const [path, LD_PRELOAD] = [sandbox.write(ENV_FILE, ''), sandbox.path('poll.so')];
	execFileSync('cc', ['-shared', '-fPIC', '-x', 'c', '-o', LD_PRELOAD, '-'], { input: POLL_OF_MACOS });
	rmSync(path);
	execFileSync('mkfifo', ['-m', '600', path]);

	const env = { LD_PRELOAD, ASAN_OPTIONS: `${sandbox.env.ASAN_OPTIONS}:verify_asan_link_order=0` };
	const call = sandbox.run(['call', 'getbased_list_profiles'], { env });
	await sandbox.exec('sh', ['-c', 'cat > "$0"', path], { input: envFileText(relay.env) });
	const { status, stderr } = await call;
	assert.equal(status, 0, stderr);
});
