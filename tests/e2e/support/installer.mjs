// Machines to run install.sh on. None of them can reach a real package manager.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, delimiter, join, relative } from 'node:path';

import { connectClient } from './clients.mjs';
import { ROOT, SAMPLE } from './paths.mjs';
import { Sandbox } from './sandbox.mjs';
import { textOf } from './session.mjs';

export const INSTALLER = join(ROOT, 'install/install.sh');
export const INSTALLER_TEXT = readFileSync(INSTALLER, 'utf8');
export const BUILDING = { patienceMs: 30 * 60_000 };

const BASIC_TOOLS = `bash sh cat chmod cp cut dirname echo env find grep gzip mkdir mktemp mv rm
	rmdir script sha256sum sleep tr uname git curl tar`.split(/\s+/);

// Stands for the real program: it records how it was started, and what its parent's arguments are.
export const MINIATURE_PROGRAM = `#!/bin/sh
[ "$1" != --version ] || exec echo getbased-mcp @VERSION@
printf '%s\\n' "$@" >"$HOME/seen/arguments"
env >"$HOME/seen/environment"
tr '\\0' ' ' <"/proc/$PPID/cmdline" >"$HOME/seen/parent"
if [ -t 0 ]; then echo terminal; else cat; fi >"$HOME/seen/input"
exit "\${CONNECT_STATUS:-0}"
`;

export function which(program) {
	const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, program));
	return paths.find(existsSync) ?? assert.fail(`The tests need ${program}`);
}

// Runs a program that must succeed, and gives its stdout.
export async function must(sandbox, command, args, options) {
	const { status, stdout, stderr } = await sandbox.exec(command, args, options);
	assert.equal(status, 0, `${command} failed:\n${stdout}${stderr}`);
	return stdout;
}

// Makes a folder a git repository of one commit, and gives its URL.
export async function commitAll(sandbox, folder) {
	const identity = ['-c', 'user.name=tests', '-c', 'user.email=tests@localhost'];
	for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Snapshot']]) {
		await must(sandbox, 'git', args, { cwd: folder });
	}
	return `file://${folder}`;
}

// The work tree as it is now, committed or not, as a repository in the sandbox's `project`.
export function snapshotProject(sandbox) {
	const filter = (path) =>
		!/^(build[^/]*|\.git)$/.test(relative(ROOT, path)) && basename(path) !== 'node_modules';
	cpSync(ROOT, sandbox.path('project'), { recursive: true, filter });
	return commitAll(sandbox, sandbox.path('project'));
}

// Checks that the server that `{ command, args, env }` starts gives an MCP client the sample.
export async function assertDoesMainJob(sandbox, server) {
	const client = await connectClient(sandbox, server);
	const text = textOf(await client.callTool({ name: 'getbased_lab_context', arguments: {} }));
	assert.ok(text.includes(SAMPLE.trimEnd()), `The sample is not in: ${text.slice(0, 300)}`);
}

export class Machine extends Sandbox {
	constructor(t, env) {
		super(t, env);
		for (const folder of ['tmp', 'bin', 'seen']) mkdirSync(this.path(folder));
		this.env.TMPDIR = this.path('tmp');
	}

	standIn(name, script, folder = 'bin') {
		this.write(`${folder}/${name}`, `#!/bin/sh\n${script}\n`, 0o755);
	}

	// Runs the checkout's installer. It has no terminal, even if the tests have one.
	install(args, options) {
		return this.#bash([INSTALLER, ...args], options);
	}

	pipe(args, options) {
		return this.#bash(['-s', '--', ...args], { input: INSTALLER_TEXT, ...options });
	}

	leftovers() {
		return readdirSync(this.path('tmp'));
	}

	async #bash(args, { flags = [], expect = 0, ...options } = {}) {
		const result = await this.exec('bash', [...flags, ...args], { detached: true, ...options });
		const output = result.stdout + result.stderr;
		assert.equal(result.status, expect, output);
		return output;
	}
}

// This computer's compiler and libraries, for real builds.
export function realMachine(t, env) {
	const machine = new Machine(t, env);
	machine.env.PATH = machine.path('bin') + delimiter + process.env.PATH;
	for (const name of ['apt-get', 'sudo']) {
		machine.standIn(name, 'echo "Run tests/run.sh to get the packages." >&2; exit 1');
	}
	return machine;
}

// A machine with a miniature of the project as its source, which builds in a moment. With `fresh`
// it has no build tools and no libraries until the stand-in for `manager` has been run.
export function smallMachine(t, { manager, fresh = false, uid = 1000 } = {}) {
	const machine = new Machine(t);
	const tools = fresh ? 'store' : 'bin';
	machine.env.PATH = machine.path('bin');
	machine.env.GETBASED_MCP_SOURCE = writeMiniature(machine);

	machine.standIn('id', `echo ${uid}`);
	machine.standIn('cc', 'cat', tools);
	machine.standIn('pkg-config', '! grep -qsx -- "$2" "$HOME/absent"', tools);
	for (const name of BASIC_TOOLS) symlinkSync(which(name), machine.path('bin', name));
	for (const name of ['meson', 'ninja']) symlinkSync(which(name), machine.path(tools, name));
	if (manager) addPackageManager(machine, manager);
	return machine;
}

// Like the real ones, it reads whatever is on stdin.
function addPackageManager(machine, manager) {
	const record = 'echo "${0##*/} $*" >>"$HOME/seen/commands"';
	machine.standIn('sudo', `${record}; exec "$@"`);
	machine.standIn(
		manager,
		`[ "$1" != --prefix ] || exec echo /opt/homebrew
		${record}; cat >/dev/null; echo noise from the package manager
		[ -z "$MANAGER_STATUS" ] || exit "$MANAGER_STATUS"
		[ "$1" != update ] || exit 0
		rm -f "$HOME/absent"
		[ ! -d "$HOME/store" ] || mv "$HOME"/store/* "$HOME/bin"`,
	);
}

export function writeMiniature(machine, { version = '1.0', page = 'first.1', more = '' } = {}) {
	machine.write('source/program', MINIATURE_PROGRAM, 0o755);
	machine.write(`source/${page}`, 'A manual page\n');
	machine.write('source/install/build.sh', readFileSync(join(ROOT, 'install/build.sh')), 0o755);
	machine.write('source/meson_options.txt', ['agentkeys', 'relay', 'run'].map((name) => `option('${name}', type: 'feature')\n`).join(''));
	machine.write(
		'source/meson.build',
		`project('getbased-mcp')
		message('noise from the build')
		configure_file(input: 'program', output: 'getbased-mcp', install_dir: 'bin',
			configuration: {'VERSION': '${version}'})
		install_man('${page}')
		${more}\n`,
	);
	return machine.path('source');
}
