// Small records on which an answer could mislead: by a name, a range, a dose or what it leaves out.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { contextOf, labs, section, structured } from '../support/labs.mjs';
import { MARKER_NAMES } from '../support/marker-names.mjs';
import { textOf } from '../support/session.mjs';

const HEADER = section('profile', 'Lab data for current profile (sex: female, age: 37, unit system: International (SI), today: 2026-12-14, ' +
	'dates with relative ages: 2025-11-10 (~13 months ago), 2026-03-16 (~9 months ago), 2026-08-17 (~4 months ago)):');
const category = (name, ...lines) => section(`${name} updated:2026-08-17`, `## ${name}`, ...lines);
const line = (name, value, ranges) => `- ${name}: ~4 months ago: ${value} g${ranges ? ` (latest ranges: ${ranges})` : ''}`;
const samples = (name, ...values) =>
	section('labSampleResults', ...values.map((value, i) => `- 2026-08-17 [sample s${i}]: ${name} (panel.key): ${value} g`));
const names = ({ markers }) => markers.map(({ name }) => name);

async function open(t, blocks, env) {
	const { session } = await serve(t, { profiles: { default: [blocks].flat().join('\n\n') }, env });
	return {
		data: (tool, args) => structured(session, `getbased_${tool}`, args),
		text: async (tool, args) => textOf(await session.call(`getbased_${tool}`, args)),
		call: (tool, args) => session.call(`getbased_${tool}`, args),
	};
}

const EVERY_MARKER = [HEADER, ...Object.entries(MARKER_NAMES).map(([name, list]) => category(name, ...list.map((one) => line(one, 1))))];

test("each of the app's names finds its own marker first, and so does the abbreviation in its brackets", async (t) => {
	const { data } = await open(t, EVERY_MARKER);
	const first = async (query) => names(await data('markers', { query, limit: 1 }))[0];
	for (const name of new Set(Object.values(MARKER_NAMES).flat())) {
		const inside = / \((.*)\)/.exec(name)?.[1];
		assert.equal(await first(name), name);
		if (inside && !['Urine', 'RBC', 'serum'].includes(inside)) assert.equal((await first(inside)).replace(/%$/, '#'), name.replace(/%$/, '#'), inside);
	}
});

test("a topic knows the app's names, and a word that is a marker too gives that first", async (t) => {
	const { data } = await open(t, EVERY_MARKER);
	for (const [query, ...expected] of [
		['iron', 'Iron', 'Ferritin', 'Soluble Transferrin Receptor'],
		['clotting', 'INR', 'Activated Partial Thromboplastin Time (aPTT)'],
		['thyroid', 'TSH', 'TSH Receptor Antibodies (TRAb)', 'Free T3/Free T4 Ratio'],
		['immune system', 'WBC', 'CD4 T Cells (CD3+CD4+) #', 'CD4/CD8 Ratio'],
		['bones', 'T-score Spine', 'T-score Femur Neck', 'Beta-CTX', 'Parathyroid Hormone (PTH)'],
		['microalbumin', 'Urine Albumin/Creatinine Ratio', 'Albumin (Urine)'],
		['uacr', 'Urine Albumin/Creatinine Ratio'],
		['TgAb', 'Thyroglobulin antibodies'],
		['bnp', 'BNP', 'NT-proBNP'],
		['vitamin d ferritin', 'Vitamin D Total', 'Ferritin'],
		['liver/kidney', 'ALT', 'Creatinine'],
	]) {
		const found = names(await data('markers', { query }));
		assert.deepEqual([found[0], ...expected.slice(1).filter((name) => found.includes(name))], expected, query);
	}
	assert.ok(!names(await data('markers', { query: 'glucose' })).includes('HbA1c'));
});

