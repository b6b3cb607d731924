// An answer that may be incomplete says so first, in both forms.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { write } from '../support/app.mjs';
import { FICTIONAL } from '../support/fictional.mjs';
import { assertRefused, serve } from '../support/fixture.mjs';
import { section, structured } from '../support/labs.mjs';
import { textOf } from '../support/session.mjs';

const NEWEST = write(FICTIONAL, 3).text;
const HEADER = NEWEST.slice(0, NEWEST.indexOf('\n\n'));
const NO_LABS = 'Profile context (sex: male, age: 50, today: 2026-12-14):';
const OFF = 'Lab marker context is turned off for this profile.';
const BELOW = '- Troponin: ~4 months ago: <0.01 µg/l (latest ranges: r[lab]=≤0.040 (in))';
const STARRED = '* Lactate = 9.1 mmol/l HIGH';
const withLines = (...lines) => NEWEST.replace('## Biochemistry', ['## Biochemistry', ...lines].join('\n'));

const CASES = {
	'lines that are not understood': [withLines(BELOW, STARRED), /2 lab lines were not understood/],
	'a sample that is not understood': [
		`${NEWEST}\n${section('labSampleResults', '## Samples', 'Advice.', '- 2026-08-17 [sample a]: LH (hormones.lh): <1 U/l')}`,
		/1 lab line was not understood/,
	],
	'a warning that is not of old results': [withLines('⚠ Potassium is critical'), /1 lab line was not understood/],
	'flags that no line bears out': [
		[NO_LABS, section('iron updated:2026-08-17', '- Iron: 9 g (status: normal)'), '[critical]\nFlagged markers: iron.ferritin\n[/critical]'].join('\n'),
		/shape/,
	],
	'a text with no tags': ['# Labs\nFerritin 19 (low)', /shape that is not understood/],
	'other tags around the labs': [NEWEST.replace(/section:(\w+)( updated:.*)\]([^]*?)\[\/section/g, 'lab:$1$2]$3[/lab'), /shape/],
	'one category in other tags': [NEWEST.replaceAll('section:iron', 'lab:iron'), /shape/],
	'an unknown header': [NEWEST.replace('Lab data for current profile (', 'Results ('), /shape/],
	'draws and no results': [HEADER, /shape/],
	'labs turned off': [`${NO_LABS}\n${OFF}`, /turned off in the app/],
	'labs turned off, in the profile section': [section('profile', NO_LABS, OFF), /turned off in the app/],
	'no labs': [`${NO_LABS}\nNo lab results yet.`, /has no lab results/],
	'an empty text': ['', /has no lab results/],
	'a withheld category': [NEWEST, /Lab results may be withheld/, { GETBASED_DENY_SECTIONS: 'iron' }],
	'an allow list without labs': [NEWEST, /Lab results may be withheld/, { GETBASED_ALLOW_SECTIONS: 'diet' }],
};

for (const [what, [text, reason, env]] of Object.entries(CASES)) {
	test(`${what}: the first line and the first note say so`, async (t) => {
		const { session } = await serve(t, { profiles: { default: text }, env });
		for (const [tool, args] of [['markers', { status: 'flagged' }], ['changes'], ['overview'], ['timeline']]) {
			const result = await session.call(`getbased_${tool}`, args);
			const [first] = textOf(result).split('\n');
			assert.match(first, /^Incomplete: /, tool);
			assert.match(first, reason, tool);
			assert.equal(result.structuredContent.notes[0], first);
			assert.doesNotMatch(textOf(result), /^0 flagged markers\.|Flagged: none/m);
		}
		const miss = assertRefused(await session.call('getbased_chart', { query: 'zinc' }));
		assert.match(miss.split('\n')[0], reason);
	});
}

test('the lines come as written, and an answer without them says where they are', async (t) => {
	const { session } = await serve(t, { profiles: { default: withLines(BELOW, STARRED) } });
	for (const tool of ['markers', 'changes', 'overview', 'timeline']) {
		assert.deepEqual((await structured(session, `getbased_${tool}`)).unparsed, [BELOW, STARRED]);
	}
	assert.deepEqual((await structured(session, 'getbased_changes', { limit: 1 })).unparsed, [BELOW, STARRED]);
	assert.deepEqual((await structured(session, 'getbased_markers', { query: 'lactate' })).unparsed, [STARRED]);
	assert.match(await session.text('getbased_markers', { query: 'tsh' }), /^Incomplete: 2[^]*with only status=flagged/);
});

test('a whole record is not called incomplete, nor one that withholds no labs', async (t) => {
	const { session } = await serve(t, { profiles: { default: NEWEST }, env: { GETBASED_DENY_SECTIONS: 'diet' } });
	assert.match(await session.text('getbased_markers', { status: 'flagged' }), /^6 flagged markers/);
	assertRefused(await session.call('getbased_section', { section: 'critical' }), /status="flagged"/);
});

test('asking what was flagged in the past does not answer "nothing"', async (t) => {
	const { session } = await serve(t, { profiles: { default: NEWEST } });
	const text = await session.text('getbased_markers', { status: 'flagged', to: '2025-04' });
	assert.match(text, /^2 flagged markers among the 7 with a range in those dates.*\nFerritin \[iron\]: below its range by our comparison/);
});

test('a word or a section is not just called absent when labs are turned off', async (t) => {
	const { session } = await serve(t, { profiles: { default: section('profile', NO_LABS, OFF) } });
	assert.match(await session.text('getbased_search', { query: 'ferritin' }), /turned off in the app/);
	assertRefused(await session.call('getbased_section', { section: 'iron' }), /turned off in the app/);
});

test('samples that the app does not rate are flagged by our comparison', async (t) => {
	const text = [
		NO_LABS,
		section('labSampleResults', ...[7.1, 6.9].map((value, i) => `- 2026-08-17 [sample s${i}]: Potassium (salts.k): ${value} mmol/l`)),
		section('salts updated:2025-11-10', '- Potassium: 2025-11-10: 4 mmol/l (ref: 3.5–5, status: normal)'),
	].join('\n\n');
	const { session } = await serve(t, { profiles: { default: text } });
	assert.match(await session.text('getbased_markers', { status: 'flagged' }), /^1 flagged marker.*\nPotassium \[salts\]: above its range by our/);
	assert.match(await session.text('getbased_overview'), /Flagged:\n {2}Potassium: above its range by our comparison, 7.1 and 6.9/);
});
