// The benchmark of getbased-mcp; run.sh builds what it needs and starts it.
import { execFileSync } from 'node:child_process';
import os from 'node:os';

import { Sandbox } from '../e2e/support/sandbox.mjs';
import { Session } from '../e2e/support/session.mjs';
import { bareGet, curl, ours, sdkServer } from './contenders.mjs';
import { generateContext } from './context.mjs';
import { measureCold, measureWarm } from './measure.mjs';
import { copySystemStore, startDelay, startQuickRelay } from './network.mjs';
import { atLeast, atMost, mebibytes, printTable, ratio, spread, times } from './report.mjs';

const ROUNDS = Number(process.argv[2]);
const CONTEXT_BYTES = 35_000;
const ROUND_TRIP_MS = 40;
// A tool is given the first of these arguments that it has.
const ARGUMENTS = { query: 'ferritin', section: 'iron' };

function describeRun(profiles) {
	const sizes = Object.values(profiles).map((text) => Buffer.byteLength(text));
	const [curlVersion] = execFileSync('curl', ['--version'], { encoding: 'utf8' }).split(' (');
	console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${os.type()} ${os.release()}`);
	console.log(`Node ${process.versions.node}, ${curlVersion}, load ${os.loadavg()[0].toFixed(2)}`);
	console.log(`Contexts of ${sizes.join(' and ')} bytes; ${ROUNDS} rounds`);
	console.log('Times are in ms: the median, and the quartiles in brackets');
}

const warmContenders = (env) => ({ ours: ours(env), sdk: sdkServer(env), floor: bareGet(env) });
const columns = (results, show) => ['ours', 'sdk', 'floor'].map((name) => show(results[name]));

// Each comparison prints its table and gives the rows of its targets.
async function compareServers(sandbox, relay, slowUrl) {
	const { env } = relay;
	const cold = await measureCold(sandbox, { ours: ours(env), sdk: sdkServer(env), floor: curl(env) }, ROUNDS);
	// The long warm-up lets V8 compile the SDK server's hot code first.
	const warm = await measureWarm(sandbox, warmContenders(env), { rounds: ROUNDS, calls: 25, warmUp: 300 });
	const far = await measureWarm(sandbox, warmContenders({ ...env, GETBASED_GATEWAY: slowUrl }), {
		rounds: ROUNDS,
		calls: 2,
		warmUp: 5,
	});

	printTable(['getbased_section', 'getbased-mcp', 'SDK server', 'curl, or the bare GET'], [
		['start to tools/list', ...columns(cold, ({ listed }) => (listed.length ? spread(listed) : ''))],
		['start to the first answer', ...columns(cold, ({ answered }) => spread(answered))],
		['a warm call', ...columns(warm, (result) => spread(result.times))],
		[`the same, ${ROUND_TRIP_MS} ms round trip`, ...columns(far, (result) => spread(result.times))],
		['peak resident memory', ...columns(warm, ({ peak }) => mebibytes(peak))],
	]);
	return [
		['tools/list: SDK server / ours', ...atLeast(ratio(cold.sdk.listed, cold.ours.listed), 20, times)],
		['first answer: ours / curl', ...atMost(ratio(cold.ours.answered, cold.floor.answered), 1.25, times)],
		['warm call: SDK server / ours', ...atLeast(ratio(warm.sdk.times, warm.ours.times), 5, times)],
		['warm call: ours / bare GET', ...atMost(ratio(warm.ours.times, warm.floor.times), 2.5, times)],
		['peak resident memory', ...atMost(warm.ours.peak, 16, mebibytes)],
	];
}

async function compareStores(sandbox, { env }) {
	const { bundle, folder, count } = copySystemStore(sandbox);
	const withBundle = { ...env, SSL_CERT_FILE: bundle };
	const baseline = 'curl, the bundle';
	const results = await measureCold(sandbox, {
		'getbased-mcp, the hashed folder': ours({ ...env, SSL_CERT_FILE: undefined, SSL_CERT_DIR: folder }),
		'getbased-mcp, the bundle': ours(withBundle),
		[baseline]: curl(withBundle),
	}, ROUNDS);

	printTable([`The system's CA store (${count} certificates)`, 'start to the first answer', 'against curl'],
		Object.entries(results).map(([name, { answered }]) =>
			[name, spread(answered), times(ratio(answered, results[baseline].answered))]));
}

// Every listed tool that reads a profile, with the arguments to call it with.
async function contextTools(sandbox, env) {
	const session = new Session(sandbox, { env });
	const { tools } = await session.result('tools/list');
	await session.close();
	return tools
		.filter(({ annotations, inputSchema }) => annotations.readOnlyHint && inputSchema.properties.profile)
		.map(({ name, inputSchema }) => {
			const given = Object.entries(ARGUMENTS).filter(([key]) => key in inputSchema.properties);
			return { name, args: Object.fromEntries(given.slice(0, 1)), expected: /\S/ };
		});
}

async function compareSizes(sandbox, { env }) {
	const rows = [];
	const targets = [];
	for (const tool of await contextTools(sandbox, env)) {
		const reading = (profile) => ours(env, { ...tool, args: { ...tool.args, profile } });
		const contenders = { usual: reading('default'), large: reading('tenfold') };
		const { usual, large } = await measureWarm(sandbox, contenders, { rounds: ROUNDS, calls: 5, warmUp: 5 });
		const call = [tool.name, ...Object.entries(tool.args).map((pair) => pair.join('='))].join(' ');
		rows.push([call, spread(usual.times), spread(large.times), mebibytes(usual.peak), mebibytes(large.peak)]);
		targets.push(
			[`tenfold time: ${tool.name}`, ...atMost(ratio(large.times, usual.times), 12, times)],
			[`tenfold memory: ${tool.name}`, ...atMost(large.peak, 24, mebibytes)],
		);
	}
	printTable(['A warm call', 'time', 'time, tenfold', 'peak', 'peak, tenfold'], rows);
	return targets;
}

const cleanups = [];
const scope = { after: (cleanup) => cleanups.push(cleanup) };
try {
	const profiles = { default: generateContext(CONTEXT_BYTES), tenfold: generateContext(10 * CONTEXT_BYTES) };
	const relay = await startQuickRelay(scope, profiles);
	const sandbox = new Sandbox(scope);

	describeRun(profiles);
	const targets = await compareServers(sandbox, relay, await startDelay(scope, relay, ROUND_TRIP_MS));
	await compareStores(sandbox, relay);
	targets.push(...(await compareSizes(sandbox, relay)));
	printTable(['Target', 'measured', 'limit', 'holds'], targets);
} finally {
	for (const cleanup of cleanups) await cleanup();
}
