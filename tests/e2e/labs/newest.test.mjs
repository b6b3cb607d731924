// The newest app's forms that the generator does not make, and what is built on the record.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connectClient } from '../support/clients.mjs';
import { generate } from '../support/generator.mjs';
import { assertRefused, serve, setUp } from '../support/fixture.mjs';
import { section, structured } from '../support/labs.mjs';

const DRAWS = 'today: 2026-12-14, dates with relative ages: 2026-03-09 (~9 months ago), ' +
	'2026-03-16 (~9 months ago), 2026-08-17 (~4 months ago)):';
const header = (system = 'International (SI)') =>
	section('profile', `Lab data for current profile (sex: female, age: 37, unit system: ${system}, ${DRAWS}`);
const panel = (...lines) => section('panel updated:2026-08-17', '## Panel', ...lines);
const IRON = '- Iron: ~9 months ago: 30, ~4 months ago: 9 g (latest ranges: r[lab]=10 – 40 (below); o[app]=20 – 30 (below))';

async function ask(t, blocks, env) {
	const { session } = await serve(t, { profiles: { default: blocks.join('\n\n') }, env });
	return Object.assign((tool, args) => structured(session, `getbased_${tool}`, args), {
		text: (tool, args) => session.text(`getbased_${tool}`, args),
		call: (tool, args) => session.call(`getbased_${tool}`, args),
	});
}

test('where two draws fit, the age stands as written and the answer says so', async (t) => {
	for (const start of [header(), `Lab data (unit system: International (SI), ${DRAWS}`]) {
		const data = await ask(t, [start, panel(IRON)]);
		const { markers, notes, asOf } = await data('markers');
		assert.deepEqual([asOf, markers], ['2026-12-14', [{
			name: 'Iron', section: 'panel', unit: 'g', status: 'low', ageDays: 119,
			range: { label: 'lab reference', low: 10, high: 40 },
			otherRange: { label: 'optimal', low: 20, high: 30, position: 'below' },
			readings: [{ date: '~9 months ago', value: 30, position: 'in' }, { date: '2026-08-17', value: 9 }],
		}]]);
		assert.match(notes.join('\n'), /the date is not known/);
		assert.equal((await data('changes')).changes[0].from.date, '~9 months ago');
	}
});

test('a reading of unknown date is inside a window only if all its draws are', async (t) => {
	const data = await ask(t, [header(), panel(IRON)]);
	const [march] = (await data('markers', { from: '2026-03', to: '2026-03' })).markers;
	assert.deepEqual([march.status, march.otherRange.position, march.readings.length], [undefined, undefined, 1]);
	for (const [tool, args] of [['markers', { to: '2026-03-10' }], ['timeline', { to: '2026-03-10' }], ['changes', { from: '2026-03-16' }]]) {
		const { total, notes } = await data(tool, args);
		assert.deepEqual([total, /^Incomplete: 1 result was left out/.test(notes[0])], [0, true], tool);
	}
	assert.equal((await data('changes', { from: '2026-03', to: '2026-08-17T00:00:00Z' })).total, 1);
	assertRefused(await data.call('markers', { from: 'last spring' }), /a year, a month or a day/);
	assertRefused(await data.call('markers', { from: '2026-02-30' }), /a year, a month or a day/);
	assertRefused(await data.call('markers', { from: '2026', to: '2025' }), /not be later/);
});

test('a header in a note dates nothing, and an undated reading never gets a date', async (t) => {
	const data = await ask(t, [
		header(),
		section('alone updated:2027-01-01', '- A: date not recorded: 1', '- B: future-dated: 2'),
		section('userNotes', '- Aug 17, 2026: pasted', header().replace('2026-12-14', '2020-01-01')),
	]);
	const { markers, asOf } = await data('markers');
	assert.deepEqual([asOf, ...markers.map(({ readings }) => readings[0].date)], ['2026-12-14', 'date not recorded', '2027-01-01']);
});

test('two samples of a day stand beside the readings, unrated, even with no line', async (t) => {
	const data = await ask(t, [header(), section('labSampleResults', '## Samples', 'Advice.',
		'- 2026-08-17 [sample a]: Iron (iron.iron): 1 g; A; b (c) (gone.x): 3',
		'- 2026-08-17 [sample b]: Iron (iron.iron): 2 g; A; b (c) (gone.x): 4'), panel(IRON)]);
	const samples = (values, more) => values.map((value, i) => ({ date: '2026-08-17', value, status: 'unrated', sample: 'ab'[i], ...more }));
	const [iron, alone] = (await data('markers')).markers;
	assert.deepEqual([iron.status, iron.readings.length, iron.samples], ['low', 2, samples([1, 2], { position: 'below' })]);
	assert.deepEqual(alone, { name: 'A; b (c)', section: 'gone', unit: '', status: 'unrated', readings: [], ageDays: 119, samples: samples([3, 4]) });
	assert.match(await data.text('markers', { status: 'flagged' }), /1 unrated marker with no range.*: A; b \(c\) \(3 and 4\)\./);
});

