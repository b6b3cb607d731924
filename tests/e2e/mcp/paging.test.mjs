import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { allPages, contextOf, labs, section, serveBlocks, structured } from '../support/labs.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { Random } from '../support/random.mjs';
import { Session } from '../support/session.mjs';

const SMALLEST = 1000;
const envFor = (limit) => ({ GETBASED_PAGE_BYTES: String(limit) });
const day = (i) => new Date(Date.UTC(2000, 0, 1 + i)).toISOString().slice(0, 10);

// The text between each page's heading and its notice, joined.
function joinText(pages, heading) {
	return pages
		.map(({ text }) => text.slice(heading.exec(text)[0].length, text.lastIndexOf('\n\n[Page ')))
		.join('');
}

// One list of all pages, with whatever was split made whole.
function joinList(pages, list) {
	const joined = [];
	for (const { data } of pages) {
		const entries = structuredClone(data[list]);
		if (data.continued === list && list === 'markers') {
			joined.at(-1).readings.push(...entries.shift().readings);
		} else if (data.continued === list) {
			joined.push(joined.pop() + entries.shift());
		}
		joined.push(...entries);
	}
	return joined;
}

test('the whole context is cut at lines, and its pages joined are all of it', async (t) => {
	const { session } = await serve(t, { env: envFor(SMALLEST) });
	const pages = await allPages(session, 'getbased_lab_context', {}, SMALLEST);
	assert.equal(joinText(pages, /^Profile: default\n\nUpdated: \S+\n\n/), SAMPLE);
	assert.ok(pages.every(({ text }) => text.includes('\n\n\n[Page ')));
	const beyond = await session.call('getbased_lab_context', { page: pages.length + 1 });
	assertRefused(beyond, new RegExp(`has ${pages.length} pages`));
});

test('a line longer than the default page is cut between characters', async (t) => {
	const line = 'ž😀€'.repeat(12_000);
	const { session } = await serveBlocks(t, [section('notes', line)]);
	const pages = await allPages(session, 'getbased_section', { section: 'notes' }, 38_000);
	assert.equal(joinText(pages, /^\[notes\]\n\n/), line);
});

test('search results and series are paged too', async (t) => {
	const { session } = await serve(t, { env: envFor(SMALLEST) });
	for (const [name, args] of [['search', { query: '2026' }], ['wearables_series', {}]]) {
		assert.ok((await allPages(session, `getbased_${name}`, args, SMALLEST)).length > 1);
	}
});

for (const list of ['markers', 'changes']) {
	test(`${list} are the same at any page size, in both forms`, async (t) => {
		const name = `getbased_${list}`;
		const { session, sandbox } = await serve(t);
		const whole = await structured(session, name);
		const lines = (await session.text(name)).split('\n');
		for (const limit of [SMALLEST, 1500, 2777]) {
			const small = new Session(sandbox, { env: envFor(limit) });
			const pages = await allPages(small, name, {}, limit);
			assert.deepEqual(joinList(pages, list), whole[list]);
			assert.deepEqual(new Set(joinList(pages, 'notes')), new Set(whole.notes));
			assert.ok(pages.every(({ data }) => data.total === whole.total));
			const seen = new Set(pages.flatMap(({ text }) => text.split('\n')));
			assert.deepEqual(lines.filter((line) => !seen.has(line)), []);
			assertRefused(await small.call(name, { page: pages.length + 1 }), /no page/);
		}
	});
}

test('a marker, note or line larger than a page loses nothing, under every warning', async (t) => {
	const readings = Array.from({ length: 150 }, (_, i) => ({ date: day(i), value: i / 4 }));
	const values = readings.map(({ date, value }) => `${date}: ${value}`).join(', ');
	const odd = `odd ${'"\u0001😀\\'.repeat(400)}`;
	const longName = `- ${'N'.repeat(1500)}: 2000-05-28: 1, 2000-05-29: 2 g (status: low)`;
	const note = `Many: ${'é'.repeat(1500)}`;
	const id = 'p'.repeat(128);
	const env = { GETBASED_ALLOW_PLAINTEXT: '1', GETBASED_DENY_SECTIONS: 'diet' };
	const { session, relay } = await serve(t, { profiles: {}, env: { ...env, ...envFor(SMALLEST) } });
	relay.contexts.set(id, contextOf([
		labs(`- Many: ${values} g (ref: 1–2, status: high)`, odd, longName),
		section('markerNotes', `- ${note}`),
		section('diet', 'Vegan'),
	], '2020-01-01'));

	const pages = await allPages(session, 'getbased_markers', {}, SMALLEST);
	assert.deepEqual(joinList(pages, 'markers').map((marker) => marker.readings.map(({ date, value }) => ({ date, value }))), [readings]);
	assert.deepEqual(joinList(pages, 'unparsed'), [longName, odd]);
	assert.equal(pages.flatMap(({ data }) => data.notes.slice(1, -3)).join(''), note);
	for (const { text, data } of pages) {
		for (const form of [text, data.notes.join('\n')]) {
			assert.match(form, /^Incomplete: 1 lab line was not understood/);
			assert.match(form, /plaintext.*\n.*over 30.*\n.*withheld/);
		}
	}
	const changes = await allPages(session, 'getbased_changes', {}, SMALLEST);
	assert.deepEqual(joinList(changes, 'unparsed'), [longName, odd]);
});

test('random labs survive random page sizes', async (t) => {
	const random = new Random(3);
	const { session, sandbox, relay } = await serve(t, { env: envFor(4_000_000) });
	for (let round = 0; round < 6; round++) {
		const lines = Array.from({ length: 8 }, (_, i) => {
			const noise = random.text(['"', '😀', 'a', '\t'], random.integer(1, 900));
			if (random.chance(0.3)) return `?${noise}.`;
			const rating = random.pick(['', ' [Luteal, ref 1–2, high]']);
			const values = Array.from({ length: random.integer(1, 30) }, (_, n) =>
				`${day(n)}: ${random.fraction()}${rating}`);
			return `- M${i}: ${values.join(', ')} g${rating ? '' : ' (ref: 1–2, status: low)'}`;
		});
		await relay.push('default', contextOf([labs(...lines)]));
		const whole = await structured(session, 'getbased_markers');
		const limit = random.integer(SMALLEST, 2500);
		const small = new Session(sandbox, { env: envFor(limit) });
		const pages = await allPages(small, 'getbased_markers', {}, limit);
		for (const list of ['markers', 'unparsed']) {
			assert.deepEqual(joinList(pages, list), whole[list]);
		}
	}
});
