// Fills two relays through their own API, then lets wrk read from each in turn. See relay.sh.
import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

import { ROOT } from '../e2e/support/paths.mjs';
import { pushed, startGateway } from '../e2e/support/relay-gateway.mjs';
import { Owner } from '../e2e/support/relay-owner.mjs';
import { startServer } from '../e2e/support/server.mjs';
import { atLeast, atMost, mebibytes, printTable, ratio, spread, times } from './report.mjs';

const [SECONDS, OWNERS] = process.argv.slice(2).map(Number);
const ROUNDS = 3;
const CONNECTIONS = 16;
const PLAINTEXT = 'x'.repeat(36_000); // Sealed, it is 48 KB.

const cleanups = [];
const run = { after: (cleanup) => cleanups.push(cleanup) };

// relay.lua knows the tokens by their numbers.
const ownerNumber = (gateway, number) =>
	new Owner(gateway, { token: `${number}`.padStart(64, '0') });

async function filledGateway(verifier, count) {
	const gateway = await startGateway(run, {
		CONTEXT_VERIFY_URL: verifier.url,
		CONTEXT_VERIFIER_TOKEN: 'any',
	});
	let next = 1;
	const fill = async () => {
		while (next <= count) await pushed(ownerNumber(gateway, next++), PLAINTEXT);
	};
	await Promise.all([fill(), fill(), fill(), fill()]);
	return Object.assign(gateway, { count });
}

async function read({ sandbox, url, count }) {
	const script = join(ROOT, 'tests/bench/relay.lua');
	const args = ['-t1', `-c${CONNECTIONS}`, `-d${SECONDS}`, '-s', script, url, '--', `${count}`];
	const { status, stdout, stderr } = await sandbox.exec('wrk', args, {
		patienceMs: (SECONDS + 60) * 1000,
	});
	assert.equal(status, 0, stderr);
	const result = JSON.parse(stdout.trim().split('\n').at(-1));
	assert.ok(result.bytes > 48_000, 'The replies were not whole contexts.');
	return result;
}

async function readBesideWriter(gateway) {
	const owner = new Owner(gateway);
	let reading = true;
	const write = async () => {
		while (reading) await pushed(owner, PLAINTEXT);
	};
	const [result] = await Promise.all([read(gateway).finally(() => (reading = false)), write()]);
	return result;
}

// Since its start, so the filling counts too.
function peakResident({ program }) {
	return (
		/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${program.child.pid}/status`, 'utf8'))[1] / 1024
	);
}

const column = ({ results }, name) => results.map((result) => result[name]);
const errors = (load) => column(load, 'errors').reduce((sum, count) => sum + count);

function report(loads) {
	const [small, large] = loads;
	const machine = `${cpus().length} × ${cpus()[0].model}`;
	console.log(`\n${machine}; ${ROUNDS} rounds of ${SECONDS} s; median (quartiles)`);
	printTable(
		[
			'Owners',
			'Reads a second',
			'Median, ms',
			'99th percentile, ms',
			'Errors',
			'Peak resident',
			'Database',
		],
		loads.map((load) => [
			load.gateway.count + load.remark,
			...['rate', 'median', 'p99'].map((name) => spread(column(load, name))),
			`${errors(load)}`,
			mebibytes(peakResident(load.gateway)),
			mebibytes(statSync(join(load.gateway.folder, 'relay.db')).size / 2 ** 20),
		]),
	);
	const growth = ratio(column(large, 'median'), column(small, 'median'));
	const peak = Math.max(peakResident(small.gateway), peakResident(large.gateway));
	const targets = [
		[
			'Reads a second, slowest round',
			...atLeast(Math.min(...column(small, 'rate')), 3000, (n) => n.toFixed(0)),
		],
		[
			'Errors',
			...atMost(errors({ results: loads.flatMap(({ results }) => results) }), 0, String),
		],
		['Peak resident', ...atMost(peak, 64, mebibytes)],
		['Median latency with ten times the owners', ...atMost(growth, 2, times)],
	];
	printTable(['Target', 'Measured', 'Limit', 'Holds'], targets);
	return targets.every((row) => row.at(-1) === 'yes');
}

try {
	const verifier = await startServer(run, () => ({ status: 204 }), { tls: false });
	const [small, large] = [
		await filledGateway(verifier, OWNERS),
		await filledGateway(verifier, OWNERS * 10),
	];
	const loads = [
		{ gateway: small, remark: '', measure: read, results: [] },
		{ gateway: large, remark: '', measure: read, results: [] },
		{ gateway: small, remark: ', beside a writer', measure: readBesideWriter, results: [] },
	];
	for (let round = 0; round < ROUNDS; round++) {
		for (const { gateway, measure, results } of loads) results.push(await measure(gateway));
	}
	process.exitCode = report(loads) ? 0 : 1;
} finally {
	await Promise.all(cleanups.map((cleanup) => cleanup()));
}
