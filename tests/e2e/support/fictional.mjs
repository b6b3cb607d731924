// One fictional person, whom app.mjs can write in any generation. The demo shows the newest.
const DRAWS = ['2025-04-07', '2025-08-11', '2025-11-10', '2026-03-16', '2026-08-17'];

// A value for each of the latest draws; null where the marker was not measured.
function marker(name, unit, [low, high], values, more = {}) {
	const dates = DRAWS.slice(-values.length);
	const readings = values.map((value, i) => ({ date: dates[i], ...(value?.value ? value : { value }) }));
	const key = name.replace(/\W/g, '').toLowerCase();
	return { name, key, unit, ref: { low, high }, readings: readings.filter(({ value }) => value !== null), ...more };
}

const luteal = { source: 'phase', label: 'Luteal range', low: 161, high: 775 };
const follicular = { source: 'phase', label: 'Follicular range', low: 46, high: 609 };

const categories = [
	['biochemistry', 'Biochemistry',
		marker('Glucose', 'mmol/l', [3.9, 5.6], [4.7, 4.8, 4.9, 5.1, 4.8], { opt: { low: 4, high: 5 }, baseline: 4 }),
		marker('Urea (BUN)', 'mmol/l', [2.8, 8.1], [4.4, 4.9]),
		marker('Creatinine', 'µmol/l', [45, 84], [64, 66, 68]),
		marker('eGFR (CKD-EPI)', 'ml/s/1.73m²', [1.5], [1.72, 1.69]),
		marker('ALT', 'µkat/l', [0.17, 0.58], [0.31, 0.28, 0.34]),
		marker('AST', 'µkat/l', [0.17, 0.6], [0.35, 0.33, 0.44]),
		marker('GGT', 'µkat/l', [0.1, 0.7], [0.22, 0.25]),
		marker('Creatine Kinase', 'µkat/l', [0.43, 3.21], [1.9, 4.6], { note: 'Always up after a long run.' })],
	['hormones', 'Hormones',
		marker('Estradiol', 'pmol/l', [], [{ value: 520, ref: luteal }, 205], { ref: follicular })],
	['lipids', 'Lipid Panel',
		marker('Total Cholesterol', 'mmol/l', [2.9, 5], [4.6, null, 4.8, 4.9, 5.6]),
		marker('LDL Cholesterol', 'mmol/l', [1.2, 3], [2.6, null, 2.8, 2.9, 3.6]),
		marker('HDL Cholesterol', 'mmol/l', [1.2], [1.7, null, 1.6, 1.6, 1.6]),
		marker('Triglycerides', 'mmol/l', [0.45, 1.7], [0.8, 0.9]),
		marker('Apo B', 'g/l', [0.5, 1], [0.82, 0.86, 1.04], { opt: { low: 0.5, high: 0.8 }, note: 'My father had a stent at 54.' })],
	['iron', 'Iron Metabolism',
		marker('Ferritin', 'µg/l', [], [24, 47, 58, 41, { value: 19, note: 'Seven weeks after giving blood.' }], {
			ref: { source: 'lab', low: 30, high: 150 }, opt: { low: 50, high: 120 },
			note: 'My GP wants a retest after four months of iron.',
		}),
		marker('Transferrin Sat.', '%', [20, 45], [26, 15])],
	['proteins', 'Proteins & Inflammation', marker('hs-CRP', 'mg/l', [0, 3], [0.6, 0.4, 0.9])],
	['thyroid', 'Thyroid',
		marker('TSH', 'mU/l', [0.27, 4.2], [1.7, 2.1, 1.9], { opt: { low: 1, high: 2.5 } }),
		marker('Free T4', 'pmol/l', [12, 22], [15.2, 15.4])],
	['vitamins', 'Vitamins',
		marker('Vitamin D Total', 'nmol/l', [75, 150], [52, 71, 46, 63, 91]),
		marker('Vitamin B12', 'pmol/l', [145, 569], [310, 268])],
	['diabetes', 'Diabetes / Glucose', marker('HbA1c', 'mmol/mol', [20, 42], [33, 34, 34])],
	['hematology', 'Hematology (CBC)',
		marker('Hemoglobin', 'g/l', [120, 160], [124, 134, 137, 133, 122]),
		marker('MCV', 'fl', [82, 98], [90, 88, 84]),
		marker('WBC', '10^9/l', [4, 10], [5.8, 5.2])],
	['calculatedRatios', 'Calculated Ratios',
		marker('TG/HDL Ratio', '', [0, 1.75], [0.5, 0.563]),
		marker('PhenoAge', 'years', [], [35.4], { ref: undefined })],
];

export const FICTIONAL = {
	sex: 'female',
	age: 38,
	today: '2026-12-14',
	draws: DRAWS,
	categories: categories.map(([name, title, ...markers]) => ({ name, title, markers })),
	notes: [
		['2025-11-10', 'Feeling strong. Signed up for the spring half marathon.'],
		['2026-08-17', 'Tired on long runs since June. To ask:\n- is it the iron?'],
	],
	supplements: [
		{ name: 'Ferrous Fumarate', kind: 'medication', periods: [
			{ start: '2025-04-22', stop: '2025-10-31', dose: '210 mg/day' },
			{ start: '2026-08-24', dose: '210 mg every other day' },
		] },
		{ name: 'Vitamin D3', kind: 'supplement', periods: [{ start: '2025-11-17', dose: '2000 IU/day' }] },
	],
	edits: [['2026-04-02', 'Diet & Digestion', 'type: omnivore → vegetarian']],
	sections: {
		healthGoals: ['## Health Goals (Things to Solve)', '### Major Priority',
			'- Get ferritin back above 50 before the spring half marathon', '- Bring ApoB under 0.9 g/l',
			'### Minor Priority', '- Be asleep by 23:00 on work nights'],
		genetics: ['GENETICS (2 SNPs):', '- APOE: ε3/ε4', '- Iron (1): HFE C282Y: GG — not a carrier'],
		wearables: ['## Wearables (oura, 90d coverage)', 'HRV (🌙): 47 ms latest · baseline 45 · ↑4% · rising 30d',
			'Resting HR: 55 bpm latest · baseline 57 · ↓4% · declining 30d'],
		menstrualCycle: ['## Menstrual Cycle', 'Profile: 28-day cycle (6-day period), regular, heavy flow.'],
		diet: ['## Diet & Digestion', 'Type: vegetarian. Pattern: 3 meals/day',
			'Notes: More cheese and coconut oil since April. Black tea with most meals.'],
		loveLife: ['## Love Life & Sexual Health', 'Status: married. Libido: lower since the summer'],
		emfAssessment: ['### EMF Assessment (Baubiologie SBM-2015)', 'Assessment: Oct 3, 2026 (After moving the router)',
			'  Bedroom [sleeping area]:', '    AC Magnetic Fields: 14 nT — No concern'],
		'wearables-series-7d': ['## Wearables — 7-day daily series (oldest→newest, "—" = no reading)',
			'HRV (🌙) ms (oura): 44→46.5→—→42→39→45→47', 'Resting HR bpm (oura): 57→56→—→58→60→56→55',
			'Steps (manual): 8200→6900→7600→—→17400→5100→9300', 'Weight kg (manual): 62.4→—→—→—→61.9→—→—', '',
			'### Manual-entry context (qualifies same-day values above)',
			'2026-12-12 — tags: post-workout; note: "weighed after a 14 km run"'],
	},
};
