// What is withheld cannot be worked out from what stays, and no answer tells whether it exists.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { write } from '../support/app.mjs';
import { serve } from '../support/fixture.mjs';
import { canary } from '../support/generator.mjs';
import { TODAY } from '../support/labs.mjs';
import { Random } from '../support/random.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';

const DRAWS = ['2025-03-04', '2025-09-09', '2026-02-10', '2026-08-17'];
const HOMES = {
	lipids: ['Triglycerides', 'HDL Cholesterol', 'LDL Cholesterol'],
	biochemistry: ['AST', 'ALT', 'Glucose', 'Bicarbonate (Total CO₂)'],
	electrolytes: ['Sodium', 'Chloride'],
	hematology: ['Platelets', 'Hemoglobin'],
	lymphocyteSubsets: ['CD4 T Cells (CD3+CD4+) #', 'CD8 T Cells (CD3+CD8+) #'],
	diabetes: ['Fasting Insulin'],
	vitamins: ['Vitamin D Total'],
	iron: ['Ferritin'],
};
const COMPUTED = {
	'TG/HDL Ratio': ['Triglycerides', 'HDL Cholesterol'],
	'LDL/HDL Ratio': ['LDL Cholesterol', 'HDL Cholesterol'],
	'FIB-4 Index': ['AST', 'ALT', 'Platelets'],
	'CD4/CD8 Ratio': HOMES.lymphocyteSubsets,
	'HOMA-IR (calc)': ['Glucose', 'Fasting Insulin'],
	'Anion Gap': ['Sodium', 'Chloride', 'Bicarbonate (Total CO₂)'],
};
const INPUTS = Object.values(HOMES).flat();
const keyOf = (name) => name.replace(/\W/g, '').toLowerCase();
const canaryOf = (...names) => canary(...names.map(keyOf));

const markerOf = (name, { unit = canaryOf(name), value = 5, ...more } = {}) => ({
	name, unit, key: keyOf(name), ref: { role: 'r', source: 'app', low: 1, high: 9 },
	readings: DRAWS.map((date, i) => ({ date, value: value + i })), ...more,
});

// The app's text for these inputs, as `{ name: category }`. It computes from whichever it has.
function textOf(places, generation, { renamed = {}, secret, sections, ...more } = {}) {
	const has = (name) => name in places;
	const categories = [...new Set(Object.values(places))].map((category) => ({
		name: category, title: category,
		markers: Object.keys(places).filter((name) => places[name] === category)
			.map((name) => markerOf(renamed[name] ?? name, { unit: canaryOf(name), ...(category === 'private' && secret) })),
	}));
	const ratios = Object.entries(COMPUTED).filter(([, inputs]) => inputs.every(has))
		.map(([name, inputs]) => markerOf(name, { unit: canaryOf(...inputs) }));
	const anchor = [has('Vitamin D Total') && `25-OH-D ${canaryOf('Vitamin D Total')}`, '7d sleep score 72'].filter(Boolean);
	return write({
		sex: 'female', age: 44, today: TODAY, draws: DRAWS, samples: [], notes: [], supplements: [], edits: [],
		categories: [...categories, ...ratios.length > 0 ? [{ name: 'calculatedRatios', title: 'Ratios', markers: ratios }] : []],
		sections: {
			sun: ['## Sun', 'Outdoors daily.', '', '### Calibration anchor (model)', `- ${anchor.join(' · ')}`],
			menstrualCycle: ['## Cycle', 'PERIMENOPAUSE ALERT: A pattern was seen (age 44): longer cycles.',
				...has('Ferritin') ? ['', 'IRON/FLOW ALERTS:', `- Ferritin is ${canaryOf('Ferritin')}`] : []],
			...sections,
		},
		...more,
	}, generation).text;
}

const AT_HOME = Object.fromEntries(Object.entries(HOMES).flatMap(([category, names]) => names.map((name) => [name, category])));
const canariesIn = (text) => [...new Set(text.match(/CANARY_\w+?_END/g))].sort();
const without = (places, names) => Object.fromEntries(Object.entries(places).filter(([name]) => !names.includes(name)));