test('a topic says which of its usual tests the record lacks, and a past date that a later result is flagged', async (t) => {
	const { text } = await open(t, [HEADER, category('panel', line('Albumin', 40), line('SGOT', 1), line('Bilirubin Total', 1), line('Iron (Urine)', 1),
		'- Ferritin: ~9 months ago: 40, ~4 months ago: 9 g (latest ranges: r[app]=30 – 90 (below))')]);
	assert.match(await text('markers', { query: 'liver, iron' }), /not found in the record: ALT, ALP, Iron\./);
	assert.match(await text('markers', { query: 'ferritin', to: '2026-03' }), /flagged at a later result: Ferritin\./);
});

test('"none" never covers a marker with no range', async (t) => {
	const { data, text } = await open(t, [HEADER, category('panel', line('Zinc', 5, 'r[app]=1 – 9 (in)'), line('Lead', 48),
		line('Insulin', 90, 'r[app-context:Requires fasting sample]=Not set (unrated)'))]);
	assert.match(await text('overview'), /Flagged: 0 of the 1 with a range\nUnrated.*: Lead 48 g, Insulin 90 g/);
	assert.deepEqual((await data('overview')).unrated.map(({ name }) => name), ['Lead', 'Insulin']);
	const { unratedCount, notes } = await data('markers', { status: 'flagged' });
	assert.deepEqual([unratedCount, notes[notes.length - 1]], [2, '2 unrated markers with no range to judge by: Lead (48 g), Insulin (90 g).']);
});

test('an earlier reading gets no position where a rounded bound leaves doubt, and is counted', async (t) => {
	const earlier = (name, value) => `- ${name}: ~9 months ago: ${value}, ~4 months ago: 3 g (latest ranges: r[app]=1.20 – 5.10 (in))`;
	const { data } = await open(t, [HEADER, category('panel', earlier('Near', 5.103), earlier('Clear', 5.11))]);
	const flagged = await data('markers', { status: 'flagged', to: '2026-03' });
	assert.deepEqual([names(flagged), flagged.markers[0].position, flagged.markers[0].status, flagged.unratedCount], [['Clear'], 'above', undefined, 1]);
	assert.match(flagged.notes.join('\n'), /too near a rounded bound.*: Near \(5\.103 g\)/);
});

test("samples speak for a marker, but are not held against another day's phase", async (t) => {
	const old = (ranges) => category('panel', `- K: ~9 months ago: 9 g (latest ranges: ${ranges})`);
	const mended = await open(t, [HEADER, samples('K', 3, 4), old('r[app]=1 – 5 (above)')]);
	assert.match(await mended.text('markers', { status: 'flagged' }), /^0 flagged[^]*older than its newest samples: K\./);
	const split = await open(t, [HEADER, samples('K', 0.5, 7), old('r[app]=1 – 5 (above)')]);
	for (const status of ['low', 'high']) assert.deepEqual(names(await split.data('markers', { status })), ['K']);
	for (const [tool, args] of [['section', { section: 'panel' }], ['search', { query: 'k' }]]) {
		assert.match(await split.text(tool, args), /K has newer results than its line shows.*0\.5 g.*7 g/);
	}
	const phased = await open(t, [HEADER, samples('K', 30, 40), old('r[phase:Luteal range]=1 – 10 (in)')]);
	const [marker] = (await phased.data('markers')).markers;
	assert.deepEqual([marker.status, marker.position, marker.range], ['unrated', undefined, undefined]);
	assert.match(await phased.text('markers', { status: 'flagged' }), /1 unrated marker.*K \(30 and 40 g\)/);
});

test('of many flags, the overview gives the recent and the furthest outside, and names the rest', async (t) => {
	const mild = Array.from({ length: 44 }, (_, i) => line(`Marker ${i}`, 21, 'r[app]=10 – 20 (above)'));
	const { data, text } = await open(t, [HEADER, category('panel', '- Old: ~13 months ago: 900 g (latest ranges: r[app]=10 – 20 (above))',
		...mild, line('Hemoglobin', 101, 'r[app]=135 – 175 (below)'))]);
	const overview = await data('overview');
	assert.equal(overview.flagged[0].name, 'Hemoglobin');
	assert.equal(overview.flagged.length + overview.moreNames.flagged.length, 46);
	for (const form of [JSON.stringify(overview), await text('overview')]) assert.ok(Buffer.byteLength(form) <= 4000);
});

