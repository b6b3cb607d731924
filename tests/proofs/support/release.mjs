// The release build, and looking into it from outside. Sanitizers would change what is seen.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

import { ROOT } from '../../e2e/support/paths.mjs';
import { Session } from '../../e2e/support/session.mjs';
import { PATIENCE_MS } from '../../e2e/support/wait.mjs';

const folder = process.env.GETBASED_TEST_RELEASE ?? join(ROOT, 'build-release');
const SPILL_MARK = 0x5b111ed0; // as in spill_registers.c

export const RELEASE = resolve(folder, 'getbased-mcp');
export const LINUX_ONLY = { skip: process.platform !== 'linux' && "needs Linux's /proc" };

// Compiles one of the C files here into the sandbox, and gives its path.
export function compile(sandbox, name, ...flags) {
	const source = join(ROOT, 'tests/proofs/support', `${name}.c`);
	execFileSync(process.env.CC ?? 'cc', [...flags, '-o', sandbox.path(name), source]);
	return sandbox.path(name);
}

// The variable that loads those files into a program.
export function preload(sandbox, ...names) {
	const libraries = names.map((name) => compile(sandbox, name, '-shared', '-fPIC'));
	return { LD_PRELOAD: libraries.join(':') };
}

// A session with the release build, which this process may look into.
export class OpenSession extends Session {
	constructor(sandbox) {
		const env = preload(sandbox, 'allow_tracing', 'spill_registers');
		super(sandbox, { command: RELEASE, env });
		this.folder = `/proc/${this.program.child.pid}`;
	}

	read(name) {
		return readFileSync(join(this.folder, name), 'latin1');
	}

	usage() {
		const status = this.read('status');
		const field = (name) => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(status)[1]);
		return {
			heapKiB: field('RssAnon'),
			peakKiB: field('VmHWM'),
			threads: field('Threads'),
			descriptors: readdirSync(join(this.folder, 'fd')).length,
			mappings: this.read('maps').split('\n').length - 1,
		};
	}

	#threads() {
		return readdirSync(join(this.folder, 'task')).map(Number);
	}

	// Waits until no thread has run between two looks: all wiping is done, or all are blocked.
	async settled() {
		const deadline = Date.now() + PATIENCE_MS;
		for (let last; Date.now() < deadline; await pause(10)) {
			const now = this.#threads()
				.flatMap((id) => this.read(`task/${id}/status`).match(/^(State|vol|nonvol).*/gm))
				.join();
			if (now === last && !/State:\s+[^S\s]/.test(now)) return;
			last = now;
		}
		throw new Error('The server never came to rest');
	}

	// A signal sent to a sleeping thread's id is taken by that thread.
	async #memoryWithRegisters(tries = 3) {
		const threads = this.#threads();
		for (const id of threads) {
			process.kill(id, 'SIGUSR1');
			await this.settled();
		}
		const memory = this.#memory();
		for (const id of threads) {
			const mark = Buffer.from(Uint32Array.of(SPILL_MARK, id).buffer);
			const spilled = memory.some(({ bytes }) => bytes.includes(mark));
			// The main thread wakes once more after a call and wipes its stack, mark and all.
			if (!spilled && tries > 1) return this.#memoryWithRegisters(tries - 1);
			assert.ok(spilled, `The registers of thread ${id} are not in the scan`);
		}
		return memory;
	}

	// The memory at rest: first as it is, then with every thread's registers on its stack.
	async *memories() {
		await this.settled();
		yield this.#memory();
		yield this.#memoryWithRegisters();
	}

	// Each mapping in order, as `{ name, access, flags, bytes }`. Those that cannot be read, or
	// that only mirror a file, have no bytes.
	#memory() {
		const fd = openSync(join(this.folder, 'mem'), 'r');
		const pattern = /^(\w+)-(\w+) (...). \S+ \S+ \d+ *(.*)$[^]*?^VmFlags: (.*)$/gm;
		try {
			return [...this.read('smaps').matchAll(pattern)].map((match) => {
				const [, start, end, access, name, flags] = match;
				const [from, to] = [BigInt(`0x${start}`), BigInt(`0x${end}`)];
				const isData = access[1] === 'w' || (access[0] === 'r' && name === '');
				const bytes = Buffer.alloc(isData ? Number(to - from) : 0);
				if (isData) readSync(fd, bytes, 0, bytes.length, from);
				return { name: name || 'anonymous', access, flags: flags.split(' '), bytes };
			});
		} finally {
			closeSync(fd);
		}
	}
}