for (const generation of [1, 2, 3]) {
	test(`generation ${generation}: a moved marker takes its repeats with it, and no others`, async (t) => {
		const { session, relay } = await serve(t, { env: { GETBASED_DENY_SECTIONS: 'private' } });
		for (const moved of INPUTS) {
			for (const renamed of moved === 'Ferritin' || moved === 'Hemoglobin' ? [{}] : [{}, { [moved]: moved === 'Vitamin D Total' ? 'My vit. D' : 'Mine' }]) {
				const text = textOf({ ...AT_HOME, [moved]: 'private' }, generation, { renamed });
				const gone = [moved, ...moved === 'Hemoglobin' ? ['Ferritin is'] : []];
				await relay.push('default', text);
				const shown = await session.text('getbased_lab_context');
				assert.deepEqual(canariesIn(shown), canariesIn(text).filter((word) => !word.slice(7, -4).split('_AND_').includes(keyOf(moved))), moved);
				assert.deepEqual(gone.filter((part) => shown.includes(`- ${part}:`) || shown.includes(`- ${part} CANARY`)), []);
			}
		}
	});
}

test('the age goes from an alert when the profile is denied', async (t) => {
	const profiles = { default: textOf(AT_HOME, 3) };
	const { session } = await serve(t, { profiles, env: { GETBASED_DENY_SECTIONS: 'profile' } });
	const shown = await session.text('getbased_lab_context');
	assert.match(shown, /^PERIMENOPAUSE ALERT: A pattern was seen: longer cycles\.$/m);
	assert.doesNotMatch(shown, /age:? 44/);
});

const QUESTIONS = [
	['lab_context'], ['overview'], ['list_profiles'], ['section'], ['markers'], ['changes'], ['timeline'], ['wearables_series'],
	['markers', { status: 'flagged' }], ['markers', { status: 'borderline' }], ['markers', { order: 'oldest' }],
	['changes', { steady: true }],
	...['private', 'genetics', 'dna', 'medications', 'markerNotes', 'labSampleResults', 'critical', 'calculatedRatios', 'ratios']
		.flatMap((section) => [['section', { section }], ['markers', { section }]]),
	...['cd4', 'vitamin d', 'ferritin', 'liver', 'psa', 'private', 'warfarin']
		.flatMap((query) => ['markers', 'search', 'timeline', 'chart'].map((tool) => [tool, { query }])),
];

async function answersTo(session) {
	const answers = [];
	for (const [tool, args] of QUESTIONS) {
		const result = await session.call(`getbased_${tool}`, args);
		answers.push([tool, args, JSON.stringify(result).replace(/Updated: [^\\]+/, '')]);
	}
	return answers;
}

const SHARED = [...Object.keys(HOMES), 'calculatedRatios', 'sun', 'menstrualCycle', 'markerNotes', 'markerValueNotes', 'labSampleResults', 'changeTimeline'];
const LIMITS = [
	{ GETBASED_DENY_SECTIONS: 'private,genetics,supplements,loveLife' },
	{ GETBASED_ALLOW_SECTIONS: SHARED.join() },
];

for (const generation of [1, 2, 3]) {
	test(`generation ${generation}: records that differ only in what is withheld get the same answers`, async (t) => {
		const { session, sandbox, relay } = await serve(t);
		const random = new Random(generation);
		for (const limit of LIMITS) {
			const moved = ['Vitamin D Total', 'Ferritin', ...INPUTS.filter((name) => name !== 'Hemoglobin' && random.chance(0.3))];
			const shared = without(AT_HOME, moved);
			const hidden = Object.fromEntries([...moved, 'PSA'].map((name) => [name, 'private']));
			const full = textOf({ ...shared, ...hidden }, generation, {
				secret: { value: 40, note: 'Worrying' },
				samples: ['a', 'b'].map((id) => ({ date: DRAWS[0], id, results: [{ name: 'PSA', key: 'private.psa', value: 9, unit: 'g' }] })),
				supplements: [{ name: 'Warfarin', kind: 'medication', periods: [{ start: DRAWS[0], dose: '5 mg' }] }],
				edits: [[DRAWS[1], 'Love Life', 'added']],
				sections: { genetics: ['APOE ε4/ε4'], loveLife: ['## Love Life', 'Single'] },
			});
			sandbox.write(ENV_FILE, envFileText(limit));
			await relay.push('default', full);
			const first = await answersTo(session);
			await relay.push('default', textOf(shared, generation));
			const second = await answersTo(session);
			first.forEach((answer, i) => assert.deepEqual(answer, second[i]));
		}
	});
}
