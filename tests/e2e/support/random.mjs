// Repeatable random choices (mulberry32), so that a failing case can be run again from its seed.
export class Random {
	#state;

	constructor(seed) {
		this.#state = seed >>> 0;
	}

	// At least 0 and less than 1.
	fraction() {
		this.#state = (this.#state + 0x6d2b79f5) >>> 0;
		let mixed = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
		mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
		return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
	}

	// From `low` to `high`, both included.
	integer(low, high) {
		return low + Math.floor(this.fraction() * (high - low + 1));
	}

	chance(probability) {
		return this.fraction() < probability;
	}

	pick(items) {
		return items[this.integer(0, items.length - 1)];
	}

	bytes(count) {
		return Buffer.from(Array.from({ length: count }, () => this.integer(0, 255)));
	}

	// `count` pieces, each picked from `pieces`, joined.
	text(pieces, count) {
		return Array.from({ length: count }, () => this.pick(pieces)).join('');
	}
}
