// The bundle, the npm packages and the rest of a release, made from archives of stand-ins, and the
// libraries' pins. tests/release.sh tries the real programs.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, test } from 'node:test';

import { TARGETS, VERSION, archiveOf, installPacked, sha256, unpackBundle, writeRelease } from '../support/archives.mjs';
import { BUILDING, INSTALLER_TEXT, must } from '../support/installer.mjs';
import { ROOT } from '../support/paths.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const script = (name) => join(ROOT, 'install/package', name);
const standIn = (target) => `#!/bin/sh\necho ${target} "$@"; cat; exit 3\n`;
const builder = new Sandbox({ after });
for (const target of TARGETS) builder.write(`${target}/getbased-relay`, standIn('relay'), 0o755);
const release = writeRelease(builder, standIn);
const checkSums = () => must(builder, 'sha256sum', ['--check', 'SHA256SUMS'], { cwd: release });

test("one bundle starts each system's program, even without its executable bit", async (t) => {
	const sandbox = new Sandbox(t);
	const bundle = await must(builder, script('mcpb.sh'), ['--from', release], BUILDING);
	assert.match(await checkSums(), /getbased-mcp\.mcpb: OK/);
	const serverFor = await unpackBundle(sandbox, bundle.trim());
	const settings = { token: 'a', context_key: 'b' };
	const env = {
		GETBASED_BUNDLE: '1',
		GETBASED_TOKEN: 'a',
		GETBASED_TOKEN_2: '',
		GETBASED_TOKEN_3: '',
		GETBASED_TOKEN_4: '',
		GETBASED_AGENT_CONTEXT_KEY: 'b',
		GETBASED_GATEWAY: '',
		GETBASED_PROFILE: '',
		GETBASED_DENY_SECTIONS: '',
		GETBASED_EXTRA_CA_FILE: '',
		HTTPS_PROXY: '',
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
	assert.ok(!existsSync(join(windows.command, '../getbased-relay')));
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
	assert.equal((await sandbox.exec(join(modules, '.bin/getbased-relay'), ['personal'])).stdout, 'relay personal\n');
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

const ADDRESS = 'https://github.com/example/getbased-mcp';

// Assembles a release from archives in another folder, and gives a function that reads its files.
async function assemble(t, parts, env) {
	const sandbox = new Sandbox(t, env);
	await must(sandbox, script('assemble.sh'), ['out', parts], BUILDING);
	await must(sandbox, 'sha256sum', ['--check', 'SHA256SUMS'], { cwd: sandbox.path('out') });
	return { sandbox, read: (name) => sandbox.read(`out/${name}`) };
}

test('a release is assembled to the same bytes twice, with its libraries and server.json', async (t) => {
	const parts = writeRelease(new Sandbox(t), standIn);
	const { sandbox, read } = await assemble(t, parts, { GETBASED_REPOSITORY: ADDRESS });
	const again = await assemble(t, parts, { GETBASED_REPOSITORY: ADDRESS, TZ: 'Asia/Tokyo' });
	assert.equal(again.read('SHA256SUMS'), read('SHA256SUMS'));
	assert.equal(read('install.sh'), INSTALLER_TEXT);

	const { bomFormat, serialNumber, components } = JSON.parse(read('getbased-mcp.cdx.json'));
	assert.equal(bomFormat, 'CycloneDX');
	assert.match(serialNumber, /^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
	assert.deepEqual(components, [{ type: 'library', name: 'curl', version: '8.1-2+deb13u5', purl: 'pkg:deb/debian/curl@8.1-2%2Bdeb13u5?arch=source' }]);

	// The registry's rules that its schema does not check.
	const { name, description, version, packages: [bundle, npm] } = JSON.parse(read('server.json'));
	const packed = JSON.parse(await must(sandbox, 'tar', ['-xzOf', `out/${npm.identifier}-${npm.version}.tgz`, 'package/package.json']));
	assert.deepEqual([name, packed.mcpName], Array(2).fill('io.github.example/getbased-mcp'));
	assert.equal(packed.repository.url, `git+${ADDRESS}.git`);
	assert.ok(description.length <= 100 && version === VERSION);
	assert.equal(bundle.identifier, `${ADDRESS}/releases/download/v${VERSION}/getbased-mcp.mcpb`);
	assert.equal(bundle.fileSha256, sha256(sandbox.path('out/getbased-mcp.mcpb')));
});

test("no address is invented, and a draft needs the version's own tag", async (t) => {
	const sandbox = new Sandbox(t);
	const folder = writeRelease(sandbox, standIn);
	await must(sandbox, script('describe.sh'), [folder]);
	assert.ok(!existsSync(join(folder, 'server.json')));
	const run = (name, args, GETBASED_REPOSITORY = ADDRESS) => sandbox.exec(script(name), args,
		{ env: { GETBASED_REPOSITORY, PATH: sandbox.path('bin') + delimiter + process.env.PATH } });
	assert.match((await run('describe.sh', [folder], 'example.test/"')).stderr, /must have the form/);

	sandbox.write('bin/gh', '#!/bin/sh\necho "$@"\n', 0o755);
	assert.match((await run('draft.sh', [folder, 'v0'])).stderr, /The tag is v0/);
	assert.match((await run('draft.sh', [folder, `v${VERSION}`])).stdout, /^release create v\S+ --repo \S+ --draft .*SHA256SUMS/);
});

// A copy of the package scripts that pins only musl, and an apt that offers these versions of it.
// The one that ends in 3 is listed but not served.
function withMirror(t, versions) {
	const sandbox = new Sandbox(t, { DEBIAN_MIRROR: 'file:///mirror', DEBIAN_SECURITY_MIRROR: 'file:///security' });
	const pins = 'project/install/package/release/sources.txt';
	cpSync(join(ROOT, 'install'), sandbox.path('project/install'), { recursive: true });
	cpSync(join(ROOT, 'meson.build'), sandbox.path('project/meson.build'));
	sandbox.write(pins, `# Pins\nmusl 1.2-1 ${'a'.repeat(64)} musl_1.2.orig.tar.gz ${'b'.repeat(64)} trixie\n`);
	sandbox.write('listed', versions.map(([version, list]) => `musl | ${version} | file:///mirror ${list}/main Sources\n`).join(''));
	sandbox.write('bin/dpkg-query', '#!/bin/sh\nprintf installed\n', 0o755);
	sandbox.write('bin/apt-cache', '#!/bin/sh\ncat "$HOME/listed"\n', 0o755);
	sandbox.write('bin/apt-get', `#!/bin/bash
		wanted=\${*: -1}
		[[ $wanted == *=* ]] || exit 0
		[[ $wanted != *3 ]] || exit 100
		echo " 0 1 musl_1.2.orig.tar.gz" >"\${wanted/=/_}.dsc"
		printf upstream >musl_1.2.orig.tar.gz
		printf patches >"\${wanted/=/_}.debian.tar.xz"`, 0o755);
	const env = { PATH: sandbox.path('bin') + delimiter + process.env.PATH, TMPDIR: sandbox.home };
	const run = (name, ...args) => sandbox.exec(sandbox.path('project/install/package', name), args, { env });
	return { sandbox, run, pins };
}

const ON_DEBIAN = { skip: !(process.arch === 'x64' && existsSync('/usr/bin/dpkg')) && 'needs Debian on x86-64' };

test('release.sh builds nothing from a source that is not the pinned one', ON_DEBIAN, async (t) => {
	const { sandbox, run } = withMirror(t, []);
	const { status, stderr } = await run('release.sh', 'linux-x64', 'out');
	assert.deepEqual([status, readdirSync(sandbox.path('out'))], [1, []]);
	assert.match(stderr, /fetched for musl is not what sources\.txt pins/);
	assert.equal((await run('release.sh', 'linux', 'out')).status, 2);
});

test('a pin that is behind gets a warning, and moves to the newest that can be fetched', ON_DEBIAN, async (t) => {
	const listed = [['1.2-1', 'trixie'], ['1.2-1+deb13u2', 'trixie'], ['1.2-1+deb13u3', 'trixie-security'], ['2.0-1', 'bookworm']];
	const { sandbox, run, pins } = withMirror(t, listed);
	assert.match((await run('pins.sh', 'check')).stderr, /^Warning: musl is pinned at 1\.2-1, .* 1\.2-1\+deb13u3\./);

	assert.match((await run('pins.sh', 'update')).stdout, /u3 is listed, but could not be fetched[^]*now pinned at 1\.2-1\+deb13u2/);
	const [upstream, patches] = ['upstream', 'patches'].map((content) => sha256(sandbox.write(content, content)));
	assert.equal(sandbox.read(pins), `# Pins\nmusl 1.2-1+deb13u2 ${upstream} musl_1.2.orig.tar.gz ${patches} trixie\n`);
	assert.equal((await run('pins.sh', 'fetch')).status, 0);
});
