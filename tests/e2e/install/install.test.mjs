// install.sh on a miniature of the project. install-real.test.mjs builds the real one.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { lstatSync, rmSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';

import { INSTALLER, INSTALLER_TEXT, commitAll, must } from '../support/installer.mjs';
import { smallMachine, writeMiniature } from '../support/installer.mjs';
import { startServer } from '../support/server.mjs';

const PROGRAM = '.local/bin/getbased-mcp';
const SECRET = 'U2VjcmV0UGF5bG9hZA';
const CODE = `gbsetup_v1_${SECRET}`;
const NO_SOURCE = { GETBASED_MCP_SOURCE: undefined };

function filesBelow(machine, folder) {
	const names = readdirSync(machine.path(folder), { recursive: true }).sort();
	return names.filter((name) => !lstatSync(machine.path(folder, name)).isDirectory());
}

const versionOf = (machine, path = PROGRAM) => must(machine, machine.path(path), ['--version']);
const logNamedIn = (output) => readFileSync(/details are in (.*)/.exec(output)[1], 'utf8');

async function tarballOf(machine) {
	await must(machine, 'tar', ['-czf', 'source.tar.gz', 'source']);
	return readFileSync(machine.path('source.tar.gz'));
}

test('installs, upgrades and uninstalls, and touches no other file', async (t) => {
	const machine = smallMachine(t, { manager: 'apt-get' });
	machine.write('.local/bin/other', '');
	machine.write('.config/getbased/env', 'GETBASED_TOKEN=kept\n');

	const output = await machine.install([]);
	assert.match(output, /==> Building.*\n==> Installing under .*\nInstalled getbased-mcp 1.0 as /);
	assert.match(output, /put .*\.local\/bin first in your PATH/);
	assert.doesNotMatch(output, /noise/);
	assert.deepEqual(readdirSync(machine.path('seen')), [], 'No package is missing');
	assert.deepEqual(machine.leftovers(), []);

	writeMiniature(machine, { version: '2.0', page: 'second.1' });
	const PATH = `${machine.path('.local/bin')}:${machine.env.PATH}`;
	assert.doesNotMatch(await machine.install([], { env: { PATH } }), /PATH|Another/);
	assert.equal(await versionOf(machine), 'getbased-mcp 2.0\n');
	assert.deepEqual(filesBelow(machine, '.local/share/man'), ['man1/second.1']);

	assert.match(await machine.pipe(['uninstall'], { env: NO_SOURCE }), /still in .*getbased\/env/);
	assert.deepEqual(filesBelow(machine, '.local'), ['bin/other']);
	assert.equal(machine.read('.config/getbased/env'), 'GETBASED_TOKEN=kept\n');
	assert.match(await machine.install(['uninstall']), /installed nothing under/);
});

