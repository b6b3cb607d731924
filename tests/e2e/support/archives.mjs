// Release folders, as install/package/release.sh fills them, around any program.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

import { getMcpConfigForManifest } from '@anthropic-ai/mcpb';

import { must } from './installer.mjs';
import { ROOT } from './paths.mjs';
import { startServer } from './server.mjs';

export const TARGETS = ['linux-arm64', 'linux-x64', 'macos', 'windows-x64'];
export const VERSION = /\bversion: '(.*)'/.exec(readFileSync(join(ROOT, 'meson.build'), 'utf8'))[1];
export const archiveOf = (target) =>
	`getbased-mcp-${target}.${target === 'windows-x64' ? 'zip' : 'tar.gz'}`;
export const sha256 = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');

// Fills the sandbox's `release`, and gives its path. `programOf(target)` is a program's content.
export function writeRelease(sandbox, programOf) {
	mkdirSync(sandbox.path('release'), { recursive: true });
	const lines = TARGETS.map((target) => {
		const [cwd, archive] = [sandbox.path(target), sandbox.path('release', archiveOf(target))];
		const windows = target === 'windows-x64';
		sandbox.write(`${target}/getbased-mcp${windows ? '.exe' : ''}`, programOf(target), 0o755);
		sandbox.write(`${target}/VERSIONS.txt`, `getbased-mcp ${VERSION}\ncurl 8.1-2+deb13u5\nCompiled by cc 1\n`);
		sandbox.write(`${target}/licences/curl.txt`, 'A licence\n');
		if (!windows) sandbox.write(`${target}/share/man/man1/getbased-mcp.1`, 'A manual page\n');
		const [packer, flags] = windows ? ['zip', '-qr'] : ['tar', '-czf'];
		execFileSync(packer, [flags, archive, ...readdirSync(cwd)], { cwd });
		return `${sha256(archive)}  ${archiveOf(target)}\n`;
	});
	sandbox.write('release/SHA256SUMS', lines.join(''));
	return sandbox.path('release');
}

// Unpacks a bundle as Claude Desktop may, with no executable bit. Gives a function from the
// user's settings and a platform to the server that mcpb's own resolver would start.
export async function unpackBundle(sandbox, bundle) {
	const extensionPath = sandbox.path(`Claude's "Extensions" é`);
	await must(sandbox, 'unzip', ['-q', bundle, '-d', extensionPath]);
	await must(sandbox, 'find', [extensionPath, '-type', 'f', '-exec', 'chmod', '600', '{}', '+']);
	const manifest = JSON.parse(sandbox.read(join(extensionPath, 'manifest.json')));

	return async (userConfig, platform = process.platform) => {
		const real = Object.getOwnPropertyDescriptor(process, 'platform');
		Object.defineProperty(process, 'platform', { value: platform });
		try {
			const places = { extensionPath, systemDirs: {}, pathSeparator: '/' };
			return await getMcpConfigForManifest({ manifest, userConfig, ...places });
		} finally {
			Object.defineProperty(process, 'platform', real);
		}
	};
}

// Installs getbased-mcp in the sandbox's `project`, from a loopback registry that serves a
// release's packed npm packages, and gives that folder.
export async function installPacked(t, sandbox, release) {
	const registry = await startServer(t, ({ path }) => {
		if (path.endsWith('.tgz')) return { body: readFileSync(join(release, path)) };
		const file = `${path}-${VERSION}.tgz`;
		const manifest = JSON.parse(execFileSync('tar', ['-xzOf', join(release, file), 'package/package.json']));
		const versions = { [VERSION]: { ...manifest, dist: { tarball: registry.url + file } } };
		return { json: { name: manifest.name, 'dist-tags': { latest: VERSION }, versions } };
	}, { tls: false });
	const cwd = sandbox.path('project');
	sandbox.write('project/package.json', '{}');
	const flags = ['--registry', registry.url, '--ignore-scripts', '--no-audit', '--no-update-notifier'];
	await must(sandbox, 'npm', ['install', 'getbased-mcp', ...flags], { cwd, patienceMs: 120_000 });
	return cwd;
}
