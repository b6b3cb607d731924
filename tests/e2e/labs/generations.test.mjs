// Generated profiles in the app's three generations, held against the truth that they came from.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { serve } from '../support/fixture.mjs';
import { CARDS, CATEGORIES, generate } from '../support/generator.mjs';
import { structured } from '../support/labs.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';

const env = { GETBASED_PAGE_BYTES: '4000000' };
const SEEDS = 40;

const boundsOf = (range) => (range?.low ?? range?.high) === undefined ? undefined : [range.low, range.high];

const seen = ({ name, section, unit, status, range, otherRange, readings }) => ({
	name, section, unit, status,
	bounds: boundsOf(range),
	other: otherRange && [otherRange.low, otherRange.high, otherRange.position],
	readings: readings.map(({ date, value, status: own }) => [date, value, own]),
});

const expected = ({ name, section, unit, status, bounds, other, readings }) => ({
	name, section, unit, status, other, readings,
	bounds: bounds?.some((bound) => bound !== undefined) ? bounds : undefined,
});

for (const generation of [1, 2, 3]) {
	test(`generation ${generation}: no wrong value, date, unit, range or status`, async (t) => {
		const { session, relay } = await serve(t, { env });
		let ages = 0;
		for (let seed = 1; seed <= SEEDS; seed++) {
			const { text, markers } = generate(seed, generation);
			await relay.push('default', text);
			const answer = await structured(session, 'getbased_markers');
			assert.deepEqual(answer.unparsed, [], `seed ${seed}`);
			assert.doesNotMatch(answer.notes[0] ?? '', /^Incomplete/, `seed ${seed}`);
			const lines = answer.markers.filter(({ readings }) => readings.length > 0);
			assert.deepEqual(lines.map(seen), markers.map(expected), `seed ${seed}`);

			const flagged = await structured(session, 'getbased_markers', { status: 'flagged' });
			assert.equal(flagged.total, markers.filter(({ status }) => /high|low/.test(status)).length);
			for (const change of (await structured(session, 'getbased_changes')).changes) {
				const { readings } = markers.find((m) => m.name === change.name && m.section === change.section);
				const at = readings.findLastIndex(([date, value]) => date === change.to.date && value === change.to.value);
				assert.deepEqual([change.from.date, change.from.value], readings[at - 1].slice(0, 2), `seed ${seed}`);
			}
			ages += markers.flatMap(({ readings }) => readings).filter(([date]) => date.endsWith('ago')).length;
		}
		assert.equal(ages > 0, generation === 3);
	});
}

const SECTIONS = [...CATEGORIES, ...Object.keys(CARDS), 'calculatedRatios', 'fattyAcids', 'genetics',
	'biometrics', 'nutrition', 'wearables', 'sun', 'labCollectionContext', 'labSampleResults',
	'biologyScores', 'biologicalCoherence', 'emfAssessment', 'wearables-series-7d', 'userNotes',
	'markerNotes', 'markerValueNotes', 'supplements', 'changeTimeline'];
const GO_WHOLE = ['biologyScores', 'biologicalCoherence', 'wearables-series-7d'];

const canariesIn = (text) => [...new Set(text.match(/CANARY_\w+?_END/g))].sort();
const tellsOf = (word, name) => word.slice(7, -4).split('_AND_').includes(name.replaceAll('-', '_'));

for (const generation of [1, 2, 3]) {
	for (const list of ['DENY', 'ALLOW']) {
		test(`generation ${generation}: a section withheld by the ${list} list takes its repeats, and no more`, async (t) => {
			const { text } = generate(generation, generation);
			const { session, sandbox } = await serve(t, { env, profiles: { default: text } });
			for (const name of SECTIONS) {
				// An allow list that names one of these keeps it, which has a test of its own.
				const others = SECTIONS.filter((other) => other !== name && !GO_WHOLE.includes(other));
				const gone = list === 'DENY' ? [name] : [name, ...GO_WHOLE];
				sandbox.write(ENV_FILE, envFileText({ [`GETBASED_${list}_SECTIONS`]: list === 'DENY' ? name : others.join() }));
				const shown = await session.text('getbased_lab_context');
				// A line of a list in a note could start a note on a withheld marker, which needs no
				// section: the allow list leaves off categories that this profile does not have.
				// What is made of every category goes too, or it would tell whether one is left off.
				const unsure = (word) => (tellsOf(word, 'markerNotes') || (tellsOf(word, 'sun') && tellsOf(word, 'my_tests'))) &&
					(list === 'ALLOW' || [...CATEGORIES, 'calculatedRatios', 'fattyAcids'].includes(name));
				assert.deepEqual(
					canariesIn(shown),
					canariesIn(text).filter((word) => !gone.some((one) => tellsOf(word, one)) && !unsure(word)),
					name,
				);
				assert.equal(/luteal|follicular|cycle day|161|775/i.test(shown.match(/^- Estradiol.*|^- .*fasting.*/gm)?.join().replace(/: [\d.]+/g, '')),
					name !== 'menstrualCycle' && !(generation === 1 && name === 'hormones'), name);
			}
		});
	}
}
