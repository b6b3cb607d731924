// The benchmark of getbased-mcp; run.sh builds what it needs and starts it.
import { execFileSync } from 'node:child_process';
import os from 'node:os';

import { Sandbox } from '../e2e/support/sandbox.mjs';
import { Session } from '../e2e/support/session.mjs';
import { bareGet, curl, ours, sdkServer } from './contenders.mjs';
import { contextOfGeneration, generateContext } from './context.mjs';
import { measureCold, measureEarly, measurePaused, measureWarm } from './measure.mjs';
import { copySystemStore, startDelay, startQuickRelay } from './network.mjs';
import { atLeast, atMost, mebibytes, printTable, ratio, spread, times } from './report.mjs';
import { compareScaling, contextTools } from './scaling.mjs';

const ROUNDS = Number(process.argv[2]);
const LIMITS = {
	source: { sooner: 20, firstAnswer: 1.25, warm: 3, paused: 1, peak: 16 },
	prebuilt: { sooner: 100, firstAnswer: 0.5, warm: 3, paused: 4, peak: 8 },
}[process.argv[3]];
const CONTEXT_BYTES = 35_000;
const ROUND_TRIP_MS = 40;
const EARLY = 20;
const PAUSED_TITLE = 'after the gateway has hung up';
const SCALING_ROUNDS = Math.ceil(ROUNDS / 10);
const WARM_UP = 300;
const LAB_CALLS = [
	{ name: 'getbased_markers', args: { query: 'Estradiol' }, expected: /Estradiol/ },
	{ name: 'getbased_changes', args: {}, expected: /\d/ },
	{ name: 'getbased_section', args: { section: 'iron' }, expected: /- Iron/ },
];

function describeRun(profiles) {
	const sizes = Object.values(profiles).map((text) => Buffer.byteLength(text));
	const [curlVersion] = execFileSync('curl', ['--version'], { encoding: 'utf8' }).split(' (');
	console.log(
		`${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${os.type()} ${os.release()}`,
	);
	console.log(
		`Node ${process.versions.node}, ${curlVersion}, load ${os.loadavg()[0].toFixed(2)}`,
	);
	console.log(`Contexts of ${sizes.join(', ')} bytes; ${ROUNDS} rounds`);
	console.log('Times are in ms: the median, and the quartiles in brackets');
}

// A conversation makes a handful of calls, but V8 speeds the SDK server up over hundreds, so warm
// calls are measured both early and late in a process's life.
async function measureServers(sandbox, relay, slowUrl) {
	const [{ env }, rounds] = [relay, ROUNDS];
	const three = (settings, floor) => ({
		ours: ours(sandbox, settings),
		sdk: sdkServer(settings),
		floor: floor(settings),
	});
	const slow = three({ ...env, GETBASED_GATEWAY: slowUrl }, bareGet);
	const cold = await measureCold(sandbox, three(env, curl), rounds);
	// Before the early calls, so that the relay's own code is compiled by then.
	const late = await measureWarm(sandbox, three(env, bareGet), {
		rounds,
		calls: 25,
		warmUp: WARM_UP,
	});
	const early = await measureEarly(sandbox, three(env, bareGet), { rounds, calls: EARLY });
	const far = await measureWarm(sandbox, slow, { rounds, calls: 2, warmUp: 5 });
	const hangUp = () => relay.dropConnections();
	const paused = await measurePaused(sandbox, three(env, bareGet), { rounds, hangUp });
	return { cold, early, late, far, paused };
}

// Prints a table, and gives the rows of its targets.
function compareServers({ cold, early, late, far, paused }) {
	const row = (title, { ours, sdk, floor }, show) => [title, ...[ours, sdk, floor].map(show)];
	const callTime = (result) => spread(result.times);
	const [earlyTitle, lateTitle] = [
		`warm, calls 2 to ${EARLY + 1}`,
		`warm, after ${WARM_UP} calls`,
	];

	printTable(
		['getbased_section', 'getbased-mcp', 'SDK server', 'curl, or the bare GET'],
		[
			row('start to tools/list', cold, ({ listed }) => (listed.length ? spread(listed) : '')),
			row('start to the first answer', cold, ({ answered }) => spread(answered)),
			row(earlyTitle, early, callTime),
			row(lateTitle, late, callTime),
			row(`warm, ${ROUND_TRIP_MS} ms round trip`, far, callTime),
			row(PAUSED_TITLE, paused, callTime),
			row('peak resident memory', late, ({ peak }) => mebibytes(peak)),
		],
	);
	const sooner = ratio(cold.sdk.listed, cold.ours.listed);
	const later = ratio(cold.ours.answered, cold.floor.answered);
	const quicker = ratio(early.sdk.times, early.ours.times);
	const afterPause = ratio(paused.sdk.times, paused.ours.times);
	return [
		['tools/list: SDK server / ours', ...atLeast(sooner, LIMITS.sooner, times)],
		['first answer: ours / curl', ...atMost(later, LIMITS.firstAnswer, times)],
		[`${earlyTitle}: SDK server / ours`, ...atLeast(quicker, LIMITS.warm, times)],
		[`${PAUSED_TITLE}: SDK server / ours`, ...atLeast(afterPause, LIMITS.paused, times)],
		['peak resident memory', ...atMost(late.ours.peak, LIMITS.peak, mebibytes)],
	];
}

