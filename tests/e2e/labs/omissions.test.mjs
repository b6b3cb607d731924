// Random questions on generated records of ill people: what an answer leaves out, it accounts for.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { addDays } from '../support/app.mjs';
import { serve } from '../support/fixture.mjs';
import { allPages } from '../support/labs.mjs';
import { generatePatient } from '../support/patients.mjs';
import { Random } from '../support/random.mjs';
import { Session, textOf } from '../support/session.mjs';

const SEEDS = Number(process.env.SEEDS ?? 6);
const TOPICS = ['kidney', 'liver', 'thyroid', 'iron', 'bones', 'clotting', 'immune system', 'metabolic panel', 'heart'];
const POSITIONS = { normal: 'in', high: 'above', low: 'below' };
const WANTED = { flagged: /above|below/, high: /above/, low: /below/, normal: /in/, borderline: /in/ };

const isSame = (one, other) => one.name === other.name && one.section === other.section;
const hasNamesake = (markers, section) =>
	markers.some((one) => one.section === section && markers.some((other) => other !== one && other.name === one.name));
const positionOf = ({ position, status }) => position ?? POSITIONS[status];
const sum = (text, pattern) => [...text.matchAll(pattern)].reduce((total, [, count]) => total + Number(count), 0);

// The generated patient as a client with a random page size and scope sees him.
async function* patients(t, generation) {
	const { sandbox, relay } = await serve(t);
	for (let seed = 1; seed <= SEEDS; seed++) {
		const random = new Random(1000 * generation + seed);
		const patient = generatePatient(seed, generation);
		// Scope also takes the samples of a marker that shares its name with a withheld one.
		const deniable = patient.markers.map(({ section }) => section).filter((section) => !hasNamesake(patient.markers, section));
		const denied = random.chance(0.4) ? random.pick(deniable) : undefined;
		const pageBytes = random.pick([38_000, random.integer(4000, 9000)]);
		const markers = patient.markers.filter(({ section }) => section !== denied);
		await relay.push('default', patient.text);
		const session = new Session(sandbox, { env: { GETBASED_PAGE_BYTES: String(pageBytes), GETBASED_DENY_SECTIONS: denied } });

		// All pages as one answer, or undefined for a miss.
		const ask = async (tool, args) => {
			const label = `generation ${generation}, seed ${seed}: ${tool} ${JSON.stringify(args)}`;
			const first = await session.call(`getbased_${tool}`, args);
			if (first.isError) return assert.match(textOf(first), /No marker|no two draws/, label);
			const pages = first.structuredContent.nextPage
				? await allPages(session, `getbased_${tool}`, args, pageBytes)
				: [{ text: textOf(first), data: first.structuredContent }];
			for (const { text, data } of pages) for (const note of data.notes) assert.ok(text.includes(note), `${label}: ${note}`);
			const text = pages.map((page) => page.text).join('\n');
			const notes = [...new Set(pages.flatMap(({ data }) => data.notes))].join('\n');
			return { ...pages[0].data, text, notes, label: `${label}\n${text}`, list: (key) => pages.flatMap(({ data }) => data[key]) };
		};
		yield { ...patient, markers, random, ask };
		await session.close();
	}
}

function randomArguments({ random, markers, draws }, keys) {
	const date = () => random.pick(draws).slice(0, random.pick([4, 7, 10]));
	const [from, to] = [date(), date()].sort();
	const all = {
		query: random.pick([random.pick(TOPICS), `${random.pick(TOPICS)}, ${random.pick(markers).name}`]),
		section: random.pick(markers).section,
		status: random.pick([...Object.keys(WANTED), 'flagged', 'unrated']),
		from, to, latest: random.integer(1, 3), limit: random.integer(1, 8), order: 'oldest', steady: true,
	};
	return Object.fromEntries(keys.filter(() => random.chance(0.35)).map((key) => [key, all[key]]));
}

