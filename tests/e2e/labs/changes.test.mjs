import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { labs, serveBlocks, structured } from '../support/labs.mjs';

const CHANGES = 'getbased_changes';
const pair = (name, from, to, rating) =>
	`- ${name}: 2026-01-01: ${from}, 2026-03-01: ${to} g${rating ? ` (${rating})` : ''}`;

async function changesOf(t, ...lines) {
	const { session } = await serveBlocks(t, [labs(...lines)]);
	return structured(session, CHANGES);
}

test('compares the latest draw with the reading before it, in both forms', async (t) => {
	const { session } = await serve(t);
	const { changes, notes } = await structured(session, CHANGES);
	assert.deepEqual(changes[1], {
		name: 'ApoB',
		section: 'lipids',
		unit: 'g/l',
		from: { date: '2026-03-16', value: 0.86, position: 'in' },
		to: { date: '2026-08-17', value: 1.04, status: 'high' },
		change: 0.18,
		rangeWidths: 0.45,
		range: { label: 'optimal', low: 0.5, high: 0.9 },
		crossing: 'left',
	});
	assert.match(notes.join('\n'), /draw of 2026-08-17.*\n11 markers left out[^]*NOTE: Most recent.*\nNote: status/);
	const text = await session.text(CHANGES);
	for (const part of [
		'ApoB [lipids]: 2026-03-16: 0.86 → 2026-08-17: 1.04 [high] g/l; change +0.18 ' +
			'(0.45 range widths), optimal 0.5–0.9; left the range',
		...notes,
	]) {
		assert.ok(text.includes(part), part);
	}
});

test('from and to choose the draws', async (t) => {
	const { session } = await serve(t);
	const ferritin = async (args) => {
		const { changes } = await structured(session, CHANGES, args);
		const { from, to, change, crossing } = changes.find(({ name }) => name === 'Ferritin');
		return `${from.date} ${to.date} ${change} ${crossing ?? 'stayed'}`;
	};
	assert.equal(await ferritin({ to: '2026-03-16' }), '2025-11-10 2026-03-16 -17 stayed');
	assert.equal(await ferritin({ from: '2025-11-10' }), '2025-11-10 2026-08-17 -39 left');
	const { changes } = await structured(session, CHANGES, { from: '2025-11-10' });
	assert.ok(changes.every(({ from }) => from.date === '2025-11-10'));
	assert.equal((await structured(session, CHANGES, { to: '2025-11-10' })).total, 0);
	const earlier = (await structured(session, CHANGES, { to: '2026-03-16' })).changes;
	assert.equal(earlier.find(({ name }) => name === 'Ferritin').to.status, undefined);
});

test('dates with no two draws between them, or the wrong way round, are told the draws', async (t) => {
	const { session } = await serve(t);
	for (const args of [
		{ to: '2024' },
		{ from: '2026-08-18' },
		{ from: 'last spring' },
		{ from: '2026-08-17' },
		{ from: '2026-03-16', to: '2025-11-10' },
	]) {
		assertRefused(await session.call(CHANGES, args), /2026-08-17, 2026-03-16, 2025-11-10/);
	}
});

test("the order is by the range's width, and the change is exact", async (t) => {
	const { changes, unparsed } = await changesOf(t,
		pair('Same', 5, 5, 'ref: 1–9, status: normal'),
		pair('Open', 0.1, 0.3, 'ref: 0––, status: normal'),
		pair('Wide', 100, 200, 'ref: 0–1000, status: normal'),
		pair('Tiny', '3e-7', '1e-7', 'ref: 0–4e-7, status: normal'),
		pair('Narrow', 5.1, 4.8, 'ref: 4.7–5.1, status: normal'),
		pair('Odd', '<1', 2, 'status: normal'),
	);
	assert.deepEqual(changes.map(({ name, change, rangeWidths }) => [name, change, rangeWidths]), [
		['Narrow', -0.3, 0.75],
		['Tiny', -2e-7, 0.5],
		['Wide', 100, 0.1],
		['Open', 0.2, undefined],
		['Same', 0, 0],
	]);
	assert.deepEqual(unparsed, [pair('Odd', '<1', 2, 'status: normal')]);
});

test('entering or leaving the range is said only where it is known', async (t) => {
	const cases = [
		[1, 5, 'ref: 3–7, status: normal', 'entered'],
		[7, 8, 'ref: 3–7, status: high', 'left'],
		[1, 9, 'ref: 3–7, status: high', 'crossed'],
		[5, 1, 'ref: 3––, status: low', 'left'],
		[8, 9, 'ref: 3–7, status: high', undefined],
		[5, 9, 'ref: 3–7, status: normal', undefined],
		[5, 9, 'ref: 3–7, status: unrated', undefined],
		[5, 9, 'status: high', undefined],
		['5 [ref 6–9, low]', '5 [ref 1–6, normal]', '', 'entered'],
		['5 [ref 1–4, high]', '5 [Not set, unrated]', '', undefined],
	];
	const { changes } = await changesOf(t, ...cases.map((row, i) => pair(`M${i}`, ...row)));
	const crossings = cases.map((_, i) => changes.find(({ name }) => name === `M${i}`).crossing);
	assert.deepEqual(crossings, cases.map((row) => row[3]));
});

test("with an older app's dates, each marker's last two readings are compared", async (t) => {
	const line = '- A: Nov 2025: 1, Dec 2025: 2, Feb 2026: 5 g (status: low)';
	const { changes } = await changesOf(t, line);
	assert.deepEqual([changes[0].from.date, changes[0].to.date], ['Dec 2025', 'Feb 2026']);
});