test('an optimal range is called so where the oldest app says only "ref"', async (t) => {
	const { data, text } = await open(t, contextOf(['Note: status labels below use optimal ranges.', labs('- TSH: 2026-03-01: 3.8 mU/l (ref: 1–2.5, status: high)')]));
	assert.match(await text('overview'), /TSH: high, 3\.8 mU\/l, 2026-03-01, optimal 1–2\.5/);
	assert.equal((await data('overview')).flagged[0].rangeLabel, 'optimal');
	assert.equal((await data('markers')).markers[0].range.label, 'optimal');
});

test('circumstances go with the readings that they bear on, as far as scope allows', async (t) => {
	const blocks = [HEADER, section('labCollectionContext', '- 2026-08-17: collection time 13:00; not fasting; cycle day 21; luteal phase (recorded)'),
		category('panel', ...['Glucose', 'Progesterone', 'Cortisol', 'Sodium'].map((name) => line(name, 1)))];
	const circumstances = async (env) => (await (await open(t, blocks, env)).data('markers')).markers
		.map(({ readings: [{ fasting, cycleDay, time }] }) => [fasting, cycleDay, time].filter((part) => part !== undefined));
	assert.deepEqual(await circumstances(), [[false], [21], ['13:00'], []]);
	assert.deepEqual(await circumstances({ GETBASED_DENY_SECTIONS: 'menstrualCycle' }), [[false], [], ['13:00'], []]);
	assert.deepEqual(await circumstances({ GETBASED_DENY_SECTIONS: 'labCollectionContext' }), [[], [], [], []]);
});

test('converted numbers are rounded in the text and whole in the data, and a fraction has its percent', async (t) => {
	const { data, text } = await open(t, [HEADER, category('panel', '- LDL Cholesterol: ~4 months ago: 3.7 mmol/l (latest ranges: r[app]=1.20 – 3 (above))',
		'- Neutrophils %: ~4 months ago: 0.14 (latest ranges: r[app]=0.450 – 0.700 (below))')]);
	assert.match(await text('markers', { units: 'us' }), /reference 46\.4–116; 2026-08-17: 143 mg\/dl[^]*45–70; 2026-08-17: 14 %/);
	assert.equal((await data('markers', { units: 'us' })).markers[0].readings[0].value, 143.079);
	for (const tool of ['markers', 'overview', 'timeline']) assert.match(await text(tool), /0\.14 \(14 %\)/, tool);
});