// The flagged markers that the notes say are left out, whether they name or count them.
function flaggedLeftOut({ notes }) {
	const named = notes.split('\n').filter((line) => /^\d+ markers? (with|left out (by|for))[^;]*?: /.test(line));
	return sum(notes, /(\d+) flagged markers? (?:is|are) outside/g) + sum(notes, /; (\d+) of them flagged/g) +
		sum(notes, /(\d+) markers? left out here, but flagged/g) +
		(named.join().match(/ \((high|low|above its|below its)\b/g)?.length ?? 0);
}

function assertAccountedFor(answer, { markers }, shown, args) {
	// A query that missed its topic and found one name asks about that marker alone.
	if (args.query && /No marker/.test(answer.notes)) return;
	const missing = markers.filter((marker) => marker.flagged && !shown.some((one) => isSame(one, marker)));
	assert.equal(flaggedLeftOut(answer), missing.length, answer.label);
}

// A result with only an age may be any of the marker's results that have its value.
function assertTrue(marker, result, label) {
	const truths = marker.results.filter(({ date, value }) => value === result.value && (date === result.date || !/^\d{4}-/.test(result.date)));
	assert.notEqual(truths.length, 0, `${marker.name} has no ${result.value} on ${result.date}: ${label}`);
	if (positionOf(result)) assert.equal(positionOf(result), truths[0].position, `${marker.name}: ${label}`);
	return truths[0];
}

function assertMarker(answer, truth, entry, args) {
	const line = answer.text.split('\n').find((one) => one.startsWith(`${entry.name} [${entry.section}]: `));
	const results = [...entry.readings, ...entry.samples ?? []];
	const word = entry.position && entry.position !== 'unrated' ? `${entry.position} its range by our comparison` : entry.status ?? 'status not given';
	assert.ok(line.includes(`]: ${word}`), answer.label);
	for (const result of results) {
		assertTrue(truth, result, answer.label);
		assert.ok(answer.text.includes(`${result.date}: ${result.value}`), answer.label);
	}
	if (!truth.ref) assert.doesNotMatch(line, /\]: normal(?! by the app, which shows no range)/, answer.label);
	if (args.from || args.to || !truth.ref) return;
	assert.equal(/above|below/.test(positionOf(entry)), truth.flagged, `${entry.name}: ${answer.label}`);
	if (args.status in WANTED) assert.ok(truth.newest.some(({ position }) => WANTED[args.status].test(position)), answer.label);
}

function isBorderline({ ref, newest, flagged }) {
	const margin = (ref?.high - ref?.low) / 10 + 1e-9;
	return !flagged && newest.some(({ value }) => (ref?.low > 0 && value - ref.low <= margin) || ref?.high - value <= margin);
}

// The number of steps in one direction at the end, where a day's samples must all agree.
function steadySteps({ results }) {
	const dates = [...new Set(results.map(({ date }) => date))];
	const days = dates.map((day) => results.filter(({ date }) => date === day).map(({ value }) => value));
	const steps = days.slice(1).map((day, i) => (Math.min(...day) > Math.max(...days[i])) - (Math.max(...day) < Math.min(...days[i])));
	return steps.length - 1 - steps.findLastIndex((step) => step === 0 || step !== steps.at(-1));
}

