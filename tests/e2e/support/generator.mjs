// Seeded profiles with all the awkward things that the app can write, and a canary in each section.
import { addDays, write } from './app.mjs';
import { Random } from './random.mjs';

const NAMES = ['Iron', 'Oleic Acid C18:1', 'Arachidonic Acid C20: 4', 'Neutrophils #', 'Basophils %',
	'Ketones, urine [strip]', 'H+ (from pH)', 'Železo 24', '铁蛋白', 'Gut: pH'];
const UNITS = ['', '%', 'µg/l', '10^9/l', '10 9/L', 'mg/l FEU', 'mL/min/1.73m²', 'mol/24 h', 'mg/g (cr)'];
const LABELS = ['Morning assay range', 'Age/sex assay range (31–40)', 'Threshold; adults (35–64)'];
const PHASES = [
	{ label: 'Luteal range', low: 161, high: 775 },
	{ label: 'Follicular range', low: 46, high: 609 },
].map((range) => ({ ...range, source: 'phase' }));

export const CARDS = {
	diet: 'Diet & Digestion', exercise: 'Exercise', sleepRest: 'Sleep & Rest', stress: 'Stress',
	loveLife: 'Love Life', environment: 'Environment', diagnoses: 'Medical History',
	healthGoals: 'Health Goals', contextNotes: 'Context Notes', menstrualCycle: 'Menstrual Cycle',
	lightCircadian: 'Light & Circadian', interpretiveLens: 'Interpretive Lens',
};
export const CATEGORIES = ['biochemistry', 'hormones', 'lipids', 'iron', 'vitamins', 'hematology', 'my_tests'];
const SCORE_SOURCES = ['genetics', 'menstrualCycle', 'diagnoses', 'supplements', 'wearables', 'sun',
	'biologyScores', 'biologicalCoherence'];

// A word that must be gone exactly when one of these sections is withheld.
export const canary = (...sections) => `CANARY_${sections.join('_AND_').replaceAll('-', '_')}_END`;

function number(random) {
	if (random.chance(0.05)) return random.pick([0, 1e-7, 1e21, -0.3]);
	return Number((random.fraction() * 10 ** random.integer(0, 3)).toFixed(random.integer(0, 3)));
}

function range(random, sources) {
	const source = random.pick(sources);
	const label = source === 'app-context' ? random.pick(LABELS) : undefined;
	const [low, high] = [number(random), number(random)].map((bound) => bound % 1e6).sort((a, b) => a - b);
	if (label && random.chance(0.3)) return { source, label };
	return { source, label, ...random.pick([{ low, high }, { low, high }, { low }, { high }]) };
}

function marker(random, name, dates) {
	const ref = random.chance(0.85) ? range(random, ['app', 'app-context', 'lab', 'custom', 'supplied']) : undefined;
	const readings = dates.map((date) => ({ date, value: number(random) }));
	for (const reading of readings.slice(0, -1).filter(() => random.chance(0.15))) {
		reading.ref = random.chance(0.8) ? range(random, ['app', 'app-context']) : null;
	}
	return {
		name, key: 'key', unit: random.pick(UNITS), readings,
		ref: ref && { ...ref, role: random.chance(0.15) ? 't' : 'r' },
		opt: random.chance(0.4) ? range(random, ['app', 'custom']) : undefined,
		baseline: random.chance(0.5) && random.integer(3, 6),
	};
}

// Some lie days apart, so that they have the same age.
function drawsBefore(random, today, count) {
	const draws = [addDays(today, -random.pick([0, 1, 9, 40, 200, 800]))];
	while (draws.length < count) {
		draws.unshift(addDays(draws[0], -(random.chance(0.4) ? random.integer(1, 6) : random.integer(20, 300))));
	}
	return draws;
}

