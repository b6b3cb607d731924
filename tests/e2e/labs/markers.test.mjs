import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';

import { connectClient, connectSdk } from '../support/clients.mjs';
import { assertRefused, serve, setUp } from '../support/fixture.mjs';
import { labs, section, serveBlocks, structured } from '../support/labs.mjs';
import { SAMPLE } from '../support/paths.mjs';

const MARKERS = 'getbased_markers';
const names = ({ markers }) => markers.map(({ name }) => name);
const plain = (name) => `- ${name}: 2026-03-01: 1 g (status: normal)`;

test('a test that was not done is a miss, and not another that begins like it', async (t) => {
	const present = ['MCHC', 'Magnesium (serum)', 'Vitamin D3', 'Vitamin B12', 'Apo B', 'HbA1c'];
	const { session } = await serveBlocks(t, [labs(...present.map(plain))]);
	for (const query of ['mch', 'se', 'vit a', 'vitamin b1', 'apo a', 'hb']) {
		assertRefused(await session.call(MARKERS, { query }), /No marker matches/);
	}
	assert.deepEqual(names(await structured(session, MARKERS, { query: 'vit d' })), ['Vitamin D3']);
});

test('a miss names first the marker that was meant, and none for an unrelated one', async (t) => {
	const present = ['Transferrin', 'Ferritin (functional)', 'TSH', 'EPA C20:5', 'Vitamin D3'];
	const { session } = await serveBlocks(t, [labs(...present.map(plain))]);
	for (const [query, near] of Object.entries({
		ferritn: 'Ferritin (functional)',
		'serum ferritin': 'Ferritin (functional)',
		'tsh reading': 'TSH',
		tsj: 'TSH',
		'25(OH)D': 'Vitamin D3',
		psa: undefined,
		inr: undefined,
	})) {
		const text = assertRefused(await session.call(MARKERS, { query }));
		assert.equal(/Near names: "(.*?)"/.exec(text)?.[1], near, query);
	}
});

test('a key from the critical list finds its marker', async (t) => {
	const keys = { bunCreatRatio: 'BUN/Creatinine Ratio', palmiticC16: 'Palmitic Acid C16:0' };
	const { session } = await serveBlocks(t, [labs(...Object.values(keys).map(plain))]);
	for (const [key, name] of Object.entries(keys)) {
		const found = await structured(session, MARKERS, { query: `panel.${key}` });
		assert.deepEqual(names(found), [name]);
	}
});

test('words after a trend, or in its place, are kept as a note', async (t) => {
	const endings = {
		'↑ vs 0.5 on 2025-06-01': undefined,
		'→ vs 1 on Jan 15': undefined,
		'— ↑ rising over 8 months (2 readings)': undefined,
		'↑ vs 0.5 on 2025-06-01 ⚠ not fasting': ['⚠ not fasting'],
		'— ↑ rising over 8 months (2 readings) haemolysed': ['haemolysed'],
		'— retest advised': ['— retest advised'],
	};
	for (const start of [plain('A'), '- A: 2026-03-01: 1 [Luteal, ref 1–2, normal] g']) {
		const lines = Object.keys(endings).map((ending) => `${start} ${ending}`);
		const { session } = await serveBlocks(t, [labs(...lines)]);
		const { markers } = await structured(session, MARKERS);
		assert.deepEqual(
			markers.map(({ unit, notes }) => [unit, notes]),
			Object.values(endings).map((notes) => ['g', notes]),
		);
	}
});