test('a list in a note stays in it, and the longest name starts one', async (t) => {
	const data = await ask(t, [header(), panel('- C20: today: 1', '- C20: 4: today: 2'),
		section('markerNotes', '- C20: plan', '- dose: doubled', '- C20: 4: other', '- iron.deleted: gone')]);
	assert.deepEqual((await data('markers')).markers.map(({ notes }) => notes), [['plan\n- dose: doubled'], ['other']]);
});

test('a rounded bound settles no crossing that the app did not', async (t) => {
	const line = (name, first) => `- ${name}: ~9 months ago: ${first}, ~4 months ago: 700 (latest ranges: r[app]=193 – 690 (above))`;
	const data = await ask(t, [header(), panel(line('Near', 690), line('Clear', 600))]);
	assert.deepEqual((await data('changes')).changes.map(({ crossing }) => crossing), ['left', undefined]);
});

test('units go by name and unit, from any system', async (t) => {
	const cases = [
		['Glucose', '90.09 mg/dL', 'si', 5, 'mmol/l'],
		['Creatinine', '80 umol/L', 'us', 0.9048, 'mg/dl'],
		['Creatinine', '8 mmol/l', 'us', 8, 'mmol/l', false],
		['HbA1c', '5.7 %', 'si', 38.8, 'mmol/mol'],
		['Total T3', '1.2 ng/dl', 'si', 1.2, 'ng/dl', false],
		['My glucose', '5 mmol/l', 'us', 5, 'mmol/l', false],
		['Neutrophils %', '55 %', 'si', 0.55, ''],
		['Uric Acid', '0.3 mmol/L', 'us', 5.043, 'mg/dl'],
		['Prolactin', '212 mIU/L', 'si', 10, 'µg/l'],
		['C-peptide', '662 pmol/L', 'us', 2, 'ng/ml'],
		['TSH', '2 mIU/L', 'us', 2, 'µIU/mL'],
		['Iron', '55.85 mcg/dl', 'si', 10, 'µmol/l'],
		['TG/HDL Ratio', '2.29', 'si', 1, ''],
		['TG/HDL Ratio', '2.29', 'us', 2.29, ''],
	];
	const data = await ask(t, [header('US (conventional)'), panel(...cases.map(([name, value]) => `- ${name}: today: ${value}`))]);
	const answers = { si: await data('markers', { units: 'si' }), us: await data('markers', { units: 'us' }) };
	cases.forEach(([name, , units, ...expected], i) => {
		const { readings, unit, converted } = answers[units].markers[i];
		assert.deepEqual([readings[0].value, unit, converted], [...expected, undefined].slice(0, 3), name);
	});
	assert.equal(answers.si.markers[0].readings[0].written, 90.09);
	assert.match(answers.us.notes.join('\n'), /Converted to US.*\nNot converted.*3 markers/);
});

test('a list takes names with commas, and names what found nothing', async (t) => {
	const names = ['Ketones, urine', 'Calcitriol (1,25-(OH)₂D)', 'Urine pH', 'LDL/HDL Ratio', 'LDL', 'Albumin (Urine)', 'ALT'];
	const data = await ask(t, [header(), panel(...names.map((name) => `- ${name}: today: 1`))]);
	const found = async (query) => (await data('markers', { query })).markers.map(({ name }) => name);
	assert.deepEqual(await found('ketones, urine'), ['Ketones, urine']);
	assert.deepEqual(await found('alt,1,25-(OH)2D,, ldl, alt'), ['ALT', names[1], 'LDL', 'LDL/HDL Ratio']);
	assert.deepEqual(await found('liver'), ['ALT']);
	assert.match((await data('markers', { query: 'psa, alt, thyroid' })).notes.join('\n'), /^No marker matches "psa"\.\nNo marker matches "thyroid"\./m);
	assertRefused(await data.call('markers', { query: 'psa, thyroid' }), /No marker matches/);
});

