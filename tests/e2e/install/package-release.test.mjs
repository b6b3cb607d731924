// The bundle and the npm packages, made from a release of stand-ins, and the check of the
// libraries' sources. tests/release.sh tries the real programs.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, test } from 'node:test';

import { VERSION, archiveOf, installPacked, unpackBundle, writeRelease } from '../support/archives.mjs';
import { BUILDING, must } from '../support/installer.mjs';
import { ROOT } from '../support/paths.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { startServer } from '../support/server.mjs';

const script = (name) => join(ROOT, 'install/package', name);
const standIn = (target) => `#!/bin/sh\necho ${target} "$@"; cat; exit 3\n`;
const builder = new Sandbox({ after });
const release = writeRelease(builder, standIn);
const checkSums = () => must(builder, 'sha256sum', ['--check', 'SHA256SUMS'], { cwd: release });

test("one bundle starts each system's program, even without its executable bit", async (t) => {
	const sandbox = new Sandbox(t);
	const bundle = await must(builder, script('mcpb.sh'), ['--from', release], BUILDING);
	assert.match(await checkSums(), /getbased-mcp\.mcpb: OK/);
	const serverFor = await unpackBundle(sandbox, bundle.trim());
	const settings = { token: 'a', context_key: 'b' };
	const env = {
		GETBASED_TOKEN: 'a',
		GETBASED_AGENT_CONTEXT_KEY: 'b',
		GETBASED_GATEWAY: '',
		GETBASED_PROFILE: '',
		GETBASED_DENY_SECTIONS: '',
	};

	for (const [platform, cpu, target] of [
		['linux', 'x86_64', 'linux-x64'],
		['linux', 'aarch64', 'linux-arm64'],
		['darwin', 'arm64', 'macos'],
	]) {
		sandbox.write('bin/uname', `#!/bin/sh\necho ${cpu}\n`, 0o755);
		const server = await serverFor(settings, platform);
		const options = { env: { PATH: sandbox.path('bin') + delimiter + process.env.PATH }, input: 'in' };
		const { status, stdout } = await sandbox.exec(server.command, server.args, options);
		assert.deepEqual([status, stdout, server.env], [3, `${target} serve\nin`, env]);
	}
	const windows = await serverFor(settings, 'win32');
	assert.deepEqual([sandbox.read(windows.command), windows.args, windows.env], [standIn('windows-x64'), ['serve'], env]);
	assert.ok(existsSync(join(windows.command, '../licences/curl.txt')));
});

test("npm installs this system's program alone, and the launcher passes all through", async (t) => {
	const sandbox = new Sandbox(t);
	await must(builder, script('npm.sh'), [release], BUILDING);
	assert.ok((await checkSums()).includes(`getbased-mcp-${VERSION}.tgz: OK`));
	const target = process.platform === 'darwin' ? 'macos' : `linux-${process.arch}`;
	const modules = join(await installPacked(t, sandbox, release), 'node_modules');
	const installed = readdirSync(modules).filter((name) => !name.startsWith('.'));
	assert.deepEqual(installed, ['getbased-mcp', `getbased-mcp-${target}`]);

	const launch = () => sandbox.exec(join(modules, '.bin/getbased-mcp'), ['connect', 'a  b'], { input: 'in' });
	const { status, stdout } = await launch();
	assert.deepEqual([status, stdout], [3, `${target} connect a  b\nin`]);
	rmSync(join(modules, `getbased-mcp-${target}`), { recursive: true });
	assert.match((await launch()).stderr, /^Error: npm left out .*--include=optional/);
});

test('nothing is packed from a release with a damaged or missing archive', async (t) => {
	const sandbox = new Sandbox(t);
	const folder = writeRelease(sandbox, standIn);
	truncateSync(join(folder, archiveOf('macos')), 10);
	assert.match((await sandbox.exec(script('npm.sh'), [folder])).stderr, /macos\.tar\.gz does not match/);
	rmSync(join(folder, archiveOf('macos')));
	assert.match((await sandbox.exec(script('mcpb.sh'), ['--from', folder])).stderr, /Run .*release\.sh macos/);
	assert.equal(readdirSync(folder).length, 4);
});

const ON_X64 = { skip: `${process.platform} ${process.arch}` !== 'linux x64' && 'needs Linux on x86-64' };

test('release.sh builds nothing from a source that is not the pinned one', ON_X64, async (t) => {
	const mirror = await startServer(t, () => ({ body: 'something else' }), { tls: false });
	const sandbox = new Sandbox(t, { DEBIAN_MIRROR: mirror.url });
	sandbox.write('bin/dpkg-query', '#!/bin/sh\nprintf installed\n', 0o755);
	const env = { PATH: sandbox.path('bin') + delimiter + process.env.PATH, TMPDIR: sandbox.home };

	const { status, stderr } = await sandbox.exec(script('release.sh'), ['linux-x64', 'out'], { env });
	assert.deepEqual([status, readdirSync(sandbox.path('out'))], [1, []]);
	assert.match(stderr, /fetched for musl is not what sources\.txt pins/);
	assert.match(mirror.requests[0].path, /^\/pool\/main\/m\/musl\/musl_.*\.orig\.tar\.gz$/);
	assert.equal((await sandbox.exec(script('release.sh'), ['linux', 'out'])).status, 2);
});
