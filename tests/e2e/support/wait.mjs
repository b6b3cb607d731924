// Long enough that only a hang reaches it, however busy the machine is.
export const PATIENCE_MS = 120_000;

// `promise`, or a failure that says `what` never happened.
export function within(promise, what, ms = PATIENCE_MS) {
	let timer;
	const late = new Promise((_, reject) => {
		const error = new Error(`Waited ${ms / 1000} s for ${what}`);
		timer = setTimeout(() => reject(error), ms);
	});
	return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

// Lets tests wait for a state rather than for a time. The state's owner calls `notify` on a change.
export class Watcher {
	#checks = new Set();

	notify() {
		for (const check of [...this.#checks]) check();
	}

	// The first truthy value of `probe`, which is asked now and after each change. It may throw.
	until(probe, what) {
		let check;
		const found = new Promise((resolve, reject) => {
			check = () => {
				try {
					const value = probe();
					if (!value) return;
					resolve(value);
				} catch (error) {
					reject(error);
				}
				this.#checks.delete(check);
			};
			this.#checks.add(check);
			check();
		});
		return within(found, what).finally(() => this.#checks.delete(check));
	}
}
