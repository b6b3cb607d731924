// Finding things: lines by their words, and sections by what a person would call them.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { labs, section, serveBlocks, structured } from '../support/labs.mjs';
import { SAMPLE } from '../support/paths.mjs';

async function found(session, query) {
	const text = await session.text('getbased_search', { query });
	return text.split('\n').filter((line) => line.startsWith('['));
}

describe('getbased_search', () => {
	test('gives lines from everywhere with their sections, the marker first', async (t) => {
		const { session } = await serve(t);
		assert.deepEqual((await found(session, 'FERRITIN')).map((line) => line.split(' ')[0]), [
			'[iron]', '[healthGoals]', '[userNotes]', '[markerNotes]', '[markerValueNotes]',
			'[critical]',
		]);
		assert.deepEqual(await found(session, 'router'), [
			'[EMF] Assessment: Oct 3, 2026 (After moving the router)',
		]);
		assert.match((await found(session, 'hgb'))[0], /^\[hematology\] - Hemoglobin/);
		assert.match(await session.text('getbased_search', { query: 'lead' }), /Lead: 0.6.*\n {2}Last tested 2026-08-17/);
	});

	test('ranks a phrase over whole words over their starts', async (t) => {
		const lines = ['teapots, greenish', 'tea that is green', 'only tea', 'Green-tea, café', '喝绿茶'];
		const { session } = await serveBlocks(t, [section('diet', ...lines)]);
		const diet = (...at) => at.map((i) => `[diet] ${lines[i]}`);
		assert.deepEqual(await found(session, 'green tea'), diet(3, 1, 0));
		assert.deepEqual(await found(session, 'cafe'), diet(3));
		assert.deepEqual(await found(session, '绿茶'), diet(4));
	});

	test('says when no line has all the words, or any', async (t) => {
		const { session } = await serve(t);
		const text = (query) => session.text('getbased_search', { query });
		assert.match(await text('coconut zebra'), /^1 line with 1 of the 2 words.*\n\[diet\]/);
		assert.match(await text('my zebra'), /^No line matches/);
		assertRefused(await session.call('getbased_search', {}), /"query" is required/);
	});
});

describe('getbased_section', () => {
	test('finds a section by a word of its name or title', async (t) => {
		const { session } = await serve(t);
		for (const [query, name] of Object.entries({
			goals: 'healthGoals',
			cycle: 'menstrualCycle',
			'love life': 'loveLife',
			'Lipid Panel': 'lipids',
			critical: 'critical',
			emf: 'EMF',
			header: 'header',
			wearables: 'wearables',
		})) {
			const text = await session.text('getbased_section', { section: query });
			assert.match(text, new RegExp(`^\\[${name}[ \\]]`), query);
		}
	});

	test('has every line of a context in some section', async (t) => {
		const { session } = await serve(t);
		const served = new Set();
		for (const [, name] of (await session.text('getbased_section')).matchAll(/^ {2}(\S+)/gm)) {
			const text = await session.text('getbased_section', { section: name });
			for (const line of text.split('\n')) served.add(line);
		}
		const isTag = (line) => /^\[\/?(section:[^\]]+|index|critical)\]$/.test(line);
		assert.deepEqual(SAMPLE.split('\n').filter((line) => !isTag(line) && !served.has(line)), []);
	});

	test('counts a tag only when it is alone on its line', async (t) => {
		const { session } = await serve(t);
		const text = (name) => session.text('getbased_section', { section: name });
		assert.match(await text('userNotes'), /looks odd.*\n- Ferritin: 2026-07-20: 24/);
		assert.doesNotMatch(await text('iron'), /2026-07-20/);
	});
});

// Quadratic work on any of these would outlast the tests' patience.
describe('a hostile context is still answered', () => {
	const env = { GETBASED_PAGE_BYTES: '38000' };
	const many = (make) => Array.from({ length: 30_000 }, (_, i) => make(i)).join('\n');

	test('30,000 unclosed tags', async (t) => {
		const blocks = [labs('- Iron: 5 g (status: low)'), many((i) => `[section:s${i} updated:x]`)];
		const { session } = await serveBlocks(t, blocks, { env });
		assert.match(await session.text('getbased_section'), /\[Page 1 of \d+/);
		assert.match(await session.text('getbased_section', { section: 's29999' }), /^\[s29999/);
		assert.match(await session.text('getbased_search', { query: 'iron' }), /^1 line/);
		assert.equal((await structured(session, 'getbased_markers')).total, 1);
	});

	test('30,000 markers of one name, with as many notes', async (t) => {
		const { session } = await serveBlocks(t, [
			labs(many(() => '- A: 5 (status: low)')),
			section('markerNotes', many((i) => `- A: ${i}`)),
		], { env });
		assert.equal((await structured(session, 'getbased_markers')).total, 30_000);
	});

	test('one line of 100,000 colons and brackets', async (t) => {
		const { session } = await serveBlocks(t, [labs(`- A${': 1 [('.repeat(100_000)}`)], { env });
		assert.equal((await structured(session, 'getbased_changes')).nextPage, 2);
		assertRefused(await session.call('getbased_markers', { query: 'zinc' }), /No marker/);
	});
});
