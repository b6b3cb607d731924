// Ten years of a fictional man with rheumatoid arthritis, diabetes and gout, for app.mjs to write.
import { addDays } from './app.mjs';

// Three draws a year. Every third is a full panel, and the last is of a few markers only.
const DRAWS = Array.from({ length: 29 }, (_, i) => addDays('2017-02-06', 126 * i)).concat('2026-11-16');
const FULL = DRAWS.filter((_, i) => i % 3 === 1);

function marker(name, unit, [low, high], values, { dates = FULL, ...more } = {}) {
	const readings = values.map((value, i) => ({ date: dates.at(i - values.length), value }));
	const ref = (low ?? high) === undefined ? undefined : { low, high };
	return { name, key: name.replace(/\W/g, '').toLowerCase(), unit, ref, readings, ...more };
}

// A marker that wanders about the middle of its range, with no trend.
const calm = (name, unit, [low, high]) => marker(name, unit, [low, high],
	FULL.map((_, i) => Number((low + (high - low) * [0.45, 0.6, 0.4, 0.55, 0.5][i % 5]).toPrecision(3))));
const until = (count) => ({ dates: FULL.slice(0, count) });

const categories = [
	['biochemistry', 'Biochemistry',
		marker('Glucose', 'mmol/l', [3.9, 5.6], [5.4, 5.8, 6.3, 7.9, 6.6, 6.4, 6.8, 6.5, 6.9, 8.4]),
		marker('Creatinine', 'µmol/l', [62, 106], [78, 80, 83, 85, 88, 91, 94, 97, 100, 104]),
		marker('eGFR (CKD-EPI)', 'ml/s/1.73m²', [1, 2.3], [1.62, 1.58, 1.51, 1.46, 1.4, 1.33, 1.27, 1.21, 1.15, 1.08]),
		marker('Uric Acid', 'µmol/l', [202, 417], [455, 480, 530, 548, 410, 338, 322, 341, 318, 329]),
		marker('Bicarbonate (Total CO₂)', 'mmol/l', [22, 29], [26, 25, 26, 24, 25, 24, 23, 24, 23, 20]),
		marker('ALT', 'µkat/l', [0.17, 0.83], DRAWS.map((_, i) => [1.31, 1.05, 0.78][29 - i] ?? [0.41, 0.47, 0.44][i % 3]), { dates: DRAWS }),
		calm('Urea (BUN)', 'mmol/l', [2.8, 8.3]), calm('AST', 'µkat/l', [0.17, 0.85]), calm('GGT', 'µkat/l', [0.17, 1.19]),
		calm('ALP', 'µkat/l', [0.67, 2.15]), calm('Bilirubin Total', 'µmol/l', [3, 21]), calm('Creatine Kinase', 'µkat/l', [0.65, 5.14])],
	['electrolytes', 'Electrolytes & Minerals',
		marker('Potassium', 'mmol/l', [3.5, 5.1], [4.2, 4.4, 4.3, 4.5, 4.4, 4.6, 4.5, 4.7, 4.6, 4.9]),
		calm('Sodium', 'mmol/l', [135, 145]), calm('Calcium Total', 'mmol/l', [2.15, 2.55]), calm('Phosphorus', 'mmol/l', [0.81, 1.45])],
	['lipids', 'Lipid Panel',
		marker('LDL Cholesterol', 'mmol/l', [1.2, 3], [4.1, 4.3, 4.2, 2.3, 2.1, 2.4, 2.2, 2.3, 2.1, 2.2], { opt: { low: 1.2, high: 1.8 } }),
		marker('Lp(a)', 'nmol/l', [undefined, 75], [190], until(2)),
		calm('HDL Cholesterol', 'mmol/l', [1, 2.1]), calm('Triglycerides', 'mmol/l', [0.45, 1.7])],
	['iron', 'Iron Metabolism',
		marker('Ferritin', 'µg/l', [30, 400], [160, 172, 150, 158, 131, 140, 96, 71, 44, 21]), calm('Iron', 'µmol/l', [6, 35])],
	['proteins', 'Proteins & Inflammation',
		marker('CRP', 'mg/l', [0, 5], [38, 14, 4, 3, 6, 2, 3, 2, 17, 3]), calm('Albumin', 'g/l', [35, 52])],
	['thyroid', 'Thyroid', calm('TSH', 'mU/l', [0.27, 4.2]), marker('TPO antibodies', 'kU/l', [0, 34], [11], until(4))],
	['vitamins', 'Vitamins',
		marker('Vitamin B12', 'pmol/l', [145, 569], [410, 395, 402, 350, 290, 225, 168], until(7)),
		marker('Vitamin D Total', 'nmol/l', [75, 250], [38, 44, 102, 110, 98, 121, 104, 115, 109, 118]),
		marker('Methylmalonic Acid', 'nmol/l', [0, 270], [210], until(7))],
	['diabetes', 'Diabetes / Glucose', marker('HbA1c', 'mmol/mol', [20, 42], [39, 42, 47, 61, 50, 48, 49, 51, 53, 56])],
	['hematology', 'Hematology (CBC)',
		marker('Hemoglobin', 'g/l', [135, 175], [146, 149, 151, 148, 150, 147, 149, 143, 138, 129]),
		calm('WBC', '10^9/l', [4, 10]), calm('Platelets', '10^9/l', [150, 400]), calm('MCV', 'fl', [82, 98])],
	['differential', 'WBC Differential', calm('Neutrophils %', '', [0.4, 0.7])],
	['lymphocyteSubsets', 'Lymphocyte Subsets', marker('CD4 T Cells (CD3+CD4+) #', '10^9/l', [], [0.31])],
	['boneMetabolism', 'Bone Metabolism', marker('Osteocalcin', 'µg/l', [14, 46], [24], until(8))],
	['boneDensity', 'Bone Density', marker('T-score Femur Neck', '', [-1], [-1.4, -2.6], { dates: [FULL[3], FULL[7]] })],
	['urinalysis', 'Urinalysis',
		marker('Glucose', 'mmol/l', [0, 0.8], [0.2, 56]), marker('Urine Albumin/Creatinine Ratio', 'mg/mmol', [0, 3], [1.1, 2.2, 6.4])],
	['cardiac', 'Cardiac', marker('NT-proBNP', 'ng/l', [0, 300], [95])],
	['calculatedRatios', 'Calculated Ratios', calm('LDL/HDL Ratio', '', [0, 3.5])],
];

