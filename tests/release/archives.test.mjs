// What each archive holds, and what its program asks of the system that loads it.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { TARGETS, VERSION, archiveOf, sha256 } from '../e2e/support/archives.mjs';
import { must } from '../e2e/support/installer.mjs';
import { ROOT } from '../e2e/support/paths.mjs';
import { Sandbox } from '../e2e/support/sandbox.mjs';
import { RELEASE, unpack } from './unpack.mjs';

const LIBRARIES = ['cjson', 'curl', 'libmicrohttpd', 'libsodium', 'libyaml', 'openssl', 'sqlite3', 'utf8proc'];
const PROGRAMS = ['getbased-mcp', 'getbased-relay'];
const SYSTEM_DLL =
	/^(advapi32|bcrypt|crypt32|iphlpapi|kernel32|msvcrt|ntdll|ole32|secur32|shell32|user32|userenv|ws2_32)\.dll$/i;

for (const target of TARGETS) {
	test(`${target} has its checksum, and each library's version and licence`, async (t) => {
		const sandbox = new Sandbox(t);
		const line = `${sha256(join(RELEASE, archiveOf(target)))}  ${archiveOf(target)}`;
		assert.ok(readFileSync(join(RELEASE, 'SHA256SUMS'), 'utf8').split('\n').includes(line));

		await unpack(sandbox, target);
		const versions = sandbox.read(`${target}/VERSIONS.txt`);
		assert.ok(versions.startsWith(`getbased-mcp ${VERSION}\n`));
		for (const name of [...LIBRARIES, ...(target.startsWith('linux') ? ['musl', 'mimalloc'] : [])]) {
			assert.match(versions, new RegExp(`^${name} \\d`, 'm'));
			assert.match(sandbox.read(`${target}/licences/${name}.txt`), /copyright/i);
		}
	});
}

for (const [target, machine] of [['linux-x64', /X86-64/], ['linux-arm64', /AArch64/]]) {
	for (const name of PROGRAMS) test(`${name} for ${target} is a hardened static PIE of at most 8 MB`, async (t) => {
		const sandbox = new Sandbox(t);
		const program = await unpack(sandbox, target, name);
		const headers = await must(sandbox, 'readelf', ['-Whld', program]);
		for (const wanted of [machine, /Type: +DYN/, /GNU_RELRO/, /GNU_STACK.* RW /]) assert.match(headers, wanted);
		assert.doesNotMatch(headers, /INTERP|NEEDED|TEXTREL/);
		assert.ok(statSync(program).size <= 8e6);
	});
}

for (const name of [...PROGRAMS, 'getbased-relayw']) test(`${name} for windows-x64 needs only system DLLs`, async (t) => {
	const sandbox = new Sandbox(t);
	const headers = await must(sandbox, 'llvm-objdump', ['-p', await unpack(sandbox, 'windows-x64', name)]);
	const imports = headers.match(/(?<=DLL Name: )\S+/g);
	assert.deepEqual(imports.filter((dll) => !SYSTEM_DLL.test(dll)), []);
	for (const wanted of [/DYNAMIC_BASE/, /NX_COMPAT/]) assert.match(headers, wanted);
	assert.match(headers, name.endsWith('w') ? /Subsystem.*GUI/ : /Subsystem.*CUI/);
});

// The signature's code directory holds the hash of each page before it.
function assertSignedAdHoc(file, signature) {
	const directory = file.subarray(signature + file.readUInt32BE(signature + 16));
	const [magic, , , flags, hashes, , , pages, end] = [...Array(9).keys()].map((field) =>
		directory.readUInt32BE(4 * field),
	);
	const size = 2 ** directory[39];
	assert.deepEqual([magic, flags & 2, end, pages], [0xfade0c02, 2, signature, Math.ceil(end / size)]);
	for (let page = 0; page < pages; page++) {
		const bytes = file.subarray(page * size, Math.min((page + 1) * size, end));
		const recorded = directory.subarray(hashes + 32 * page).subarray(0, 32);
		assert.deepEqual(createHash('sha256').update(bytes).digest(), recorded);
	}
}

for (const name of PROGRAMS) test(`${name} for macos is universal, ad-hoc signed, and needs only system libraries`, async (t) => {
	const sandbox = new Sandbox(t);
	const program = await unpack(sandbox, 'macos', name);
	const lipo = join((await must(sandbox, 'llvm-config', ['--bindir'])).trim(), 'llvm-lipo');
	for (const cpu of ['x86_64', 'arm64']) {
		await must(sandbox, lipo, [program, '-thin', cpu, '-output', cpu]);
		const commands = await must(sandbox, 'llvm-objdump', ['--macho', '--private-headers', cpu]);
		const loaded = commands.match(/(?<=^ +name )\S+/gm);
		assert.ok(loaded.includes('/usr/lib/libSystem.B.dylib'));
		assert.deepEqual(loaded.filter((path) => !/^\/(usr\/lib|System\/Library)\//.test(path)), []);
		for (const wanted of [/EXECUTE.* PIE/, /minos 11\.0/]) assert.match(commands, wanted);
		assert.doesNotMatch(commands, /LC_RPATH/);
		const [, signature] = /LC_CODE_SIGNATURE\n.*\n +dataoff (\d+)/.exec(commands);
		assertSignedAdHoc(readFileSync(sandbox.path(cpu)), Number(signature));
	}
});

test("the list of libraries has every pin, and getbased-mcp holds none of the relay's", async (t) => {
	const { components } = JSON.parse(readFileSync(join(RELEASE, 'getbased-mcp.cdx.json'), 'utf8'));
	const pins = readFileSync(join(ROOT, 'install/package/release/sources.txt'), 'utf8').match(/^\w+ \S+/gm);
	assert.deepEqual(components.map(({ name, version }) => `${name} ${version}`).filter((line) => !line.startsWith('mingw')), pins);

	const sandbox = new Sandbox(t);
	await unpack(sandbox, 'linux-x64');
	assert.deepEqual(PROGRAMS.map((name) => readFileSync(sandbox.path('linux-x64', name)).includes('SQLite format')), [false, true]);
});

test('a program that imports what macOS 11 lacks is refused', async (t) => {
	const sandbox = new Sandbox(t);
	const script = `. "$0/common.sh"; . "$0/release/toolchains.sh"
		nm=$(llvm-config --bindir)/llvm-nm; refuse_weak_imports newer.o`;
	for (const [version, expected] of [[11, /^$/], [27, /calls what macOS 11 lacks: _pipe2\./]]) {
		sandbox.write('newer.c', `int pipe2(void) __attribute__((availability(macos, introduced = ${version})));
			int main(void) { return pipe2(); }`);
		await must(sandbox, 'clang', ['-target', 'arm64-apple-macos11', '-w', '-c', 'newer.c']);
		assert.match((await sandbox.exec('bash', ['-c', script, join(ROOT, 'install/package')])).stderr, expected);
	}
});