function labs(random, draws, size) {
	const some = () => {
		const dates = draws.filter(() => random.chance(0.7));
		return dates.length > 0 ? dates : [random.pick(draws)];
	};
	const named = (name, more) => ({ ...marker(random, name, some()), ...more });
	const categories = CATEGORIES.map((name) => ({
		name,
		title: `Title ${canary(name)}`,
		markers: [
			named(`Marker ${canary(name)}`, { note: `plan:\n- dose: ${canary(name, 'markerNotes')}` }),
			...Array.from({ length: size }, (_, i) =>
				named(i < NAMES.length ? NAMES[i] : `${NAMES[i % NAMES.length]} n${i}`)),
		],
	}));
	for (const { name, markers } of categories) markers[0].readings[0].note = canary(name, 'markerValueNotes');
	categories[1].markers.push(named('Estradiol', {
		ref: PHASES[0],
		opt: undefined,
		readings: draws.map((date, i) => ({ date, value: number(random), ref: i < draws.length - 1 ? PHASES[1] : undefined })),
	}));
	const alone = addDays(draws[0], -random.integer(1, 50));
	return [...categories, {
		name: 'calculatedRatios',
		title: 'Calculated Ratios',
		markers: [
			named('TG/HDL Ratio', { key: 'tgHdlRatio', unit: canary('calculatedRatios', 'lipids') }),
			named('FIB-4 Index', { key: 'fib4', unit: canary('biochemistry', 'hematology', 'calculatedRatios') }),
		],
	}, {
		name: 'fattyAcids',
		title: 'Single point',
		markers: NAMES.map((name) => marker(random, name, [alone])),
	}];
}

function sections(draws) {
	const anyLab = [...CATEGORIES, 'calculatedRatios', 'fattyAcids'];
	const all = Object.fromEntries([...Object.keys(CARDS), 'genetics', 'biometrics', 'nutrition', 'wearables', 'sun']
		.map((name) => [name, ['## Title', `Notes: ${canary(name)}\rand ${canary(name)}`]]));
	const score = ['## Scores', `- Iron Handling: 41/100, Low range fit, 100% coverage; ${canary(...anyLab, ...SCORE_SOURCES)}`];
	all.sleepRest.push(`Data mismatch: ${canary('sleepRest', 'wearables')}`);
	all.menstrualCycle.push('', 'IRON/FLOW ALERTS:', `- ${canary('menstrualCycle', 'iron', 'hematology')}`);
	all.sun.push('', '### Calibration anchor (model)', `- 25-OH-D ${canary('sun', 'vitamins', 'wearables')}`, '',
		'### Sun-channel × biomarker correlations', `| ${canary('sun', ...anyLab)} |`);
	return {
		...all,
		labCollectionContext: ['## Collection', 'What is known of each draw.',
			`- ${draws[0]}: fasting; cycle day 21; mid-luteal phase (recorded); specimen ${canary('labCollectionContext')}`],
		biologyScores: score,
		biologicalCoherence: score,
		emfAssessment: ['### EMF Assessment', `  Bedroom: ${canary('emfAssessment')}`],
		'wearables-series-7d': ['## Series', `${canary('wearables-series-7d', 'wearables')} (oura): 1→2→3→—→5→6→7`],
	};
}

// Gives { text, markers } as app.mjs does. `size` is the number of markers in each category.
export function generate(seed, generation, { size = NAMES.length, draws: count } = {}) {
	const random = new Random(seed);
	const today = addDays('2026-01-01', random.integer(0, 364));
	const draws = drawsBefore(random, today, count ?? random.integer(1, 9));
	return write({
		sex: 'female', age: 41, today, draws,
		categories: labs(random, draws, size),
		samples: ['a', 'b'].map((id) => ({
			date: draws[0], id,
			results: ['hormones', 'iron'].map((name) =>
				({ name: canary(name, 'labSampleResults'), key: `${name}.twice`, value: number(random), unit: 'g' })),
		})),
		notes: [[draws[0], `To ask:\n- ${canary('userNotes')}`]],
		supplements: [{ name: canary('supplements'), kind: 'supplement', periods: [{ start: draws[0], dose: '1 g' }] }],
		edits: Object.entries(CARDS).map(([name, card]) =>
			[draws[0], card, `changed (was: "x\n- ${canary(name, 'changeTimeline')}")`]),
		sections: sections(draws),
	}, generation);
}