const WEEKLY = 'selected-days, 1×/day; weekdays Mon';
const daily = (name, start, dose, stop) => ({ name, kind: 'medication', periods: [{ start, stop, dose }] });
const potassium = (id, value) =>
	({ date: DRAWS.at(-1), id, results: [{ name: 'Potassium', key: 'electrolytes.potassium', value, unit: 'mmol/l' }] });

export const TEN_YEARS = {
	sex: 'male',
	age: 64,
	today: '2026-12-14',
	draws: DRAWS,
	categories: categories.map(([name, title, ...markers]) => ({ name, title, markers })),
	samples: [potassium('first', 6.1), potassium('again', 5.8)],
	notes: [['2019-10-02', 'Big toe swollen again.'], ['2026-09-20', 'Nauseous on Tuesdays, and mouth ulcers.']],
	supplements: [
		{ name: 'Methotrexate', kind: 'medication', unsent: 1, periods: [
			{ start: '2017-07-03', stop: '2018-01-07', dose: '10 mg', schedule: WEEKLY },
			{ start: '2018-01-08', stop: '2026-03-01', dose: '15 mg', schedule: WEEKLY },
			{ start: '2026-03-02', dose: '25 mg', schedule: WEEKLY },
		] },
		{ name: 'Allopurinol', kind: 'medication', periods: [
			{ start: '2021-01-11', stop: '2021-10-31', dose: '100 mg/day' }, { start: '2021-11-01', dose: '300 mg/day' },
		] },
		{ ...daily('Tramadol', '2025-06-01', '50 mg/dose'), directions: 'as needed (PRN; not daily); maximum 2/day' },
		daily('Metformin', '2020-09-01', '2000 mg/day'),
		daily('Atorvastatin', '2019-09-01', '40 mg/day'),
		daily('Prednisolone', '2025-10-01', '10 mg/day', '2025-12-15'),
		daily('Spironolactone', '2026-10-19', '25 mg/day'),
	],
	sections: {
		labCollectionContext: ['## Lab Collection Context', 'What is known of each draw.',
			`- ${FULL.at(-2)}: collection time 07:40; fasting`, `- ${FULL.at(-1)}: collection time 14:15; not fasting`],
		diagnoses: ['## Medical History / Diagnoses', '- Rheumatoid arthritis (moderate, since 2017)',
			'- Type 2 diabetes (moderate, since 2020)', '- Gout (mild, resolved, since 2019)',
			'### Family history (inherited risk)', '- brother: Colon cancer, onset age 61', 'Notes: Allergic to sulfonamides.'],
		biometrics: ['## Biometrics', 'Blood Pressure (latest recorded 2026-12-01): 146/88 mmHg'],
		genetics: ['GENETICS (1 SNPs):', '- APOE: ε3/ε3'],
		diet: ['## Diet & Digestion', 'Type: omnivore', 'Notes: No beer since the gout.'],
		nutrition: ['## Meals & Nutrition', 'Last 7 days: 9 meals across 4/7 days'],
		'wearables-series-7d': ['## Wearables — 7-day daily series', 'Resting HR bpm (oura): 70→0→68→71→72→—→69',
			'Steps (oura): 4000→0→5000→3000→6000→6000→300'],
	},
};
