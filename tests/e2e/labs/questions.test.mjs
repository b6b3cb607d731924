// Sixty things that people ask of ten years of results: each with its one call, its size and its facts.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { write } from '../support/app.mjs';
import { FICTIONAL } from '../support/fictional.mjs';
import { serve } from '../support/fixture.mjs';
import { DEMO_FILE } from '../support/paths.mjs';
import { textOf } from '../support/session.mjs';
import { TEN_YEARS } from '../support/ten-years.mjs';

const [VALUE, SHORT, TOPIC, RANKING] = [400, 1200, 3000, 4000];

// Only the newest app writes samples, collections, schedules and optimal ranges beside others.
const newest = (fact) => ({ fact });

// [question, tool, arguments, bytes at most, facts; one that starts with ! must be absent]
const QUESTIONS = [
	['How am I doing?', 'overview', {}, RANKING, 'ALT: high, 1.31', 'Rheumatoid arthritis', 'eGFR (CKD-EPI): fell 9 times', /Borderline.*Creatinine/, '!APOE', '!beer', '!Colon'],
	['Is anything urgent?', 'overview', {}, RANKING, 'Glucose [urinalysis]: high, 56', /Unrated.*CD4/, newest('Potassium: above its range by our comparison, 6.1 and 5.8')],
	['What do I take?', 'overview', {}, RANKING, /Methotrexate.*25 mg/, '!Prednisolone', newest(/25 mg.*weekdays Mon/), newest(/Tramadol.*as needed.*maximum 2\/day/)],
	['Do I still have gout?', 'overview', {}, RANKING, 'Gout (mild, resolved'],
	['Is anything out of range?', 'markers', { status: 'flagged', latest: 1 }, TOPIC, 'Lp(a)', 'T-score', /1 unrated marker.*CD4/, '!TSH', newest('11 flagged')],
	['Is anything too low?', 'markers', { status: 'low', latest: 1 }, SHORT, '4 low', 'Hemoglobin', /left out here, but flagged.*ALT \(high\)/],
	['Is my iron low?', 'markers', { query: 'iron', status: 'low' }, SHORT, 'Ferritin [iron]: low', 'outside this topic'],
	['Is my B12 low?', 'markers', { query: 'b12', status: 'low' }, VALUE, '0 low markers among the 1', 'near a bound or not optimal: Vitamin B12 (168 pmol/l, last measured 2023-08-28)'],
	['What is near the edge?', 'markers', { status: 'borderline' }, RANKING, /Creatinine.*near its upper bound/, /eGFR.*near its lower bound/, 'a tenth', '!Sodium', newest(/LDL.*above its optimal/)],
	['What is due again?', 'markers', { order: 'oldest', limit: 3 }, SHORT, /Lp\(a\).*~8.5 years ago[^]*TPO.*~6.4 years ago[^]*B12/, '39 markers left out by the limit'],
	['When was everything last tested?', 'markers', { order: 'oldest' }, RANKING, 'longest untested first', 'left out by the limit'],
	['What is creeping?', 'changes', { steady: true }, RANKING, /Creatinine.*rose 9 times running, 2017-06-12: 78 → 2026-10-05: 104/, /ALT.*rose 3 times/, 'Steady means', '!Sodium'],
	['Are my kidneys getting worse?', 'changes', { query: 'kidney', steady: true }, TOPIC, /eGFR.*fell 9 times/, '!Kinase'],
	['My latest ferritin?', 'markers', { query: 'ferritin', latest: 1 }, VALUE, 'low', '2026-10-05: 21 µg/l', '!2025'],
	['My latest LDL?', 'markers', { query: 'ldl', latest: 1 }, VALUE, '2026-10-05: 2.2 mmol/l'],
	['My latest B12?', 'markers', { query: 'b12', latest: 1 }, VALUE, '2023-08-28: 168', 'last tested ~3.3 years ago'],
	['My potassium?', 'markers', { query: 'potassium' }, SHORT, '2026-10-05: 4.9', newest(/\]: above its range by our comparison.*6\.1.*5\.8/), newest('!normal')],
	['Which salts are normal?', 'markers', { section: 'electrolytes', status: 'normal', latest: 1 }, SHORT, 'Sodium [', newest('!Potassium ['), newest('Potassium (above')],
	['My glucose?', 'markers', { query: 'glucose', latest: 1 }, VALUE, 'Glucose [biochemistry]', 'Glucose [urinalysis]', newest('2026-10-05 not fasting')],
	['My last two A1c values?', 'markers', { query: 'a1c', latest: 2 }, VALUE, '2025-09-22: 53, 2026-10-05: 56', '!: 51'],
	['My A1c in percent?', 'markers', { query: 'a1c', units: 'us', latest: 1 }, VALUE, '2026-10-05: 7.3 %', 'As written: 56 mmol/mol'],
	['My creatinine in mg/dl?', 'markers', { query: 'creatinine', section: 'biochemistry', units: 'us', latest: 1 }, VALUE, '0.701–1.2; 2026-10-05: 1.18 mg/dl'],
	['What share are my neutrophils?', 'markers', { query: 'neutrophils %', latest: 1 }, VALUE, '0.55 (55 %)'],
	['How are my kidneys?', 'markers', { query: 'kidneys' }, TOPIC, 'eGFR', 'Potassium', 'Bicarbonate', 'Phosphorus', 'Urine Albumin', '!Kinase'],
	['How is my liver?', 'markers', { query: 'my liver function tests' }, TOPIC, 'ALT [biochemistry]: high', 'GGT', 'Bilirubin'],
	['My metabolic panel?', 'markers', { query: 'metabolic panel' }, TOPIC, 'Bicarbonate (Total CO₂) [biochemistry]: low', 'Calcium', 'Each marker has at most'],
	['How is my blood sugar?', 'markers', { query: 'blood sugar' }, TOPIC, 'Glucose', 'HbA1c', '!Hemoglobin'],
	['Am I anaemic?', 'markers', { query: 'anaemia' }, TOPIC, 'Hemoglobin [hematology]: low', 'MCV', 'Ferritin', 'B12', '!HbA1c'],
	['How is my cholesterol?', 'markers', { query: 'cholesterol' }, TOPIC, 'LDL', 'Triglycerides', /Lp\(a\).*high.*~8.5 years ago/],
	['Any inflammation?', 'markers', { query: 'inflammation' }, TOPIC, 'CRP [proteins]: normal', /Above the range by our comparison: .*2025-09-22/],
	['Anything wrong with my bones?', 'markers', { query: 'bones', status: 'flagged' }, SHORT, 'T-score Femur Neck [boneDensity]: low'],
	['And in the bone sections?', 'markers', { section: 'bone', status: 'flagged' }, SHORT, 'T-score Femur Neck', 'among the 2 matching'],
	['Is my immune system all right?', 'markers', { query: 'immune system', status: 'flagged' }, VALUE, /1 unrated marker.*CD4.*0\.31/, 'flagged markers are outside'],
	['Could it be Hashimoto?', 'markers', { query: 'hashimoto' }, SHORT, 'TSH', 'TPO antibodies'],
	['My thyroid antibodies and TSH?', 'markers', { query: 'thyroid antibodies, tsh', latest: 1 }, SHORT, /TPO antibodies[^]*TSH \[/],
	['My LDL and HDL?', 'markers', { query: 'LDL & HDL', latest: 1 }, SHORT, 'LDL Cholesterol [', 'HDL Cholesterol [', 'Ratio'],
	['My ALT and AST?', 'markers', { query: 'ALT/AST', latest: 1 }, SHORT, 'ALT [biochemistry]: high', 'AST ['],
	['My BNP, ACR, GPT and MMA?', 'markers', { query: 'bnp, acr, GPT, MMA', latest: 1 }, SHORT, /NT-proBNP[^]*Urine Albumin[^]*ALT[^]*Methylmalonic/],
	['My vitamin D and PSA?', 'markers', { query: 'vit d, psa', latest: 1 }, VALUE, '118 nmol/l', 'No marker matches "psa"'],
	['My B12 and ferritin since 2025?', 'markers', { query: 'b12, ferritin', from: '2025' }, SHORT, '2025-09-22: 44', 'Vitamin B12 (last measured 2023-08-28)'],
	['My uric acid in 2020?', 'markers', { query: 'uric acid', from: '2020', to: '2020' }, VALUE, 'above its range by our comparison', '2020-07-20: 548', '!normal'],
	['What was flagged in 2017?', 'markers', { status: 'flagged', from: '2017', to: '2017' }, TOPIC, 'CRP [proteins]: above', 'Vitamin D Total [vitamins]: below', '!Incomplete'],
	['Was my CRP high since 2025?', 'markers', { query: 'crp', status: 'high', from: '2025' }, SHORT, /outside the range earlier in those dates.*CRP/],
	['My blood pressure and TSH?', 'markers', { query: 'blood pressure, tsh', latest: 1 }, VALUE, 'It may be in the section "biometrics"'],
	['What changed at the last draw?', 'changes', {}, SHORT, /ALT.*1\.05.* → 2026-11-16: 1\.31/, /markers left out.*of them flagged/, newest(/Potassium.*4\.9.* → .*6\.1/)],
	['What changed most since 2025?', 'changes', { from: '2025', limit: 4 }, TOPIC, 'Glucose [urinalysis]', 'CRP', 'to its own newest', 'left out by the limit'],
	['How far has my ferritin fallen since 2022?', 'changes', { query: 'ferritin', from: '2022' }, SHORT, '2022-08-15: 140 → 2026-10-05: 21', 'left the range'],
	['What did the statin do from 2019 to 2020?', 'changes', { query: 'ldl', from: '2019', to: '2020' }, SHORT, /4\.2 \[above range\] → 2020-07-20: 2\.3.*entered the range/],
	['Did allopurinol work?', 'timeline', { query: 'uric acid, allopurinol' }, RANKING, /548.*Allopurinol not taken[^]*410.*100 mg\/day[^]*Dose change[^]*338.*300 mg\/day/, '!Last day', '!Metformin', 'began, changed or ended'],
	['Is methotrexate hurting my liver?', 'timeline', { query: 'alt, methotrexate' }, RANKING, /ALT: 1\.31.*25 mg/, 'mouth ulcers', 'order, not cause', newest(/1\.31.*weekdays Mon/)],
	['What came before my potassium rose?', 'timeline', { query: 'potassium', from: '2026-10' }, TOPIC, /4\.9[^]*Started Spironolactone/, newest(/Spironolactone[^]*6\.1 mmol\/l \[above range\]/)],
	['When did I start methotrexate?', 'timeline', { query: 'methotrexate' }, SHORT, '2026-03-02 Dose change', '!No marker', newest('2018-01-08 First period shown'), newest('!Started')],
	['What was I taking in November 2025?', 'timeline', { from: '2025-11', to: '2025-11' }, SHORT, /Already being taken.*Methotrexate \(15 mg.*Prednisolone \(10 mg\/day\)/, '!Spironolactone'],
	['Show me my ferritin.', 'chart', { query: 'ferritin' }, TOPIC, '2017-06-12: 160', '30–400'],
	['Do I have allergies?', 'search', { query: 'allergies' }, VALUE, 'Allergic to sulfonamides'],
	['What runs in my family?', 'search', { query: 'family history' }, VALUE, 'brother: Colon cancer', '!sulfonamides'],
	['What are my conditions?', 'section', { section: 'conditions' }, SHORT, 'Rheumatoid arthritis (moderate'],
	['What do I eat?', 'section', { section: 'food' }, VALUE, 'omnivore', '9 meals'],
	['My heart rate this week?', 'wearables_series', { metric: 'heart rate' }, SHORT, 'min 68, mean 70, max 72', 'not worn'],
	['How much do I walk?', 'wearables_series', { metric: 'steps' }, SHORT, 'total so far', 'min 0, mean 4000'],
];

// This grows old with the calendar, and is no part of an answer's own size.
const withoutPushAge = (text) => text.replace(/\n(These records were sent|The app pushes only) .*| as of the push/g, '');

test('the demo is the fictional person as the newest app writes her', () => {
	assert.equal(readFileSync(DEMO_FILE, 'utf8'), write(FICTIONAL, 3).text);
});

for (const generation of [1, 3]) {
	test(`sixty questions take one small call each in generation ${generation}`, async (t) => {
		const whole = write(TEN_YEARS, generation).text;
		const { session } = await serve(t, { profiles: { default: whole } });
		const faults = [];
		let total = 0;
		assert.equal(QUESTIONS.length, 60);
		for (const [question, tool, args, limit, ...facts] of QUESTIONS) {
			const text = withoutPushAge(textOf(await session.call(`getbased_${tool}`, args)));
			const bytes = Buffer.byteLength(text);
			const holds = (fact) =>
				fact.test?.(text) ?? (fact.startsWith('!') ? !text.includes(fact.slice(1)) : text.includes(fact));
			const wrong = facts.filter(({ fact }) => !fact || generation === 3).map((one) => one.fact ?? one).filter((fact) => !holds(fact));
			if (wrong.length > 0 || bytes > limit) faults.push(`${question} ${bytes} of ${limit} bytes; wrong: ${wrong.join(' | ')}\n${text}`);
			total += bytes;
		}
		assert.ok(faults.length === 0, faults.join('\n\n'));
		t.diagnostic(`An answer has ${Math.round(total / 60)} bytes on average, and the whole record ${Buffer.byteLength(whole)}.`);
	});
}
