const registered = new WeakMap();

// Runs `cleanup` when `t` ends. `t` is a test's context, or anything else with an `after` method,
// such as `{ after }` from node:test for something that a whole file shares.
//
// node:test skips a test's remaining hooks once one throws, which would leave a server listening
// and the run hanging. These all run, side by side, and then the first failure is thrown.
export function onEnd(t, cleanup) {
	if (!registered.has(t)) {
		registered.set(t, []);
		t.after(async () => {
			const outcomes = await Promise.allSettled(registered.get(t).map(async (run) => run()));
			const failure = outcomes.find(({ status }) => status === 'rejected');
			if (failure) throw failure.reason;
		});
	}
	registered.get(t).push(cleanup);
}