describe('getbased_markers on the sample', () => {
	const cleanups = [];
	let session;
	const ask = (args) => structured(session, MARKERS, args);
	const only = async (query) => (await ask({ query })).markers[0];
	before(async () => ({ session } = await serve({ after: (run) => cleanups.push(run) })));
	after(() => Promise.all(cleanups.map((run) => run())));

	test('one marker is one call and under 700 bytes, complete in each form', async () => {
		const text = await session.text(MARKERS, { query: 'ferritin' });
		const { notes, ...data } = await ask({ query: 'ferritin' });
		assert.ok(Buffer.byteLength(text) < 700, text);
		assert.deepEqual(data, {
			profile: 'default',
			asOf: '2026-12-14',
			total: 1,
			unparsed: [],
			markers: [{
				name: 'Ferritin',
				section: 'iron',
				unit: 'µg/l',
				status: 'low',
				ageDays: 119,
				range: { label: 'ref', low: 30, high: 150 },
				readings: [
					{ date: '2025-11-10', value: 58, position: 'in' },
					{ date: '2026-03-16', value: 41, position: 'in' },
					{ date: '2026-08-17', value: 19 },
				],
				notes: [
					'My GP wants a retest after four months of iron.',
					'on 2026-08-17: Seven weeks after giving blood.',
				],
			}],
		});
		assert.match(notes.join('\n'), /^Note: status labels .* optimal/m);
		for (const part of [
			'Ferritin [iron]: low, ref 30–150; 2025-11-10: 58, 2026-03-16: 41, 2026-08-17: 19 µg/l',
			'Profile default, pushed 2026-12-14.',
			...notes,
			...data.markers[0].notes,
		]) {
			assert.ok(text.includes(part), part);
		}
	});

	test('every marker line is read, with each dated value, and no line of a note', async () => {
		const lines = SAMPLE.slice(SAMPLE.indexOf('[/index]'), SAMPLE.indexOf('[critical]'))
			.split('\n')
			.filter((line) => line.startsWith('- '));
		const { markers, unparsed, total } = await ask();
		assert.deepEqual([total, markers.length, unparsed], [lines.length, lines.length, []]);
		markers.forEach(({ name, readings }, i) => {
			assert.ok(lines[i].startsWith(`- ${name}: `));
			const written = [...lines[i].matchAll(/(\d{4}-\d\d-\d\d): ([-\d.e]+)/g)];
			if (name === 'Lead') written.push([null, '2026-08-17', '0.6']);
			assert.deepEqual(
				readings.map(({ date, value }) => [date, value]),
				written.map(([, date, value]) => [date, Number(value)]),
			);
		});
	});

	test("open ranges, empty units and a reading's own range are as the app wrote them", async () => {
		assert.deepEqual((await only('egfr')).range, { label: 'reference', low: 1.5 });
		assert.deepEqual((await only('lead')).range, { label: 'ref', high: 3.5 });
		assert.equal((await only('phenoage')).range, undefined);
		assert.equal((await only('chol/hdl')).unit, '');
		assert.equal((await only('iodine')).status, 'no data');
		const cortisol = await only('cortisol');
		assert.equal(cortisol.status, 'unrated');
		assert.deepEqual(cortisol.readings[0], {
			date: '2026-03-16',
			value: 385,
			status: 'normal',
			range: { label: 'Morning range', low: 133, high: 537 },
		});
	});

	test('status picks by the app’s word, and flagged is its critical list', async () => {
		const high = ['Total Cholesterol', 'LDL Cholesterol', 'ApoB'];
		const low = ['Ferritin', 'Transferrin Sat.'];
		assert.deepEqual(names(await ask({ status: 'flagged' })), [...high, ...low]);
		assert.deepEqual(names(await ask({ status: 'HIGH' })), high);
		assert.deepEqual(names(await ask({ status: 'low' })), low);
		assert.deepEqual(names(await ask({ status: 'unrated' })), [
			'Cortisol', 'PhenoAge', 'H+ (from pH)',
		]);
		assert.equal((await ask({ status: 'normal' })).total, 15);
		assert.equal((await ask({ status: 'high', query: 'ferritin' })).total, 0);
		assertRefused(await session.call(MARKERS, { status: 'bad' }), /flagged, high, low/);
	});

	test('a query may be a short name, a long one, or written any way', async () => {
		for (const [query, name] of Object.entries({
			apob: 'ApoB',
			'Apolipoprotein B': 'ApoB',
			'apo-b': 'ApoB',
			'lipids.apoB': 'ApoB',
			'vit d': 'Vitamin D',
			a1c: 'HbA1c',
			hgb: 'Hemoglobin',
			hemoglobin: 'Hemoglobin',
			'thyroid stimulating hormone': 'TSH',
			' FÉRRITÍN? ': 'Ferritin',
			cholesterol: 'Total Cholesterol',
			hdl: 'HDL Cholesterol',
			tsat: 'Transferrin Sat.',
			'water free': 'Free Water Deficit',
		})) {
			assert.equal((await only(query)).name, name, query);
		}
	});

	test('section narrows, by name or title, and tells two of one name apart', async () => {
		const units = async (args) => (await ask(args)).markers.map(({ unit }) => unit);
		assert.deepEqual(await units({ query: 'creatinine' }), ['µmol/l', 'mmol/l']);
		assert.deepEqual(await units({ query: 'creatinine', section: 'urine' }), ['mmol/l']);
		assert.equal((await ask({ section: 'Lipid Panel' })).total, 4);
		assertRefused(await session.call(MARKERS, { section: 'diet' }), /lipids, iron/);
	});

	test('a miss suggests near names', async () => {
		assertRefused(await session.call(MARKERS, { query: 'feritin' }), /names: "Ferritin"/);
		assertRefused(await session.call(MARKERS, { query: 'zzz' }), /getbased_search/, /pushed/);
		assertRefused(await session.call(MARKERS, { query: '?' }), /no letter or digit/);
	});

	test('each marker has its own age', async () => {
		assert.match(await session.text(MARKERS, { query: 'oleic' }), /last tested ~13 months ago/);
		assert.equal((await only('oleic')).ageDays, 399);
		assert.doesNotMatch(await session.text(MARKERS, { query: 'tsh' }), /13 months/);
	});
});

