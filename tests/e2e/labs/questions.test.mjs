// Thirty things that people ask, each with its one call, the facts that it must hold and its size.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { write } from '../support/app.mjs';
import { FICTIONAL } from '../support/fictional.mjs';
import { serve } from '../support/fixture.mjs';
import { DEMO_FILE } from '../support/paths.mjs';

// [question, tool, arguments, bytes at most, facts; one that starts with ! must be absent]
const QUESTIONS = [
	['How am I doing?', 'overview', {}, 1900, 'Ferritin: low, 19 µg/l', 'Creatine Kinase: high', 'Vitamin D3', '2025-04-07', '!APOE', '!Libido'],
	['What do I take?', 'section', { section: 'supplements' }, 800, 'every other day', '2000 IU/day'],
	['Is anything out of range?', 'markers', { status: 'flagged', latest: 1 }, 1200, '6 flagged', 'LDL Cholesterol', '!TSH'],
	['Is anything too low?', 'markers', { status: 'low' }, 900, '2 low', 'Ferritin', 'Transferrin Sat.'],
	['How is my ferritin?', 'markers', { query: 'ferritin' }, 700, 'low', '2026-08-17: 19 µg/l', 'giving blood'],
	['How is my liver?', 'markers', { query: 'liver' }, 700, 'ALT', 'AST', 'GGT', '3 markers'],
	['And my liver function tests?', 'markers', { query: 'my liver function tests' }, 700, '2026-08-17: 0.34 µkat/l'],
	['Are my kidneys all right?', 'markers', { query: 'kidneys' }, 750, 'Creatinine', 'eGFR', 'Urea', '!Kinase'],
	['How is my thyroid?', 'markers', { query: 'thyroid' }, 650, 'TSH', 'Free T4', '2 markers'],
	['How is my blood sugar?', 'markers', { query: 'blood sugar' }, 700, 'Glucose', 'HbA1c', '!Hemoglobin'],
	['Any inflammation?', 'markers', { query: 'inflammation' }, 950, 'hs-CRP', '2026-08-17: 0.9 mg/l'],
	['Am I anaemic?', 'markers', { query: 'anaemia' }, 1200, '2026-08-17: 122 g/l', 'MCV', 'Ferritin', 'B12', '!HbA1c'],
	['How is my cholesterol?', 'markers', { query: 'cholesterol' }, 1100, '5 markers', 'Apo B', '2026-08-17: 3.6 mmol/l'],
	['My TSH, ferritin and ApoB?', 'markers', { query: 'tsh, ferritin, apob', latest: 1 }, 800, '1.9 mU/l', '19 µg/l', '1.04 g/l', '!2026-03-16'],
	['My vitamin D and PSA?', 'markers', { query: 'vit d, psa' }, 600, '91 nmol/l', 'No marker matches "psa"'],
	['My vitamins?', 'markers', { query: 'vitamins' }, 650, 'Vitamin D Total', 'Vitamin B12'],
	['My ferritin in 2025?', 'markers', { query: 'ferritin', from: '2025', to: '2025' }, 500, 'in its range by our comparison', '2025-04-07: 24', '2025-11-10: 58', '!: 19', '!: low'],
	['My LDL in March?', 'markers', { query: 'ldl', from: '2026-03', to: '2026-03' }, 400, '2026-03-16: 2.9 mmol/l', '!high'],
	['My hemoglobin since November?', 'markers', { query: 'hemoglobin', from: '2025-11-10' }, 500, '2025-11-10: 137', '!134'],
	['My last two glucose values?', 'markers', { query: 'glucose', latest: 2 }, 500, '2026-03-16: 5.1, 2026-08-17: 4.8', '!4.9'],
	['My LDL in mg/dl?', 'markers', { query: 'ldl', units: 'us', latest: 1 }, 550, '139 mg/dl', '46.4–116', 'As written: 3.6 mmol/l', 'Converted'],
	['My A1c in percent?', 'markers', { query: 'a1c', units: 'us', latest: 1 }, 550, '2026-08-17: 5.3 %'],
	['What changed most?', 'changes', { limit: 3 }, 1300, 'Creatine Kinase', '+2.7', 'largest 3 of 26'],
	['How has my cholesterol moved since 2025?', 'changes', { query: 'ldl', from: '2025' }, 600, '2025-04-07: 2.6 → 2026-08-17: 3.6', 'left the range'],
	['Did the iron help?', 'timeline', { query: 'ferritin', to: '2025' }, 700, /Ferritin: 24[^]*Started Ferrous[^]*Ferritin: 47[^]*Last day of Ferrous[^]*Ferritin: 58/],
	['What happened before my LDL rose?', 'timeline', { query: 'ldl', from: '2026-03' }, 750, /2\.9 mmol[^]*2026-04-02 Changed Diet.*vegetarian[^]*3\.6 mmol/],
	['When did I start vitamin D3?', 'timeline', { query: 'vitamin d3' }, 450, '2025-11-17 Started Vitamin D3'],
	['Show me my ferritin.', 'chart', { query: 'ferritin' }, 1000, '2025-04-07: 24', '30–150', 'start Ferrous Fumarate'],
	['My resting heart rate in the last three days?', 'wearables_series', { metric: 'rhr', days: 3 }, 650, ': 60→56→55', 'From 2026-12-12', '!57→'],
	['Did I note anything about running?', 'search', { query: 'long runs' }, 250, 'Tired on long runs'],
];

// This grows old with the calendar, and is no part of an answer's own size.
const withoutAge = (text) => text.replace(/\nThat push was .*/, '');

test('the demo is this person as the newest app writes her', () => {
	assert.equal(readFileSync(DEMO_FILE, 'utf8'), write(FICTIONAL, 3).text);
});

for (const generation of [1, 3]) {
	test(`thirty questions take one small call each in generation ${generation}`, async (t) => {
		const { text: whole } = write(FICTIONAL, generation);
		const { session } = await serve(t, { profiles: { default: whole } });
		assert.equal(QUESTIONS.length, 30);
		for (const [question, tool, args, limit, ...facts] of QUESTIONS) {
			const text = withoutAge(await session.text(`getbased_${tool}`, args));
			const holds = (fact) =>
				fact.test?.(text) ?? (fact.startsWith('!') ? !text.includes(fact.slice(1)) : text.includes(fact));
			assert.deepEqual(facts.filter((fact) => !holds(fact)), [], `${question}\n${text}`);
			assert.ok(Buffer.byteLength(text) <= limit, `${question} took ${Buffer.byteLength(text)} bytes`);
		}
	});
}
