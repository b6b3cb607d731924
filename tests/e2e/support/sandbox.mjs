import { chmodSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

import { onEnd } from './cleanup.mjs';
import { BUILD, MCP } from './paths.mjs';
import { Program, SANITIZER_ENV } from './program.mjs';

export const ENV_FILE = '.config/getbased/env';

// The text of an env file that holds `settings`.
export function envFileText(settings) {
	return Object.entries(settings)
		.map(([name, value]) => `${name}=${value}\n`)
		.join('');
}

// A scratch home folder, and programs run in it with nothing inherited but PATH, TMPDIR and the
// sanitizers' options. When `t` ends they are stopped and checked, and the folder is removed.
//
// Each way to run a program takes `{ env }`, laid over the sandbox's; `undefined` unsets a name.
export class Sandbox {
	#stoppers = [];

	constructor(t, env = {}) {
		this.home = realpathSync(mkdtempSync(join(tmpdir(), 'getbased-')));
		const { PATH, TMPDIR } = process.env;
		this.env = { PATH, ...(TMPDIR && { TMPDIR }), HOME: this.home, ...SANITIZER_ENV, ...env };
		onEnd(t, async () => {
			try {
				await Promise.all(this.#stoppers.map((stop) => stop()));
			} finally {
				rmSync(this.home, { recursive: true, force: true });
			}
		});
	}

	// Runs `stop` before the folder is removed.
	beforeRemoval(stop) {
		this.#stoppers.push(stop);
	}

	environment(env = {}) {
		const entries = Object.entries({ ...this.env, ...env });
		return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
	}

	path(...parts) {
		return resolve(this.home, ...parts);
	}

	// Writes a file below the home folder, with any folders that it needs, and gives its path.
	write(name, content, mode = 0o600) {
		const path = this.path(name);
		mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
		writeFileSync(path, content);
		chmodSync(path, mode);
		return path;
	}

	read(name) {
		return readFileSync(this.path(name), 'utf8');
	}

	// Starts any program and leaves it running. Other options are those of Program and spawn.
	start(command, args = [], { env, ...options } = {}) {
		const program = new Program(command, args, {
			cwd: this.home,
			env: this.environment(env),
			...options,
		});
		this.beforeRemoval(() => program.stop());
		return program;
	}

	// Runs any program to its end, with `input` on stdin: `{ status, signal, stdout, stderr }`.
	exec(command, args = [], { input, patienceMs, ...options } = {}) {
		const program = this.start(command, args, options);
		program.child.stdin?.end(input);
		return program.exited(patienceMs);
	}

	// Runs getbased-mcp to its end.
	run(args = [], options = {}) {
		return this.exec(MCP, args, options);
	}

	// Runs a shell script to its end, with the build's programs first on PATH.
	shell(script, options = {}) {
		return this.exec('sh', ['-c', script], this.#withBuildOnPath(options));
	}

	// Starts a shell script on a pseudo-terminal, through util-linux's script(1). Type with
	// `child.stdin.write`; all that the terminal shows arrives on `stdout`, with CRLF line ends.
	terminal(script, options = {}) {
		const args = ['--quiet', '--return', '--command', script, '/dev/null'];
		const env = { TERM: 'xterm', SHELL: '/bin/sh', ...options.env };
		return this.start('script', args, this.#withBuildOnPath({ ...options, env }));
	}

	#withBuildOnPath(options) {
		return { ...options, env: { PATH: BUILD + delimiter + this.env.PATH, ...options.env } };
	}
}
