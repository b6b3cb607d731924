// install.ps1 under PowerShell for Linux, with this system's program in place of the .exe.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, renameSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';

import { archiveOf, writeRelease } from '../e2e/support/archives.mjs';
import { newUser } from '../e2e/support/configs.mjs';
import { MCP, ROOT } from '../e2e/support/paths.mjs';
import { Sandbox } from '../e2e/support/sandbox.mjs';
import { startServer } from '../e2e/support/server.mjs';

const SCRIPT = join(ROOT, 'install/install.ps1');
const ZIP = archiveOf('windows-x64');
const DATA = 'Zdeněk [李]';
const COPY = `${DATA}/getbased/bin/getbased-mcp`;
const RELAY_FILES = ['getbased-relay.exe', 'getbased-relayw.exe'];
const skip = spawnSync('sh', ['-c', 'command -v pwsh']).status !== 0 && 'needs pwsh on PATH';

async function newMachine(t) {
	const user = await newUser(t, { env: { POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' } });
	const { sandbox } = user;
	const env = { TMPDIR: sandbox.path('a [temp]'), XDG_DATA_HOME: sandbox.path(DATA), LANG: 'C.UTF-8' };
	mkdirSync(env.TMPDIR);
	const pwsh = async (...args) => {
		const result = await sandbox.exec('pwsh', ['-NoProfile', ...args], { env, patienceMs: 60_000 });
		assert.deepEqual(readdirSync(env.TMPDIR).filter((name) => name.startsWith('getbased')), []);
		return result;
	};
	return { ...user, pwsh };
}

describe('install.ps1', { skip }, () => {
	const builder = new Sandbox({ after });
	for (const name of RELAY_FILES) builder.write(`windows-x64/${name}`, '#!/bin/sh\necho "relay $*"\n', 0o755);
	const release = writeRelease(builder, (target) => (target === 'windows-x64' ? readFileSync(MCP) : ''));
	const serve = (t) => startServer(t, ({ path }) => ({ body: readFileSync(join(release, path)) }), { tls: false });

	test('connects a client to a lasting copy, from a folder or a URL', async (t) => {
		const { url } = await serve(t);
		for (const [before, behind] of [[['-From', release], []], [[], ['--from', `${url}/`]]]) {
			const { sandbox, code, entry, pwsh } = await newMachine(t);
			const { status, stdout, stderr } = await pwsh('-File', SCRIPT, ...before, 'connect', 'cursor', '--setup', code, ...behind);
			assert.equal(status, 0, stderr);
			assert.match(stdout, /is connected/);
			assert.equal(entry('cursor').command, sandbox.path(COPY));
			assert.ok(readFileSync(sandbox.path(COPY)).equals(readFileSync(MCP)));
		}
	});

	test("takes its own folder, a list typed at the prompt, and the program's exit code", async (t) => {
		const { code, entry, pwsh } = await newMachine(t);
		const script = join(release, 'install.ps1');
		copyFileSync(SCRIPT, script);
		await pwsh('-Command', `& '${script}' connect cursor --setup ${code} --deny-sections diet,genetics`);
		assert.equal(entry('cursor').env.GETBASED_DENY_SECTIONS, 'diet,genetics');
		assert.equal((await pwsh('-File', script, 'connect', 'cusror')).status, 2);
	});

	test('installs the relay beside it, twice over, and uninstalls after ending its start at login', async (t) => {
		const { sandbox, pwsh } = await newMachine(t);
		const installed = () => readdirSync(join(sandbox.path(COPY), '..')).sort();
		assert.match((await pwsh('-File', SCRIPT, 'uninstall')).stdout, /installed nothing/);
		for (let times = 0; times < 2; times++) {
			assert.match((await pwsh('-File', SCRIPT, '-From', release)).stdout, /type: & ".*getbased-relay\.exe"/);
		}
		assert.deepEqual(installed(), ['getbased-mcp', ...RELAY_FILES]);

		renameSync(sandbox.path(COPY), sandbox.path(`${COPY}.exe`));
		assert.match((await pwsh('-File', SCRIPT, 'uninstall')).stdout, /^relay personal --no-login\nRemoved/);
		assert.deepEqual(installed(), []);
	});

	test('changes nothing after a bad, cut or missing download', async (t) => {
		const { sandbox, pwsh } = await newMachine(t);
		const server = await serve(t);
		const refused = async (place, reason) => {
			const { status, stderr } = await pwsh('-File', SCRIPT, '-From', place);
			assert.equal(status, 1);
			assert.match(stderr, /^Error: .*Nothing was changed\.\n$/);
			assert.match(stderr, reason);
			assert.ok(!existsSync(sandbox.path(COPY)));
		};
		const cut = (response) => response.writeHead(200, { 'Content-Length': 9 }).write('PK', () => response.destroy());
		for (const [path, reply, reason] of [
			[ZIP, { body: 'other' }, /does not match/],
			[ZIP, () => cut, /\.zip could not be fetched/],
			['SHA256SUMS', { body: '<html>Log in</html>' }, /does not match/],
			['SHA256SUMS', { status: 404 }, /SHA256SUMS could not be fetched.*404/],
		]) {
			server.override(reply, { path: `/${path}`, times: 1 });
			await refused(server.url, reason);
		}
		await refused(sandbox.path('nowhere'), /SHA256SUMS could not be fetched/);
		const folder = writeRelease(sandbox, () => 'no program');
		await refused(folder, /did not start/);
		truncateSync(join(folder, ZIP), 100);
		await refused(folder, /does not match/);
	});
});