test('every form of a supplement reaches the timeline and the overview', async (t) => {
	const data = await ask(t, [header(), panel(IRON), section('supplements', '## Supplements', 'Advice.',
		'- A (b) [medication, oral; paused] | current recorded dose as of 2026-12-14: none (paused)',
		'  dated dose history (newest first): 2027-01-10→ongoing [planned]: Iron: 36 mg | 2026-02-01→2026-04-15 [past]: 25 mg (+1 other periods stored)',
		'- Older [supplement; daily] | personal regimen: 1 g | note: private',
		'Other stored therapy records (name only): C [supplement; active; 2026-10-02→ongoing]; D [medication; ended]',
		'Mitochondrial matches:', '- Study [cell study]: text')]);
	const { events, unparsed, notes } = await data('timeline', { query: 'iron' });
	assert.deepEqual(events.map(({ date, kind, name, planned }) => [date, kind, name, planned].join(' ').trim()), [
		'2026-02-01 period A (b)', '~9 months ago reading Iron', '2026-04-15 periodEnd A (b)',
		'2026-08-17 reading Iron', '2026-10-02 start C', '2027-01-10 period A (b) true',
	]);
	const older = 'Older [supplement; daily] | personal regimen: 1 g';
	assert.deepEqual(unparsed, [older]);
	assert.match(notes.join('\n'), /^Incomplete: Supplements[^]*a gap proves nothing[^]*order, not cause/);
	assert.deepEqual((await data('overview')).supplements, [{ asWritten: older }, { name: 'C', kind: 'supplement' }]);
	assert.deepEqual((await data('chart', { query: 'iron' })).supplements.map(({ date }) => date), ['2026-02-01', '2026-04-15', '2026-10-02']);
});