async function compareStores(sandbox, { env }) {
	const { bundle, folder, count } = copySystemStore(sandbox);
	const withBundle = { ...env, SSL_CERT_FILE: bundle };
	const withFolder = { ...env, SSL_CERT_FILE: undefined, SSL_CERT_DIR: folder };
	const baseline = 'curl, the bundle';
	const contenders = {
		'getbased-mcp, the hashed folder': ours(sandbox, withFolder),
		'getbased-mcp, the bundle': ours(sandbox, withBundle),
		[baseline]: curl(withBundle),
	};
	const results = await measureCold(sandbox, contenders, ROUNDS);

	printTable(
		[`CA store of ${count} certificates`, 'start to the first answer', 'against curl'],
		Object.entries(results).map(([name, { answered }]) => [
			name,
			spread(answered),
			times(ratio(answered, results[baseline].answered)),
		]),
	);
}

// Warm calls of one tool on each of these profiles, by their ids.
function measureTool(sandbox, env, tool, profiles) {
	const reading = (profile) => ours(sandbox, env, { ...tool, args: { ...tool.args, profile } });
	const contenders = Object.fromEntries(profiles.map((id) => [id, reading(id)]));
	return measureWarm(sandbox, contenders, { rounds: ROUNDS, calls: 5, warmUp: 5 });
}

const callOf = ({ name, args }) =>
	[name, ...Object.entries(args).map((pair) => pair.join('='))].join(' ');

const tenfoldTargets = (name, usual, large) => [
	[`tenfold time: ${name}`, ...atMost(ratio(large.times, usual.times), 12, times)],
	[`tenfold memory: ${name}`, ...atMost(large.peak, 24, mebibytes)],
];

async function compareSizes(sandbox, { env }) {
	const rows = [];
	const targets = [];
	for (const tool of await contextTools(new Session(sandbox, { env }))) {
		const results = await measureTool(sandbox, env, tool, ['default', 'tenfold']);
		const both = Object.values(results);
		rows.push([
			callOf(tool),
			...both.map((result) => spread(result.times)),
			...both.map((result) => mebibytes(result.peak)),
		]);
		targets.push(...tenfoldTargets(tool.name, ...both));
	}
	printTable(['A warm call', 'time', 'time, tenfold', 'peak', 'peak, tenfold'], rows);
	return targets;
}

async function compareGenerations(sandbox, { env }) {
	const rows = [];
	const targets = [];
	for (const tool of LAB_CALLS) {
		const { g1, g3, g3tenfold } = await measureTool(sandbox, env, tool, ['g1', 'g3', 'g3tenfold']);
		rows.push([callOf(tool), ...[g1, g3, g3tenfold].map((result) => spread(result.times))]);
		targets.push(
			[`G3 / G1: ${tool.name}`, ...atMost(ratio(g3.times, g1.times), 1.25, times)],
			...tenfoldTargets(`${tool.name}, G3`, g3, g3tenfold),
		);
	}
	printTable(['A warm call', 'G1', 'G3', 'G3, tenfold'], rows);
	return targets;
}

const cleanups = [];
const scope = { after: (cleanup) => cleanups.push(cleanup) };
try {
	const profiles = {
		default: generateContext(CONTEXT_BYTES),
		tenfold: generateContext(10 * CONTEXT_BYTES),
		g1: contextOfGeneration(1, CONTEXT_BYTES),
		g3: contextOfGeneration(3, CONTEXT_BYTES),
		g3tenfold: contextOfGeneration(3, 10 * CONTEXT_BYTES),
	};
	const relay = await startQuickRelay(scope, profiles);
	const sandbox = new Sandbox(scope);

	describeRun(profiles);
	const slowUrl = await startDelay(scope, relay, ROUND_TRIP_MS);
	const targets = compareServers(await measureServers(sandbox, relay, slowUrl));
	await compareStores(sandbox, relay);
	targets.push(...(await compareSizes(sandbox, relay)));
	targets.push(...(await compareGenerations(sandbox, relay)));
	targets.push(...(await compareScaling(scope, SCALING_ROUNDS)));
	printTable(['Target', 'measured', 'limit', 'holds'], targets);
	if (targets.some((row) => row.at(-1) !== 'yes')) process.exitCode = 1;
} finally {
	for (const cleanup of cleanups) await cleanup();
}