test("the Python server's link is set aside, and uninstall puts it back", async (t) => {
	const machine = smallMachine(t);
	machine.write('.local/venv/getbased-mcp', 'python');
	mkdirSync(machine.path('.local/bin'));
	symlinkSync('../venv/getbased-mcp', machine.path(PROGRAM));

	assert.match(await machine.install([]), /Another program's .*getbased-mcp is kept in/);
	await machine.install([]);
	assert.equal(await versionOf(machine), 'getbased-mcp 1.0\n');
	await machine.install(['uninstall']);
	assert.equal(readlinkSync(machine.path(PROGRAM)), '../venv/getbased-mcp');
	assert.equal(machine.read(PROGRAM), 'python');
});

for (const [option, folder] of [
	[['--prefix', `my "apps" & $it's [é]/`], `my "apps" & $it's [é]`],
	[['--prefix=~/opt/../apps'], 'apps'],
]) {
	test(`installs under ${option.join(' ')}`, async (t) => {
		const machine = smallMachine(t);
		await machine.install(['connect', '--setup', CODE, ...option]);
		assert.equal(await versionOf(machine, `${folder}/bin/getbased-mcp`), 'getbased-mcp 1.0\n');
		await machine.install([...option, 'uninstall']);
		assert.deepEqual(filesBelow(machine, folder), []);
	});
}

test('a prefix that cannot be made is refused before any build', async (t) => {
	const machine = smallMachine(t);
	const prefix = `${machine.write('file', '')}/below`;
	const output = await machine.install(['--prefix', prefix], { expect: 1 });
	assert.match(output, /^Error: .* cannot be written to.*another --prefix\.\n$/);
});

test('a failed build names its log and keeps the installed version', async (t) => {
	const machine = smallMachine(t);
	await machine.install([]);
	writeMiniature(machine, { version: '2.0', more: "error('the cause')" });

	const traced = { expect: 1, flags: ['-x'] };
	const output = await machine.install(['connect', '--setup', CODE], traced);
	assert.match(output, /The build failed/);
	assert.match(logNamedIn(output), /noise from the build[^]*the cause/);
	assert.ok(!(output + logNamedIn(output)).includes(SECRET));
	assert.equal(machine.leftovers().length, 1);
	assert.equal(await versionOf(machine), 'getbased-mcp 1.0\n');
});

for (const [way, options] of [
	['install', { flags: ['-xa'] }],
	['pipe', { flags: ['--posix'], env: { SHELLOPTS: 'xtrace:allexport:nounset', code: 'set' } }],
]) {
	test(`the setup code reaches connect on stdin and nowhere else (${way})`, async (t) => {
		const machine = smallMachine(t);
		const code = `${CODE}\n wrapped`;
		const flags = ['--deny-sections', 'a b,*', '--profile', '', '--read-only'];
		const setup = way === 'pipe' ? [`--setup=${code}`] : ['--setup', code];
		const output = await machine[way](['connect', 'cursor', ...setup, ...flags], options);

		assert.equal(machine.read('seen/input'), `${code}\n`);
		assert.deepEqual(machine.read('seen/arguments').split('\n'),
			['connect', '--setup', '-', 'cursor', ...flags, '']);
		assert.match(machine.read('seen/parent'), /install\.sh connect/);
		for (const name of ['environment', 'parent']) {
			assert.ok(!machine.read(`seen/${name}`).includes(SECRET), `It is in the ${name}`);
		}
		assert.ok(!output.includes(SECRET), output);
	});
}

test("stdin is kept for connect, whose failure is the installer's", async (t) => {
	const machine = smallMachine(t, { manager: 'dnf', fresh: true });
	const options = { input: CODE, env: { CONNECT_STATUS: '2' }, expect: 2 };
	const output = await machine.install(['connect', '--setup', '-'], options);
	assert.equal(machine.read('seen/input'), CODE);
	assert.match(output, /try again, with the same client and options: .*\.local\/bin\/getbased-mcp connect\n/);
});

test('when piped, connect reads the terminal or nothing, never the script', async (t) => {
	const machine = smallMachine(t);
	await machine.pipe(['connect', 'zed'], { input: `${INSTALLER_TEXT}# more of the script\n` });
	assert.equal(machine.read('seen/input'), '');

	const env = { INSTALLER };
	const terminal = machine.terminal('cat "$INSTALLER" | bash -s -- connect zed', { env });
	assert.equal((await terminal.exited()).status, 0, terminal.stdout);
	assert.equal(machine.read('seen/input'), 'terminal\n');
});

test('wrong usage does nothing, and repeats no word', async (t) => {
	const machine = smallMachine(t);
	for (const [args, message] of [
		[[CODE], /wrong place/],
		[['connect', 'cursor', CODE], /wrong place/],
		[['connect', `--stup=${CODE}`], /wrong place/],
		[['connect', '--prefix', CODE], /wrong place/],
		[['connect', '--from', CODE], /wrong place/],
		[[SECRET], /must be connect, demo or uninstall/],
		[['--setup', CODE], /--setup goes with connect/],
		[['connect', '--setup', CODE, '--setup', CODE], /given twice/],
		[['connect', '--setup'], /--setup needs a value/],
		[['--prefix', '--from', 'x'], /--prefix needs a value/],
		[['uninstall', SECRET], /takes no more words/],
		[['demo', SECRET], /takes only --keep/],
	]) {
		const output = await machine.install(args, { expect: 2 });
		assert.match(output, message);
		assert.ok(!output.includes(SECRET), output);
	}
	assert.match(await machine.pipe(['--help']), /^Usage: install\.sh/m);
	assert.ok(!existsSync(machine.path('.local')));
});

test('piped with no source, even inside a checkout, it says what to give', async (t) => {
	const machine = smallMachine(t);
	const options = { env: NO_SOURCE, cwd: machine.path('source/install') };
	const output = await machine.pipe(['connect', '--setup', CODE], { ...options, expect: 2 });
	assert.match(output, /Add --from with its git URL or tarball, or set GETBASED_MCP_SOURCE/);

	machine.write('source/install/install.sh', INSTALLER_TEXT);
	await must(machine, 'bash', ['install.sh'], options);
	assert.equal(await versionOf(machine), 'getbased-mcp 1.0\n');
});

test('a script cut short at any line, or at any byte near its end, runs nothing', async (t) => {
	const machine = smallMachine(t);
	const end = INSTALLER_TEXT.lastIndexOf('}');
	const cuts = [...INSTALLER_TEXT.slice(0, end).matchAll(/\n/g)].map(({ index }) => index);
	for (let cut = end - 40; cut <= end; cut++) cuts.push(cut);
	for (const cut of cuts) {
		const input = INSTALLER_TEXT.slice(0, cut);
		assert.equal((await machine.exec('bash', ['-s'], { input })).stdout, '', `Cut at ${cut}`);
	}
	assert.ok(!existsSync(machine.path('.local')));
});

test('the source may be a git URL, a tarball or the URL of one', async (t) => {
	const machine = smallMachine(t);
	const body = await tarballOf(machine);
	const server = await startServer(t, () => ({ body }), { tls: false });
	const repository = await commitAll(machine, machine.path('source'));
	writeMiniature(machine, { version: 'not to be used' });

	for (const from of [repository, 'source.tar.gz', `${server.url}/v1.tar.gz?a=[1]`]) {
		await machine.pipe(['--from', from]);
		assert.equal(await versionOf(machine), 'getbased-mcp 1.0\n');
		rmSync(machine.path('.local'), { recursive: true });
	}
	assert.deepEqual(machine.leftovers(), []);
});

test('a source that is cut short, absent or something else is not built', async (t) => {
	const machine = smallMachine(t);
	const body = (await tarballOf(machine)).subarray(0, -20);
	const reply = ({ path }) => (path === '/cut.tgz' ? { body } : { status: 404 });
	const server = await startServer(t, reply, { tls: false });
	machine.write('other/meson.build', "project('other')\n");

	for (const [from, message] of [
		[`${server.url}/cut.tgz`, /damaged or cut short/],
		[`${server.url}/absent.tgz`, /The download failed/],
		[`file://${machine.path('absent')}`, /git could not clone/],
		['absent', /neither a URL nor a file/],
		['other', /not the source of getbased-mcp/],
	]) {
		const output = await machine.pipe(['--from', from], { expect: 1 });
		assert.match(output, message);
		assert.doesNotMatch(output, /Building/);
	}
});

const APT = 'apt-get install --yes --no-install-recommends --no-remove';
const ON_A_FRESH_MACHINE = {
	'apt-get': `sudo env DEBIAN_FRONTEND=noninteractive ${APT} gcc libc6-dev meson ninja-build
		pkg-config libcjson-dev libssl-dev libcurl4-openssl-dev libsodium-dev libutf8proc-dev
		libyaml-dev`,
	dnf: `sudo dnf install --assumeyes gcc meson ninja-build pkgconf-pkg-config cjson-devel
		openssl-devel libcurl-devel libsodium-devel utf8proc-devel libyaml-devel`,
	pacman: `sudo pacman --sync --needed --noconfirm gcc meson ninja pkgconf cjson openssl curl
		libsodium libutf8proc libyaml`,
	brew: 'brew install meson ninja pkgconf cjson openssl@3 curl libsodium utf8proc libyaml',
};

for (const [manager, words] of Object.entries(ON_A_FRESH_MACHINE)) {
	test(`with ${manager} it says what it will run, and runs that`, async (t) => {
		const machine = smallMachine(t, { manager, fresh: true });
		const output = await machine.pipe(['connect', '--setup', CODE]);
		const expected = [words.replace(/\s+/g, ' ')];
		if (manager === 'apt-get') expected.unshift('sudo apt-get update');

		const commands = machine.read('seen/commands').trim().split('\n');
		assert.deepEqual(commands.filter((line) => /^(sudo|brew) /.test(line)), expected);
		assert.deepEqual(output.match(/(?<=^ {4}).*/gm), expected);
		assert.doesNotMatch(output, /noise/);
		assert.equal(machine.read('seen/input'), `${CODE}\n`);
	});
}

test("root needs no sudo, and a plain install none of the relay's libraries", async (t) => {
	const machine = smallMachine(t, { manager: 'apt-get', uid: 0 });
	machine.write('absent', 'libsodium\nlibmicrohttpd\nsqlite3\n');
	await machine.install([]);
	assert.equal(machine.read('seen/commands'), `apt-get update\n${APT} libsodium-dev\n`);
});

test('packages that cannot be installed stop it, with the next step', async (t) => {
	const machine = smallMachine(t, { manager: 'dnf' });
	const failure = (env) => machine.install([], { env, expect: 1 });
	machine.write('absent', 'libsodium\n');

	assert.match(logNamedIn(await failure({ MANAGER_STATUS: '1' })), /noise from the package/);
	assert.match(await failure({ MANAGER_STATUS: '0' }), /still missing: libsodium\./);
	rmSync(machine.path('bin/sudo'));
	assert.match(await failure(), /administrator run `dnf install --assumeyes libsodium-devel`/);
	rmSync(machine.path('bin/dnf'));
	assert.match(await failure(), /These are missing: libsodium\. Install them/);
});

test('a Mac without a compiler is told how to get one', async (t) => {
	const machine = smallMachine(t, { manager: 'brew' });
	machine.standIn('cc', 'exit 1');
	assert.match(await machine.install([], { expect: 1 }), /xcode-select --install/);
});

test("demo gets the relay's libraries, installs nothing and gives the demo's status", async (t) => {
	const machine = smallMachine(t, { manager: 'pacman' });
	machine.write('absent', 'libmicrohttpd\nsqlite3\n');
	machine.write('source/install/demo.sh', '"$1/getbased-mcp" --version; echo "$# words"; exit 3');

	const output = await machine.pipe(['demo'], { expect: 3 });
	assert.match(output, /--noconfirm libmicrohttpd sqlite\n[^]*getbased-mcp 1.0\n1 words\n$/);
	assert.ok(!existsSync(machine.path('.local')));
	assert.deepEqual(machine.leftovers(), []);
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
	test(`${signal} ends demo --keep first, and then its build goes`, async (t) => {
		const machine = smallMachine(t);
		machine.write(
			'source/install/demo.sh',
			`trap 'sleep 0.2; "$1/getbased-mcp" --version; exit 0' TERM
			echo "up with $2"
			while sleep 0.05; do :; done`,
		);
		const demo = machine.start(INSTALLER, ['demo', '--keep'], { stopSignal: 'SIGTERM' });
		await demo.printed(/up with --keep/);
		demo.child.kill(signal);

		const { status, stdout, stderr } = await demo.exited();
		assert.deepEqual([status, stderr], [0, '']);
		assert.match(stdout, /getbased-mcp 1.0\n$/);
		assert.deepEqual(machine.leftovers(), []);
	});
}