test('a series is cut to fewer days, and may be a day off', async (t) => {
	const data = await ask(t, [header(), section('wearables-series-7d', '## Series', 'Steps (a): 1→2→3→4→5→—→7', 'Odd (a): 1→2',
		'', '### Manual-entry context', '2026-12-09 — note: "early', 'on"', '2026-12-13 — note: "late"')]);
	const text = await data.text('wearables_series', { days: 3 });
	assert.match(text, /^\[wearables-series-3d\]\n\nSteps \(a\): 5→—→7\nOdd \(a\): 1→2\n\n### Manual-entry context\n2026-12-13 — note: "late"\n\nFrom 2026-12-12/);
	assert.match(text, /total so far.*min 5, mean 5, max 5[^]*Odd: no summary[^]*may be a day off/);
});

test('either name of a section finds, allows and denies it', async (t) => {
	for (const generation of [1, 3]) {
		const { text } = generate(1, generation);
		for (const name of ['EMF', 'emfAssessment']) {
			assert.match(await (await ask(t, [text], { GETBASED_ALLOW_SECTIONS: name })).text('section', { section: name }), /Bedroom/);
		}
		const data = await ask(t, [text], { GETBASED_DENY_SECTIONS: generation === 1 ? 'profile,emfAssessment,changeHistory' : 'header,EMF,changeHistory' });
		assert.doesNotMatch(await data.text('lab_context'), /sex: |age: |Bedroom|Change Timeline/);
		assert.match(await data.text('section', { section: generation === 1 ? 'profile' : 'header' }), /\(unit system: .*today: /);
		assert.doesNotMatch((await data('markers')).notes[0], /^Incomplete/);
	}
});

test('an allow list keeps a score or a series that it names', async (t) => {
	const data = await ask(t, [generate(1, 3).text], { GETBASED_ALLOW_SECTIONS: 'biologyScores,wearables-series-7d' });
	assert.deepEqual((await data('overview')).sections, ['biologyScores', 'wearables-series-7d']);
});

test("a score with a category's name neither hides its markers nor outlives its sources", async (t) => {
	const data = await ask(t, [header(), section('panel', '## Score', 'Biology Score subscore: SECRET'),
		section('inflammation', '## Score', 'Biology Score subscore: SECRET'), '[index]\nAvailable sections: panel\n[/index]', panel(IRON)],
	{ GETBASED_DENY_SECTIONS: 'genetics' });
	assert.equal((await data('markers')).total, 1);
	assert.doesNotMatch(await data.text('lab_context'), /SECRET/);
});

test('scope cuts more where it cannot tell', async (t) => {
	const data = await ask(t, [header(),
		panel('- LH: today: <1 U/l (latest ranges: r[phase:Luteal range]=1 – 11 (below))', IRON),
		section('hormones updated:2026-08-17', '- FSH: today: 1'),
		section('labSampleResults', '- 2026-08-17 [sample a]: SECRET (hormones.x): <1'),
		section('markerNotes', '- Iron: mine\r- FSH: SECRET'),
		section('changeTimeline', '- Jan 1, 2026: Stress — added', '- Jan 2, 2026: New card — SECRET', '- 2.1.2026: Love Life — SECRET',
			'- Jan 3, 2026: Love Life — changed (was: "a\n- Jan 3, 2026: Stress — SECRET")', '- Jan 4, 2026: Stress — cleared'),
		section('sleepRest', 'Notes: x', '[/section:sleepRest]', 'Data mismatch: SECRET'),
	], { GETBASED_DENY_SECTIONS: 'menstrualCycle,hormones,loveLife,wearables' });
	const text = await data.text('lab_context');
	assert.doesNotMatch(text, /SECRET|Luteal|1 – 11/);
	assert.match(text, /- LH: \(withheld[^]*- Iron: mine[^]*Stress — added\n- Jan 4, 2026: Stress — cleared/);
	const blind = await ask(t, ['<genetics>SECRET</genetics>'], { GETBASED_DENY_SECTIONS: 'genetics' });
	assert.doesNotMatch(await blind.text('lab_context'), /SECRET/);
});

test('a withheld category that has no section takes its notes with it', async (t) => {
	const blocks = [header(), panel(IRON),
		section('markerNotes', '- LDL Cholesterol: CANARY', '- mine.old: CANARY', '- Iron: Shared.'),
		section('markerValueNotes', '- LDL Cholesterol on 2026-08-17: CANARY')];
	for (const env of [
		{ GETBASED_DENY_SECTIONS: 'lipids' },
		{ GETBASED_DENY_SECTIONS: 'mine' },
		{ GETBASED_ALLOW_SECTIONS: 'panel,marker*' },
	]) {
		const text = await (await ask(t, blocks, env)).text('lab_context');
		assert.doesNotMatch(text, /CANARY/);
		assert.match(text, /- Iron: Shared\./);
	}
	const sun = section('sun', '### Sun-channel × biomarker correlations', '| UVB | LDL | CANARY |');
	const denied = await ask(t, [header(), panel(IRON), sun], { GETBASED_DENY_SECTIONS: 'lipids' });
	assert.doesNotMatch(await denied.text('lab_context'), /CANARY/);
	assert.match(await (await ask(t, blocks, { GETBASED_DENY_SECTIONS: 'diet' })).text('lab_context'), /CANARY/);
});

test("a reading keeps the latest ranges beside a later one's own", async (t) => {
	const call = await ask(t, [header(), panel('- E2: ~9 months ago: 700, ~9 months ago: 300 ' +
		'[ranges: r[phase:Luteal range]=161 – 775 (in)], ~4 months ago: 640 g (latest ranges: r[app]=46 – 609 (above))')]);
	const first = { date: '2026-03-09', value: 700, position: 'above', range: { label: 'reference', low: 46, high: 609 } };
	for (const tool of ['markers', 'chart']) {
		assert.deepEqual((await call(tool, { query: 'e2', to: '2026-03' })).markers[0].readings[0], first);
	}
	assert.deepEqual((await call('changes', { to: '2026-03' })).changes[0].from, first);
	assert.match(await call.text('markers', { to: '2026-03' }), /700 \[status not given, reference 46–609\]/);
});

test('a category is found, and changes names it, where it has only samples', async (t) => {
	const call = await ask(t, [header(), panel(IRON), section('labSampleResults',
		'- 2026-08-17 [sample a]: LH (hormones.lh): 3 U/l', '- 2026-08-17 [sample b]: LH (hormones.lh): 9 U/l')]);
	for (const args of [{ section: 'Hormones' }, { query: 'hormones' }, { query: 'hormones.lh' }]) {
		assert.deepEqual((await call('markers', args)).markers.map(({ name }) => name), ['LH']);
	}
	assert.match(await call.text('changes', { query: 'lh' }), /1 marker left out.*: LH \(last measured 2026-08-17\)\./);
});

test('names are found among the words that people say around them', async (t) => {
	const lines = ['Vitamin D Total', 'TSH', 'ALT', 'Creatinine', 'Salt and Water'].map((name) => `- ${name}: ~4 months ago: 1`);
	const call = await ask(t, [header(), panel(...lines)]);
	for (const [query, names] of Object.entries({
		'my vitamin D levels': ['Vitamin D Total'],
		'How is my TSH?': ['TSH'],
		'liver and kidneys': ['ALT', 'Creatinine'],
		'tsh; alt': ['TSH', 'ALT'],
		'kidney disease': ['Creatinine'],
		'metabolic panel': ['Creatinine', 'ALT'],
		'salt and water': ['Salt and Water'],
	})) {
		assert.deepEqual((await call('markers', { query })).markers.map(({ name }) => name), names, query);
	}
	assertRefused(await call.call('markers', { query: 'my levels' }), /No marker matches/);
});

test("Total T3 under the app's wrong US label is called so", async (t) => {
	const blocks = [header('US (conventional)'), panel('- Total T3: ~4 months ago: 1.2 ng/dl', IRON)];
	const call = await ask(t, blocks);
	assert.match(await call.text('markers', { query: 't3' }), /1\.2 ng\/dl[^]*its numbers are ng\/ml/);
	assert.doesNotMatch(await call.text('markers', { query: 'iron' }), /ng\/ml/);
});

test('a supplement taken for one day, or all through a window, is shown so', async (t) => {
	const call = await ask(t, [header(), panel(IRON), section('supplements',
		'Other stored therapy records (x): Shot [medication; ended; 2026-07-01→2026-07-01] (+2 more); ' +
		'Zinc [supplement; active; 2025-01-01→ongoing]; Old [supplement; ended; 2025-01-01→2026-05-31]')]);
	const args = { query: 'iron', from: '2026-06' };
	const said = (events) => events.map(({ kind, name }) => `${kind} ${name}`);
	const [timeline, chart] = [await call('timeline', args), await call('chart', args)];
	assert.deepEqual(said(timeline.events), ['period Shot', 'periodEnd Shot', 'reading Iron']);
	assert.ok(timeline.notes.includes('Already being taken when those dates begin: Zinc.'));
	assert.deepEqual(said(chart.supplements), ['start Zinc', 'period Shot', 'periodEnd Shot']);
	assert.deepEqual(chart.periodsMissing, ['Shot']);
});

test('a list of supplements that was cut or not read is not taken for all', async (t) => {
	const overview = async (...lines) => (await ask(t, [header(), panel(IRON), section('supplements', ...lines)])).text('overview');
	const zinc = '- Zinc [supplement]: Jan 5, 2026 → ongoing';
	assert.match(await overview('Takes: warfarin'), /medication: not known[^]*may be missing/);
	assert.match(await overview(zinc, '[Supplement context truncated]'), /Zinc[^]*may be missing/);
	const whole = await overview('Mitochondrial support, said my note', zinc, '- Iron: a study');
	assert.match(whole, /Zinc, supplement/);
	assert.doesNotMatch(whole, /may be missing|a study/);
});

test('manual entries under a title of their own are no metrics, and are cut by their days', async (t) => {
	const call = await ask(t, [header(), section('wearables-series-7d', '## Wearables — manual-entry context (7d)',
		'2026-12-09 — note: "early (run): 5"', '2026-12-13 — note: "late"')]);
	assert.doesNotMatch(await call.text('wearables_series'), /no summary/);
	const text = await call.text('wearables_series', { days: 3 });
	assert.match(text, /late/);
	assert.doesNotMatch(text, /early/);
});

test('the overview of a large record is at most 4,000 bytes, and counts what it leaves out', async (t) => {
	const { text, markers } = generate(2, 3, { size: 60, draws: 30 });
	const data = await ask(t, [text]);
	const overview = await data('overview');
	assert.equal(overview.flagged.length + overview.more.flagged, markers.filter(({ status }) => /high|low/.test(status)).length);
	assert.equal(overview.draws.length + overview.more.draws, 30);
	for (const form of [JSON.stringify(overview), await data.text('overview')]) {
		assert.ok(Buffer.byteLength(form) <= 4000, form);
		assert.doesNotMatch(form, /CANARY_(genetics|loveLife|diet)/);
	}
});

test('the official client finds each structured answer true to its schema', async (t) => {
	const { sandbox } = await setUp(t, { profiles: { default: generate(3, 3).text } });
	const client = await connectClient(sandbox);
	await client.listTools();
	for (const tool of ['markers', 'changes', 'timeline', 'chart', 'overview']) {
		const { structuredContent } = await client.callTool({ name: `getbased_${tool}`, arguments: tool === 'overview' ? {} : { query: 'iron' } });
		assert.equal(structuredContent.profile, 'default');
	}
});