test('the nearest name comes first, and a short query is not found inside a word', async (t) => {
	const { session } = await serveBlocks(t, [labs(...[
		'Cobalt', 'AST/ALT Ratio', 'ALT', 'Vitamin K', 'Potassium', 'Magnesium RBC',
		'Magnesium (serum)', 'Basophils #', 'Basophils %', 'Železo',
	].map(plain))]);
	const found = async (query) => names(await structured(session, MARKERS, { query }));
	assert.deepEqual(await found('alt'), ['ALT', 'AST/ALT Ratio']);
	assert.deepEqual(await found('potassium'), ['Potassium']);
	assert.deepEqual(await found('magnesium'), ['Magnesium (serum)', 'Magnesium RBC']);
	assert.deepEqual(await found('basophils %'), ['Basophils %', 'Basophils #']);
	assert.deepEqual(await found('zelezo'), ['Železo']);
});

test('a line that cannot be read is passed on as written, whatever the status', async (t) => {
	const odd = ['- CRP: 2026-03-01: <0.3 mg/l (ref: 0–5, status: normal)', 'Sample was "lipaemic"'];
	const { session } = await serveBlocks(t, [labs(plain('Iron'), ...odd)]);
	for (const [args, unparsed] of [
		[{}, odd],
		[{ status: 'flagged' }, odd],
		[{ query: 'c-reactive protein' }, [odd[0]]],
		[{ query: 'iron' }, []],
	]) {
		assert.deepEqual((await structured(session, MARKERS, args)).unparsed, unparsed);
		const text = await session.text(MARKERS, args);
		assert.deepEqual(odd.filter((line) => text.includes(line)), unparsed);
	}
});

test('a note goes to its own marker, whole, and cannot pass for a result', async (t) => {
	const gut = Array.from({ length: 12 }, (_, i) => `Gut: ${i}`);
	const { session } = await serveBlocks(t, [
		labs(...['Cortisol', 'Cortisol on waking', ...gut].map(plain)),
		section('markerNotes', '- Cortisol on waking: early', '- Cortisol: plan', '- rest\r',
			'Iron [panel]: high', ...gut.map((name) => `- ${name}: on ${name}`)),
	]);
	assert.deepEqual((await structured(session, MARKERS)).markers.map(({ notes }) => notes), [
		['plan\n- rest\r\nIron [panel]: high'],
		['early'],
		...gut.map((name) => [`on ${name}`]),
	]);
	assert.doesNotMatch(await session.text(MARKERS), /^Iron/m);
});

test('a profile with no labs has no markers and no changes', async (t) => {
	const { session } = await serveBlocks(t, [section('diet', plain('Iron'))]);
	assert.deepEqual((await structured(session, MARKERS)).markers, []);
	assert.deepEqual((await structured(session, 'getbased_changes')).changes, []);
});

test('every answer names its profile and push, and says when that is old', async (t) => {
	const blocks = [labs(plain('Iron')), section('wearables-series-7d', 'Steps (a): 1→1→1→1→1→1→1')];
	const { session } = await serveBlocks(t, blocks, { today: '2020-01-31' });
	const old = /days ago \(over 30\)/;
	for (const [name, args] of Object.entries({
		markers: {}, changes: {}, search: { query: 'iron' }, wearables_series: {}, section: {},
	})) {
		const text = await session.text(`getbased_${name}`, args);
		assert.match(text, /Profile default, pushed 2020-01-31/);
		assert.match(text, old);
	}
	for (const name of [MARKERS, 'getbased_changes']) {
		const { asOf, notes } = await structured(session, name);
		assert.equal(asOf, '2020-01-31');
		assert.match(notes.join('\n'), old);
	}
});

for (const connect of [connectClient, connectSdk]) {
	test(`${connect.name} finds the structured forms true to their schemas`, async (t) => {
		const client = await connect((await setUp(t)).sandbox);
		const { tools } = await client.listTools();
		for (const [name, total] of [[MARKERS, 24], ['getbased_changes', 13]]) {
			assert.equal(tools.find((tool) => tool.name === name).outputSchema.type, 'object');
			assert.equal((await client.callTool({ name, arguments: {} })).structuredContent.total, total);
		}
	});
}
