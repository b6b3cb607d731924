// Ten times the input may cost twelve times the time: for each reader of the app's text, and for
// each format of config. These calls take long enough to be timed from Node.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

import { CLIENTS, newUser } from '../e2e/support/configs.mjs';
import { DEMO_FILE } from '../e2e/support/paths.mjs';
import { Session, textOf } from '../e2e/support/session.mjs';
import { contextOfGeneration } from './context.mjs';
import { atMost, figure, printTable, times } from './report.mjs';

const SAMPLE = readFileSync(DEMO_FILE, 'utf8');
const CONTEXT_BYTES = 35_000;
const CONFIG_BYTES = 200_000;
const HOPELESS_MS = 3000; // More rounds would not bring such a time within its limit.
const SCOPE = { GETBASED_DENY_SECTIONS: 'vitamins,hormones,genetics,supplements' };
const ARGUMENTS = { query: 'ferritin', section: 'iron' };

// `item(0)`, `item(1)` and so on, joined, to at least that many bytes.
function repeated(bytes, item) {
	let text = '';
	for (let number = 0; text.length < bytes; number++) text += item(number);
	return text;
}

const day = (number) => new Date(Date.UTC(2026, 7, 17 - number)).toISOString().slice(0, 10);
const inSection = (name, text) => SAMPLE.replace(`[/section:${name}]`, (end) => `${text}${end}`);
const lines = (name, line) => (bytes) => inSection(name, repeated(bytes, (number) => `${line(number)}\n`));
const oneLine = (name, start, item, end = '') => (bytes) => inSection(name, `${start}${repeated(bytes, item)}${end}\n`);
const inserted = (before, item) => (bytes) => SAMPLE.replace(before, (text) => repeated(bytes, item) + text);
const dose = (number) => `${day(2 * number + 1)}→${day(2 * number)} [past]: ${number + 1} mg/day`;

const CONTEXTS = {
	'markers, G1': (bytes) => contextOfGeneration(1, bytes),
	'markers, G2': (bytes) => contextOfGeneration(2, bytes),
	'markers, G3': (bytes) => contextOfGeneration(3, bytes),
	'markers of a withheld section': lines('vitamins', (n) => `- Vitamin ${n}: ~4 months ago: ${n} nmol/l`),
	'dated readings of one marker': oneLine('iron', '- Iron: ', (n) => `${day(n + 1)}: 9, `, `${day(0)}: 9 µmol/l (ref: 10–30, status: low)`),
	'aged readings of one marker': oneLine('iron', '- Iron: ', () => '~9 months ago: 9, ', '~4 months ago: 9 µmol/l'),
	'ranges of one marker': oneLine('iron', '- Iron: ~4 months ago: 9 g/l (latest ranges: ', () => 'r[app]=1 – 5 (above); ', 'o[app]=1 – 2 (above))'),
	'dates in the header': inserted('2025-04-07 (~20', (n) => `${day(1000 + n)} (~3 years ago), `),
	'names in the index': inserted('biochemistry, hormones', (n) => `panel${n}, `),
	sections: inserted('[section:diet]', (n) => `[section:card${n}]\n## Card\nText\n[/section:card${n}]\n\n`),
	'tags that never close': inserted('[section:diet]', (n) => `[section:card${n}]\n`),
	'lines that are not understood': lines('iron', (n) => `- Something ${n} of a later app`),
	'a line of separators': oneLine('iron', '- ', () => 'a: b, (c [d; '),
	"the user's notes": lines('userNotes', (n) => `- Aug 17, 2026: Note ${n} on ferritin`),
	'marker notes': lines('markerNotes', (n) => `- Ferritin: Note ${n}`),
	'one marker note full of ": "': oneLine('markerNotes', '- ', () => 'a: '),
	'notes on values': lines('markerValueNotes', (n) => `- Ferritin on ${day(n)}: Note`),
	'one note on a value full of " on "': oneLine('markerValueNotes', '- ', () => 'a on 2026-08-17: '),
	therapies: lines('supplements', (n) => `- Drug ${n} [medication; active] | current recorded dose as of 2026-12-14: 1 mg/day (${day(n)}→ongoing)`),
	'doses of one therapy': oneLine('supplements', '- Drug [medication; ended]\n  dated dose history (newest first): ', (n) => `${dose(n + 1)} | `, dose(0)),
	events: lines('changeTimeline', (n) => `- Apr 2, 2026: Diet & Digestion — type: a${n} → b`),
	series: lines('wearables-series-7d', (n) => `Metric ${n} ms (oura): 44→46.5→—→42→39→45→47`),
	'days of one series': oneLine('wearables-series-7d', 'Pace ms (oura): ', (n) => `${n % 90}→`, '1'),
};

const members = (bytes, member) => repeated(bytes, (n) => `${member(n)},\n`);
const project = (n) => `"/home/me/project${n}": { "allowed": ["a", "b"], "trusted": true }`;

