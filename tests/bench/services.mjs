// The benchmark of services; services.sh builds what it needs and starts it.
import assert from 'node:assert/strict';
import os from 'node:os';
import { join } from 'node:path';

import { BUILD, MCP, SAMPLE } from '../e2e/support/paths.mjs';
import { Random } from '../e2e/support/random.mjs';
import { ENV_FILE, envFileText } from '../e2e/support/sandbox.mjs';
import { ENCODERS, formsOf, percentEncoded, setUpService } from '../e2e/support/services.mjs';
import { mcpServer } from './contenders.mjs';
import { measureWarm } from './measure.mjs';
import { atLeast, atMost, figure, median, printTable, ratio, spread, times } from './report.mjs';

const rounds = Number(process.argv[2]);
const random = new Random(1);
const SECRET = `sk-proj-${random.bytes(36).toString('base64url')}`;
const BYTES = 10_000_000;
const REPLY_BYTES = 30_000;

const line = (id) => JSON.stringify({ id, url: `https://tracker.example/issues/${id}?q=a%20b`, body: SAMPLE.substr(id * 9, 300) });
const JSON_TEXT = Array.from({ length: 500 }, (_, id) => line(id)).join('\n');

// Each is repeated to the size. Only one has matches.
const TEXTS = {
	JSON: [JSON_TEXT],
	base64: [random.bytes(75_000).toString('base64')],
	hex: [random.bytes(50_000).toString('hex')],
	'all %XX': [percentEncoded(JSON_TEXT)],
	'%XX twice': [encodeURIComponent(encodeURIComponent(JSON_TEXT))],
	HTML: [ENCODERS.at(-1)(JSON_TEXT)],
	'a match in each KB': [formsOf(SECRET).map((form) => `${form} ${JSON_TEXT.slice(0, 1000)} `).join(''), true],
	'only near misses': [`${SECRET.slice(0, -1)} `],
};

const speed = (value) => `${figure(value)} MB/s`;
const milliseconds = (value) => `${figure(value)} ms`;

async function measureScrubber(sandbox) {
	const [rows, targets] = [[], []];
	for (const [name, [text, hasMatches = false]] of Object.entries(TEXTS)) {
		const file = sandbox.write('text', Buffer.alloc(BYTES, text));
		const inStreams = (count) => ({
			command: [join(BUILD, 'tests/bench/scrub'), SECRET, file, String(count)],
			check: (bytes) => assert.equal(bytes < BYTES, hasMatches),
		});
		// Both do as much work, so that a busy moment is as likely to fall on either.
		const contenders = { ten: inStreams(10), one: inStreams(1) };
		const { ten, one } = await measureWarm(sandbox, contenders, { rounds, calls: 1, warmUp: 1 });
		rows.push([name, spread(ten.times), spread(one.times)]);
		targets.push(
			[`scrubbing ${name}`, ...atLeast(BYTES / 1000 / median(one.times), 100, speed)],
			[`tenfold time: ${name}`, ...atMost(10 * ratio(one.times, ten.times), 12, times)],
		);
	}
	printTable(['Scrubbing', 'ten streams of 1 MB', 'one of 10 MB'], rows);
	return targets;
}

async function measureCall({ sandbox, vault, service }) {
	const { SSL_CERT_FILE, ...stored } = vault.env;
	const unset = { VAULT1984_URL: undefined, VAULT1984_TOKEN: undefined };
	const bareGet = (url, token) => ({
		command: [join(BUILD, 'get'), url, token, SSL_CERT_FILE],
		check: (bytes) => assert.ok(bytes > 0),
	});
	const call = { name: 'service_get', args: { service: 'tracker', path: '/issues' }, expected: /\[secret\]/ };

	sandbox.write(ENV_FILE, envFileText(stored));
	service.override({ body: Buffer.alloc(REPLY_BYTES, SECRET + JSON_TEXT.replace(/[^ -~]/g, ' ')) });
	const results = await measureWarm(sandbox, {
		service_get: mcpServer([MCP], { SSL_CERT_FILE, ...unset }, call),
		'a bare GET of the entry': bareGet(`${vault.url}/api/entries/a1`, vault.owner.auth),
		'a bare GET of the reply': bareGet(`${service.url}/api/issues`, SECRET),
	}, { rounds, calls: 25, warmUp: 300 });
	const [ours, entry, reply] = Object.values(results).map((result) => median(result.times));

	printTable([`A warm call, ${REPLY_BYTES} bytes`, 'time'],
		Object.entries(results).map(([name, result]) => [name, spread(result.times)]));
	return [['service_get, less its two requests', ...atMost(ours - entry - reply, 2, milliseconds)]];
}

const cleanups = [];
try {
	const scope = { after: (cleanup) => cleanups.push(cleanup) };
	const world = await setUpService(scope, { secret: SECRET, keys: { rate: '1000000/minute' } });

	console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, load ${os.loadavg()[0].toFixed(2)}`);
	console.log(`${rounds} rounds. Times are in ms: the median, and the quartiles in brackets`);
	const targets = [...(await measureScrubber(world.sandbox)), ...(await measureCall(world))];
	printTable(['Target', 'measured', 'limit', 'holds'], targets);
	if (targets.some((row) => row.at(-1) !== 'yes')) process.exitCode = 1;
} finally {
	for (const cleanup of cleanups) await cleanup();
}
