import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';

import { Watcher, within } from './wait.mjs';

const SANITIZER_EXIT = 97;
const SANITIZER_REPORT = /(Address|Leak|Thread|UndefinedBehavior)Sanitizer|: runtime error: /;

// The caller's own sanitizer options, then those that make every report fatal and recognisable.
export const SANITIZER_ENV = Object.fromEntries(
	['ASAN_OPTIONS', 'UBSAN_OPTIONS', 'TSAN_OPTIONS'].map((name) => {
		const ours = `halt_on_error=1:exitcode=${SANITIZER_EXIT}`;
		return [name, [process.env[name], ours].filter(Boolean).join(':')];
	}),
);

export function assertNoSanitizerReport(output) {
	assert.ok(!SANITIZER_REPORT.test(output), `A sanitizer reported a fault:\n${output}`);
}

// A child process, with all that it has printed so far in `stdout` and `stderr`.
export class Program {
	stdout = '';
	stderr = '';
	ended = false;
	watcher = new Watcher();
	#closed;
	#stopSignal;

	// `stop` closes the program's stdin; one that needs a signal as well names it in `stopSignal`.
	constructor(command, args, { stopSignal, ...options }) {
		this.name = command;
		this.#stopSignal = stopSignal;
		this.child = spawn(command, args, options);
		this.child.stdin?.on('error', () => {}); // A program may exit without reading its input.
		for (const stream of ['stdout', 'stderr']) {
			this.child[stream]?.setEncoding('utf8').on('data', (text) => {
				this[stream] += text;
				this.watcher.notify();
			});
		}
		this.#closed = new Promise((resolve) => {
			this.child.on('error', (error) => resolve({ error }));
			this.child.on('close', (status, signal) => resolve({ status, signal }));
		}).finally(() => {
			this.ended = true;
			this.watcher.notify();
		});
	}

	// The first truthy value of `probe`. Fails if the program ends before there is one.
	until(probe, what) {
		return this.watcher.until(() => {
			const value = probe();
			assert.ok(value || !this.ended, `${this.name} ended before ${what}:\n${this.stderr}`);
			return value;
		}, what);
	}

	// The match of `pattern`, once the program has printed it on `stream`.
	printed(pattern, stream = 'stdout') {
		return this.until(() => pattern.exec(this[stream]), `${pattern} on ${stream}`);
	}

	// `{ status, signal, stdout, stderr }` once it has ended. A sanitizer's report is a failure.
	async exited(patienceMs) {
		const { error, status, signal } = await within(
			this.#closed,
			`${this.name} to exit`,
			patienceMs,
		).finally(() => this.child.kill('SIGKILL'));
		if (error) throw error;
		assertNoSanitizerReport(this.stderr);
		assert.notEqual(
			status,
			SANITIZER_EXIT,
			`A sanitizer stopped ${this.name}:\n${this.stdout}`,
		);
		return { status, signal, stdout: this.stdout, stderr: this.stderr };
	}

	stop() {
		this.child.stdin?.end();
		if (this.#stopSignal) this.child.kill(this.#stopSignal);
		return this.exited();
	}
}
