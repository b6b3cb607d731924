// Contenders take turns, and a different one goes first in each round, so that a busy moment
// falls on all alike. These functions take and give objects with the same keys.
import { setTimeout as sleep } from 'node:timers/promises';

import { Timed } from './contenders.mjs';

const PAUSE_MS = 20;

function* turns(contenders, rounds) {
	const names = Object.keys(contenders);
	for (let round = 0; round < rounds; round++) {
		for (const index of names.keys()) yield [names[(round + index) % names.length], round];
	}
}

const forEach = (contenders, make) =>
	Object.fromEntries(Object.entries(contenders).map(([name, each]) => [name, make(each)]));

// Times from the start of a new process: `{ listed, answered }`. One round more fills the caches.
export async function measureCold(sandbox, contenders, rounds) {
	const results = forEach(contenders, () => ({ listed: [], answered: [] }));
	for (const [name, round] of turns(contenders, rounds + 1)) {
		const timed = new Timed(sandbox, contenders[name]);
		const replies = await timed.calls(1);
		await timed.finish();
		if (round === 0) continue;
		if (replies.length > 1) results[name].listed.push(replies.at(-2).sinceStart);
		results[name].answered.push(replies.at(-1).sinceStart);
	}
	return results;
}

// Times of the `calls` calls that follow a new process's first: `{ times }`.
export async function measureEarly(sandbox, contenders, { rounds, calls }) {
	const results = forEach(contenders, () => ({ times: [] }));
	for (const [name] of turns(contenders, rounds)) {
		const timed = new Timed(sandbox, contenders[name]);
		const replies = await timed.calls(calls + 1);
		await timed.finish();
		results[name].times.push(...replies.slice(-calls).map(({ ms }) => ms));
	}
	return results;
}

// Times of calls to a running process, and its peak memory over all of them: `{ times, peak }`.
export async function measureWarm(sandbox, contenders, { rounds, calls, warmUp }) {
	const running = forEach(contenders, (contender) => new Timed(sandbox, contender));
	const results = forEach(contenders, () => ({ times: [] }));
	for (const timed of Object.values(running)) await timed.calls(warmUp);
	for (const [name] of turns(contenders, rounds)) {
		// The first call of a turn is not counted: it may find an idle connection closed.
		const replies = await running[name].calls(calls + 1);
		results[name].times.push(...replies.slice(1).map(({ ms }) => ms));
	}
	for (const [name, timed] of Object.entries(running)) results[name].peak = await timed.finish();
	return results;
}

// Times of calls that come after `hangUp()` has closed the connection, as in a chat: `{ times }`.
// A TLS ticket serves once and Node's server sends no new one on a resumed connection, so every
// other handshake is a full one. Each time is therefore the mean of two calls in a row.
export async function measurePaused(sandbox, contenders, { rounds, hangUp }) {
	const running = forEach(contenders, (contender) => new Timed(sandbox, contender));
	const results = forEach(contenders, () => ({ times: [] }));
	const callAfterPause = async (name) => {
		hangUp();
		await sleep(PAUSE_MS);
		return (await running[name].calls(1))[0].ms;
	};
	for (const timed of Object.values(running)) await timed.calls(1);
	for (const [name] of turns(contenders, rounds)) {
		results[name].times.push(((await callAfterPause(name)) + (await callAfterPause(name))) / 2);
	}
	for (const timed of Object.values(running)) await timed.finish();
	return results;
}