test('directions stand in for a dose that is not recorded, and a search keeps a dose with its schedule', async (t) => {
	const { data, text } = await open(t, [HEADER, category('panel', line('A', 1)), section('supplements',
		'- Warfarin [medication; active] | current recorded dose as of 2026-12-14: dose not recorded (2026-01-01→ongoing)',
		'  dated dose history (newest first): 2026-01-01→ongoing [current]: dose not recorded',
		'  undated directions/current schedule (not historical dose): 5 mg on odd days',
		'- Methotrexate [medication; active] | current recorded dose as of 2026-12-14: 15 mg (2026-01-01→ongoing)',
		'  dated dose history (newest first): 2026-01-01→ongoing [current]: 15 mg; schedule: selected-days | Mon',
		'- Insulin [medication; active] | current recorded dose as of 2026-12-14: undated reported regimen: 10 U; dated dose not recorded')]);
	for (const tool of ['overview', 'timeline']) assert.match(await text(tool), /Warfarin.*: directions: 5 mg on odd days\n.*15 mg.*selected-days \| Mon/, tool);
	assert.match(await text('search', { query: 'methotrexate' }), /15 mg[^]*selected-days/);
	assert.match(await text('timeline'), /Taken now, with no dates recorded: Insulin \(undated reported regimen: 10 U/);
	assert.deepEqual((await data('timeline', { query: 'a, insulin' })).events[0].doses, [{ name: 'Insulin' }]);
});

test('a limit gives the same words whether or not something is behind it', async (t) => {
	const shared = [HEADER, category('panel', line('Zinc', 5, 'r[app]=1 – 9 (in)'))];
	const hidden = [category('tumorMarkers', line('PSA', 9, 'r[app]=0 – 4 (above)')), section('diagnoses', '- Cancer (major)'),
		section('supplements', '- Bicalutamide [medication]: Jan 5, 2026 → ongoing'), section('wearables-series-7d', 'Steps (a): 1→2→3→4→5→6→7')];
	for (const env of [{ GETBASED_DENY_SECTIONS: 'tumorMarkers,diagnoses,supplements,wearables' }, { GETBASED_ALLOW_SECTIONS: 'panel' }]) {
		const [without, behind] = [await open(t, shared, env), await open(t, [...shared, ...hidden], env)];
		for (const [tool, args] of [['overview'], ['markers'], ['markers', { query: 'psa, bicalutamide' }], ['markers', { section: 'cancer' }], ['timeline'],
			['changes'], ['wearables_series'], ['search', { query: 'cancer' }], ...['tumorMarkers', 'tumor m', 'conditions'].map((name) => ['section', { section: name }])]) {
			assert.deepEqual(await behind.call(tool, args), await without.call(tool, args), tool);
		}
		const overview = await behind.data('overview');
		assert.deepEqual([overview.withheld, overview.supplements, overview.diagnoses], [['diagnoses', 'supplements'], undefined, undefined]);
		assert.match(await behind.text('overview'), /medication: withheld/);
	}
});

test('a limit does not lower the count of flagged markers, and keeps a repeated test and those furthest outside', async (t) => {
	const high = (name, value) => line(name, value, 'r[app]=1 – 2 (above)');
	const { data, text } = await open(t, [HEADER, samples('Potassium', 6.4, 6.2), category('panel', high('Near', 2.5), high('Far', 30), high('Middle', 9),
		'- Potassium: ~9 months ago: 5 g (latest ranges: r[app]=3.50 – 5.10 (in))')]);
	assert.match(await text('markers', { status: 'flagged', limit: 2 }), /^2 of 4 flagged markers among the 4 /);
	const limited = await data('markers', { status: 'high', limit: 2 });
	assert.deepEqual([limited.total, names(limited)], [2, ['Potassium', 'Far']]);
	assert.deepEqual((await data('overview')).flagged.map(({ name }) => name), ['Potassium', 'Far', 'Middle', 'Near']);
});

test('a ranking fits 4,000 bytes as text and as data', async (t) => {
	const rising = (_, i) => `- Marker ${i}: 2025-01-01: 1, 2025-06-01: 2, 2026-01-01: 3, 2026-03-01: 9.9 g (ref: 1–10, status: normal)`;
	const { call } = await open(t, contextOf([labs(...Array.from({ length: 60 }, rising))]));
	for (const [tool, args] of [['markers', { status: 'borderline' }], ['markers', { order: 'oldest' }], ['changes', { steady: true }]]) {
		const result = await call(tool, args);
		for (const form of [textOf(result), JSON.stringify(result.structuredContent)]) assert.ok(Buffer.byteLength(form) <= 4000, form);
		assert.match(textOf(result), new RegExp(`\\n${60 - result.structuredContent.total} markers left out by the limit`));
	}
});

test('a result is not passed off as the newest when same-day samples are withheld', async (t) => {
	const panel = category('panel', line('Zinc', 5, 'r[app]=1 – 9 (in)'), '- Potassium: ~9 months ago: 5 g (latest ranges: r[app]=3.50 – 5.10 (in))');
	for (const env of [{ GETBASED_ALLOW_SECTIONS: 'panel' }, { GETBASED_DENY_SECTIONS: 'labSampleResults' }]) {
		const [behind, without] = [await open(t, [HEADER, samples('Potassium', 6.4, 6.2), panel], env), await open(t, [HEADER, panel], env)];
		for (const [tool, args] of [['markers', { query: 'potassium' }], ['overview'], ['chart', { summary: true }]]) {
			assert.match(await behind.text(tool, args), /^Incomplete: .*labSampleResults.*a newer result may exist/);
			assert.deepEqual(await behind.call(tool, args), await without.call(tool, args));
		}
		assert.doesNotMatch(await behind.text('markers', { query: 'zinc' }), /newer result/);
	}
});

test('the overview dates an old unrated value, and a dose that is planned to change does not seem to stop', async (t) => {
	const { data, text } = await open(t, [HEADER, category('panel', '- Lead: ~13 months ago: 48 g'), section('supplements',
		'- Methotrexate [medication; active] | current recorded dose as of 2026-12-14: 10 mg (2026-01-01→2026-12-31)',
		'  dated dose history (newest first): 2027-01-01→ongoing [planned]: 15 mg; schedule: weekdays Mon | 2026-01-01→2026-12-31 [current]: 10 mg; schedule: weekdays Fri')]);
	assert.match(await text('overview'), /Lead 48 g on 2025-11-10[^]*weekdays Fri; planned from 2027-01-01: 15 mg; schedule: weekdays Mon\n/);
	const { unrated, supplements } = await data('overview');
	assert.deepEqual([unrated[0].date, supplements[0].planned], ['2025-11-10', { from: '2027-01-01', dose: '15 mg', schedule: 'weekdays Mon' }]);
});

test('a miss says where to look', async (t) => {
	const { call, text } = await open(t, [HEADER, category('cardiac', line('NT-proBNP', 1)), section('genetics', 'APOE'), section('userNotes', '- Jan 5, 2026: Pregnant!'),
		section('biometrics', 'Blood Pressure (latest recorded 2026-08-17): 114/72 mmHg'), section('wearables', 'Resting HR: 58 bpm latest'),
		section('supplements', '- Lithium [medication]: Jan 5, 2026 → ongoing'), section('wearables-series-7d', 'BP (syst) mmHg (a): 1→2→3→4→5→6→7')]);
	assertRefused(await call('markers', { query: 'blood pressure' }), /daily series: "BP \(syst\)"/);
	assertRefused(await call('markers', { query: 'lithium' }), /medication: "Lithium" \(getbased_timeline\)/);
	assertRefused(await call('markers', { query: 'pregnancy' }), /mentioned in "userNotes"/);
	assertRefused(await call('section', { section: 'bnp' }), /Markers that match: "NT-proBNP"/);
	assertRefused(await call('wearables_series', { metric: 'dna' }), /section "genetics"/);
	assertRefused(await call('wearables_series', { metric: 'heart rate' }), /section "wearables"/);
	assertRefused(await call('timeline', { query: 'lithium monitoring' }), /Try "lithium" alone.*medication: "Lithium"/);
	assertRefused(await call('markers', { query: 'cardiac workup' }), /Try "cardiac" alone. Markers that match: "NT-proBNP"/);
	assert.match(await text('search', { query: 'blood pressure' }), /114\/72[^]*daily series: "BP \(syst\)"/);
	assert.match(await text('search', { query: 'bnp' }), /^1 line.*\n\[cardiac\] - NT-proBNP/);
	assert.match(await text('search', { query: 'pregnancy' }), /Pregnant!/);
	assert.match(await text('search', { query: 'dna' }), /^No line matches.*section "genetics"/);
});

test('the overview of an old push says that newer entries may be missing', async (t) => {
	const blocks = [labs('- A: 2026-03-01: 1 g (status: low)')];
	assert.match(await (await open(t, contextOf(blocks, '2020-01-31'))).text('overview'), /newer entries may be missing[^]*Sync/);
	assert.doesNotMatch(await (await open(t, contextOf(blocks))).text('overview'), /may be missing|Sync/);
});