for (const generation of [1, 2, 3]) {
	test(`generation ${generation}: markers, changes and the timeline show, name or count every flag`, async (t) => {
		for await (const patient of patients(t, generation)) {
			const truthOf = (entry) => patient.markers.find((marker) => isSame(marker, entry));
			for (let round = 0; round < 8; round++) {
				const args = randomArguments(patient, ['query', 'section', 'status', 'from', 'to', 'latest', 'limit', 'order']);
				const answer = await patient.ask('markers', args);
				if (!answer) continue;
				assertAccountedFor(answer, patient, answer.list('markers'), args);
				for (const entry of answer.list('markers')) assertMarker(answer, truthOf(entry), entry, args);
			}
			for (let round = 0; round < 4; round++) {
				const args = randomArguments(patient, ['query', 'from', 'to', 'limit', 'steady']);
				const answer = await patient.ask('changes', args);
				if (!answer) continue;
				assertAccountedFor(answer, patient, answer.list('changes'), args);
				for (const change of answer.list('changes')) {
					for (const end of [change.from, change.to]) assertTrue(truthOf(change), end, answer.label);
					if (!args.to) assert.ok(truthOf(change).newest.some(({ value }) => value === change.to.value), answer.label);
				}
			}
			const args = { ...randomArguments(patient, ['query']), from: patient.draws.at(-2) };
			const answer = await patient.ask('timeline', args);
			const readings = answer?.list('events').filter(({ kind }) => kind === 'reading');
			if (answer) assertAccountedFor(answer, patient, readings, args);
			for (const reading of readings ?? []) assertTrue(truthOf(reading), reading, answer.label);
		}
	});

	test(`generation ${generation}: the flagged, unrated, borderline and steady markers are all of them`, async (t) => {
		for await (const { markers, ask } of patients(t, generation)) {
			const namesOf = (list) => list.map(({ name, section }) => `${section} ${name}`).sort();
			const flagged = await ask('markers', { status: 'flagged', latest: 1 });
			const unrated = markers.filter(({ ref }) => !ref);
			assert.deepEqual(namesOf(flagged.list('markers')), namesOf(markers.filter((marker) => marker.flagged)), flagged.label);
			assert.equal(flagged.unratedCount ?? 0, unrated.length, flagged.label);
			assert.ok(flagged.text.includes(`among the ${markers.length - unrated.length} with a range`), flagged.label);

			const borderline = await ask('markers', { status: 'borderline', limit: 1000 });
			assert.deepEqual(namesOf(borderline.list('markers')), namesOf(markers.filter(isBorderline)), borderline.label);
			const steady = await ask('changes', { steady: true, limit: 1000 });
			assert.deepEqual(steady.list('changes').map(({ steps }) => steps),
				markers.map(steadySteps).filter((steps) => steps >= 3).sort((a, b) => b - a), steady.label);

			const overview = await ask('overview');
			const counted = (key) => overview[key].length + (overview.more[key] ?? 0);
			assert.deepEqual(['flagged', 'unrated', 'borderline', 'trends'].map(counted),
				[flagged.total, unrated.length, borderline.total, steady.total], overview.label);
			for (const entry of overview.flagged.filter(({ name }) => markers.filter((one) => one.name === name).length > 1)) {
				assert.ok(overview.text.includes(`${entry.name} [${entry.section}]`), overview.label);
			}
			for (const [tool, args] of [['overview'], ['markers', { status: 'borderline' }], ['markers', { order: 'oldest' }], ['changes', { steady: true }]]) {
				const { text, nextPage, label } = await ask(tool, args);
				assert.ok(nextPage || Buffer.byteLength(text) <= 4000, label);
			}
		}
	});
}

function assertDose(text, { directions }, { dose, schedule }, label) {
	for (const part of [dose, schedule ?? directions ?? '']) assert.ok(text.includes(part), `${part}: ${label}`);
}

for (const generation of [1, 3]) {
	test(`generation ${generation}: nothing starts or stops against the truth, and no dose loses its schedule`, async (t) => {
		for await (const { therapies, markers, random, ask } of patients(t, generation)) {
			for (const therapy of therapies) {
				const on = (date) => therapy.periods.find(({ start, stop }) => start <= date && !(stop < date));
				const answer = await ask('timeline', { query: `${random.pick(markers).name}, ${therapy.name}` });
				for (const { date, kind, name, text, doses } of answer.list('events')) {
					if (kind !== 'reading') assert.ok(name.startsWith(therapy.name) && on(date), answer.label);
					if (kind === 'start') assert.ok(!on(addDays(date, -1)), answer.label);
					if (kind === 'stop') assert.ok(!on(addDays(date, 1)), answer.label);
					if (kind === 'dose') assert.notEqual(on(addDays(date, -1)) ?? on(date), on(date), answer.label);
					if (kind !== 'reading' && generation === 3) assertDose(text, therapy, on(date), answer.label);
					if (kind !== 'reading' || !/^\d{4}-/.test(date)) continue;
					const isUnsent = generation === 3 && therapy.unsent > 0 && on(date) !== therapy.periods.slice(1).find((one) => one === on(date));
					const [dose] = doses;
					assert.equal(doses.length, 1, answer.label);
					if (dose.taken !== undefined || !(generation === 3 && therapy.unsent)) assert.equal(dose.taken, Boolean(on(date)), answer.label);
					if (on(date) && !isUnsent) assertDose(JSON.stringify(dose), generation === 3 ? therapy : {}, generation === 3 ? on(date) : { dose: on(date).dose }, answer.label);
				}
			}
			const overview = await ask('overview');
			for (const entry of generation === 3 ? overview.supplements : []) {
				const therapy = therapies.find(({ name }) => name === entry.name);
				const line = overview.text.split('\n').find((one) => one.startsWith(`  ${entry.name}, medication`));
				for (const form of [line, JSON.stringify(entry)]) assertDose(form, therapy, therapy.periods.at(-1), overview.label);
			}
		}
	});
}
