// The Debian package and the Claude Desktop bundle, from one shared release build.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { after, test } from 'node:test';

import { getMcpConfigForManifest } from '@anthropic-ai/mcpb';

import { BUILDING, assertDoesMainJob, must } from '../support/installer.mjs';
import { ROOT } from '../support/paths.mjs';
import { startRelay } from '../support/relay.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const builder = new Sandbox({ after });

async function buildPackage(script, env) {
	const path = join(ROOT, 'install/package', script);
	return (await must(builder, path, ['a build'], { env, ...BUILDING })).trim();
}

test('the .deb holds a program that does the main job, with its manual', async (t) => {
	const deb = await buildPackage('deb.sh', { DEBFULLNAME: 'Tests', DEBEMAIL: 'tests@localhost' });
	const relay = await startRelay(t);
	const sandbox = new Sandbox(t, relay.env);
	const version = (await sandbox.run(['--version'])).stdout.trim().split(' ')[1];

	const control = await must(sandbox, 'dpkg-deb', ['--field', deb]);
	assert.ok(basename(deb).startsWith(`getbased-mcp_${version}_`));
	assert.ok(control.includes(`\nVersion: ${version}\n`));
	assert.match(control, /^Maintainer: Tests <tests@localhost>$/m);
	assert.match(control, /^Depends: ca-certificates, .*libcjson.*libcurl.*libsodium.*libyaml/m);
	assert.doesNotMatch(control, /^Depends: .*microhttpd|sqlite/m);
	assert.match(control, /^Recommends: libmicrohttpd[^,]*$/m);

	const listing = await must(sandbox, 'dpkg-deb', ['--contents', deb]);
	const files = [...listing.matchAll(/^(-\S+ \S+) .* \.(\S+)$/gm)].map((row) => row.slice(1));
	assert.deepEqual(files, [
		['-rwxr-xr-x root/root', '/usr/bin/getbased-mcp'],
		['-rwxr-xr-x root/root', '/usr/bin/getbased-run'],
		['-rw-r--r-- root/root', '/usr/share/bash-completion/completions/getbased-mcp'],
		['-rw-r--r-- root/root', '/usr/share/fish/vendor_completions.d/getbased-mcp.fish'],
		['-rw-r--r-- root/root', '/usr/share/man/man1/getbased-mcp.1.gz'],
		['-rw-r--r-- root/root', '/usr/share/man/man1/getbased-run.1.gz'],
		['-rw-r--r-- root/root', '/usr/share/zsh/vendor-completions/_getbased-mcp'],
	]);
	assert.doesNotMatch(listing, /^d(?!rwxr-xr-x root\/root)/m);

	await must(sandbox, 'dpkg-deb', ['--raw-extract', deb, 'root']);
	await must(sandbox, 'md5sum', ['--check', 'DEBIAN/md5sums'], { cwd: sandbox.path('root') });
	await assertDoesMainJob(sandbox, { command: sandbox.path('root/usr/bin/getbased-mcp') });
});

test('the .mcpb is valid, and does the main job as its manifest starts it', async (t) => {
	const bundle = await buildPackage('mcpb.sh');
	const relay = await startRelay(t);
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: relay.env.SSL_CERT_FILE });
	const extensionPath = sandbox.path('Claude Extensions');
	const mcpb = join(ROOT, 'tests/node_modules/.bin/mcpb');
	await must(sandbox, mcpb, ['unpack', bundle, extensionPath]);
	await must(sandbox, mcpb, ['validate', join(extensionPath, 'manifest.json')]);

	const manifest = JSON.parse(sandbox.read('Claude Extensions/manifest.json'));
	for (const name of ['token', 'context_key']) assert.equal(manifest.user_config[name].sensitive, true);

	const userConfig = { token: relay.token, context_key: relay.keyText, gateway: relay.url };
	const server = await getMcpConfigForManifest(
		{ manifest, extensionPath, userConfig, systemDirs: {}, pathSeparator: '/' });
	assert.doesNotMatch(JSON.stringify(server), /\$\{|@[A-Z_]+@/);
	await assertDoesMainJob(sandbox, server);

	const loaded = await must(sandbox, 'ldd', [server.command], { env: server.env });
	const bundled = readdirSync(join(extensionPath, 'server/lib')).sort();
	assert.deepEqual(bundled.map((name) => name.split(/[-.]/)[0]),
		['libcjson', 'libsodium', 'libutf8proc', 'libyaml']);
	for (const name of bundled) assert.ok(loaded.includes(`${extensionPath}/server/lib/${name}`));
});
