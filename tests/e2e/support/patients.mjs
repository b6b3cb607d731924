// Seeded long records of people who are ill, with the truth about each result and each dose.
import { addDays, ageOf, write } from './app.mjs';
import { MARKER_NAMES } from './marker-names.mjs';
import { Random } from './random.mjs';

// Scope takes computed markers away with their inputs, which has tests of its own.
const CATEGORIES = Object.keys(MARKER_NAMES).filter((name) => name !== 'calculatedRatios');
const DRUGS = ['Methotrexate', 'Levothyroxine', 'Warfarin', 'Oxycodone', 'Prednisolone'];
const SCHEDULES = ['selected-days, 1×/day; weekdays Mon', 'interval, every 14 days', 'as needed (PRN; not daily); maximum 3/day'];

export function positionIn({ low, high } = {}, value) {
	if (low === undefined && high === undefined) return 'unrated';
	if (value < low) return 'below';
	return value > high ? 'above' : 'in';
}

// Some lie days apart, so that the newest app gives them the same age.
function drawsBefore(random, today) {
	const draws = [addDays(today, -random.integer(1, 200))];
	for (let count = random.integer(2, 30); draws.length < count;) {
		draws.unshift(addDays(draws[0], -(random.chance(0.1) ? random.integer(2, 9) : random.integer(70, 200))));
	}
	return draws;
}

// Whole bounds under 100 are written exactly, so every comparison with them has one right answer.
function rangeOf(random, generation) {
	const low = random.pick([0, random.integer(5, 40)]);
	const high = low + random.integer(10, 50);
	return random.pick([{ low, high }, { low, high }, { low, high }, { low, high }, undefined, generation > 1 ? { high } : undefined]);
}

function markerOf(random, name, dates, generation) {
	const ref = rangeOf(random, generation);
	const drift = random.pick([0, 0, 2, -1]);
	let level = ((ref?.low ?? 0) + (ref?.high ?? 60)) / 2;
	const value = () => Number(Math.max(0.1, level += drift + (random.fraction() - 0.5) * (drift ? 2 : 16)).toFixed(1));
	return { name, key: 'key', unit: 'u/l', ref, readings: dates.map((date) => ({ date, value: value() })) };
}

// A day's repeated test has no reading on the marker's line.
function repeatOne(random, marker, { draws, today }) {
	const isClear = (date) => draws.filter((draw) => ageOf(draw, today) === ageOf(date, today)).length === 1;
	const reading = random.pick([marker.readings.at(-1), random.pick(marker.readings)]);
	if (marker.readings.length < 2 || !isClear(reading.date)) return [];
	marker.readings.splice(marker.readings.indexOf(reading), 1);
	return ['a', 'b'].map((id) => ({ date: reading.date, id, value: random.integer(1, 900) / 10 }));
}

function therapyOf(random, name, draws, today) {
	const periods = [];
	for (let start = addDays(random.pick(draws), -random.integer(0, 40)); start <= today && periods.length < 5;) {
		const stop = addDays(start, random.integer(0, 500));
		const schedule = random.chance(0.4) ? random.pick(SCHEDULES) : undefined;
		periods.push({ start, stop: stop < today ? stop : undefined, dose: `${5 * (periods.length + 1)} mg`, schedule });
		start = addDays(stop, random.pick([1, 1, 60]));
	}
	const directions = random.chance(0.4) ? 'with food, twice a week' : undefined;
	return { name, kind: 'medication', periods, directions, unsent: periods.length > 2 && random.chance(0.3) ? 1 : 0 };
}

function truthOf({ name, ref, readings, samples }, section) {
	const results = [...readings, ...samples]
		.map((result) => ({ ...result, position: positionIn(ref, result.value) }))
		.sort((a, b) => a.date.localeCompare(b.date));
	const newest = results.filter(({ date }) => date === results.at(-1).date);
	return { name, section, ref, results, newest, flagged: newest.some(({ position }) => /above|below/.test(position)) };
}

// Gives { text, draws, markers, therapies }. A marker is { name, section, ref, results, newest,
// flagged }, with each result { date, value, position } and `newest` those of its last day.
export function generatePatient(seed, generation) {
	const random = new Random(seed);
	const profile = { sex: 'male', age: 67, today: addDays('2026-06-01', random.integer(0, 180)) };
	const draws = profile.draws = drawsBefore(random, profile.today);
	const someOf = (items, share) => [...new Set([random.pick(items), ...items.filter(() => random.chance(share))])];
	profile.categories = [...new Set(['biochemistry', 'urinalysis', ...someOf(CATEGORIES, 0.4)])].map((name) => {
		const panels = someOf(draws, random.pick([0.2, 0.6, 1])).sort();
		const twins = name === 'biochemistry' || name === 'urinalysis' ? ['Glucose'] : [];
		const names = [...new Set([...twins, ...someOf(MARKER_NAMES[name], 0.35)])].filter((one) => !one.includes('HOMA'));
		return { name, title: name, markers: names.map((one) => markerOf(random, one, someOf(panels, 0.8).sort(), generation)) };
	}).filter(({ markers }) => markers.length > 0);
	profile.samples = profile.categories.flatMap(({ name: category, markers }) => markers.flatMap((marker) => {
		marker.samples = generation === 3 && random.chance(0.12) ? repeatOne(random, marker, profile) : [];
		return marker.samples.map(({ date, id, value }) =>
			({ date, id, results: [{ name: marker.name, key: `${category}.key`, value, unit: marker.unit }] }));
	}));
	profile.supplements = generation === 2 ? [] : someOf(DRUGS, 0.5).map((name) => therapyOf(random, name, draws, profile.today));
	return {
		text: write(profile, generation).text,
		draws,
		markers: profile.categories.flatMap(({ name, markers }) => markers.map((marker) => truthOf(marker, name))),
		therapies: profile.supplements,
	};
}