// The client that has the format, and its config of a given size.
const CONFIGS = {
	'JSON, many members': ['claude-code', (bytes) => `{"projects": {\n${members(bytes, project)}"last": {}}}\n`],
	'JSON, many servers': ['claude-code', (bytes) => `{"mcpServers": {\n${members(bytes, (n) => `"s${n}": {"command": "a"}`)}"last": {"command": "a"}}}\n`],
	'JSON, one line': ['claude-code', (bytes) => `{"history": [${repeated(bytes, (n) => `{"a":${n}},`)}0]}`],
	'JSON with comments': ['zed', (bytes) => `{\n${members(bytes, (n) => `// Note\n${project(n)}`)}}\n`],
	JSON5: ['openclaw', (bytes) => `{\n${members(bytes, (n) => `key${n}: { a: 'b' }`)}}\n`],
	'TOML, many tables': ['codex', (bytes) => repeated(bytes, (n) => `[projects."/home/me/project${n}"]\ntrust_level = "trusted"\n\n`)],
	'TOML, many keys': ['codex', (bytes) => repeated(bytes, (n) => `key${n} = "a value that is as long as a path often is"\n`)],
	'TOML, one array': ['codex', (bytes) => `list = [\n${members(bytes, (n) => `"item ${n}"`)}]\n`],
	'YAML, many keys': ['hermes', (bytes) => repeated(bytes, (n) => `key${n}:\n  name: é # note\n`)],
	'YAML, one list': ['hermes', (bytes) => `list:\n${repeated(bytes, (n) => `  - item ${n}\n`)}`],
};

// The quickest run of each size, in ms. The sizes take turns, and `prepare` is not timed.
async function quickest(rounds, bytes, prepare) {
	const runs = [await prepare(bytes), await prepare(10 * bytes)];
	const best = [Infinity, Infinity];
	for (let turn = 0; turn < 2 * rounds; turn++) {
		const start = performance.now();
		await runs[turn % 2]();
		best[turn % 2] = Math.min(best[turn % 2], performance.now() - start);
		if (turn > 0 && best[1] > HOPELESS_MS) break;
	}
	return best;
}

// Each listed tool that reads a profile, with the first of ARGUMENTS that it takes.
export async function contextTools(session) {
	const { tools } = await session.result('tools/list');
	return tools
		.filter(({ annotations, inputSchema }) => annotations.readOnlyHint && inputSchema.properties.profile)
		.map(({ name, inputSchema }) => {
			const given = Object.entries(ARGUMENTS).filter(([key]) => key in inputSchema.properties);
			return { name, args: Object.fromEntries(given.slice(0, 1)), expected: /\S/ };
		});
}

// One run calls every tool, without a scope and with one. A tool may find nothing, but no more.
async function measureContext({ relay, sandbox }, rounds, make) {
	const sessions = [{}, SCOPE].map((env) => new Session(sandbox, { env }));
	const tools = await contextTools(sessions[0]);
	const best = await quickest(rounds, CONTEXT_BYTES, async (bytes) => {
		const text = make(bytes);
		assert.ok(Buffer.byteLength(text) > 0.9 * bytes, 'The sample lacks the place that this input grows at');
		await relay.push(`p${bytes}`, text);
		return async () => {
			for (const session of sessions) {
				for (const { name, args } of tools) {
					const result = await session.call(name, { ...args, profile: `p${bytes}` });
					assert.doesNotMatch(result.isError ? textOf(result) : '', /relay|key/, name);
				}
			}
		};
	});
	for (const session of sessions) await session.close();
	return best;
}

function measureConfig({ sandbox, succeed }, rounds, [client, make]) {
	return quickest(rounds, CONFIG_BYTES, (bytes) => {
		const text = make(bytes);
		return async () => {
			sandbox.write(CLIENTS[client].file, text);
			await succeed(['connect', client, '--no-verify', '--dry-run']);
		};
	});
}

// Prints two tables, and gives the rows of their targets.
export async function compareScaling(scope, rounds) {
	const user = await newUser(scope, { stored: true });
	const targets = [];
	for (const [title, inputs, measure] of [
		[`Every tool on ${CONTEXT_BYTES} bytes of`, CONTEXTS, measureContext],
		[`connect --dry-run on ${CONFIG_BYTES} bytes of`, CONFIGS, measureConfig],
	]) {
		const rows = [];
		for (const [name, input] of Object.entries(inputs)) {
			const [usual, tenfold] = await measure(user, rounds, input);
			rows.push([name, figure(usual), figure(tenfold)]);
			targets.push([`tenfold time: ${name}`, ...atMost(tenfold / usual, 12, times)]);
		}
		printTable([title, 'quickest time', 'tenfold'], rows);
	}
	return targets;
}
