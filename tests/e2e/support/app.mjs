// A profile written as each of the app's three generations writes it, with the truth beside it.
//
// A profile is { sex, age, today, draws, categories, samples, supplements, notes, edits, sections }.
// A category is { name, title, markers }. A marker is { name, key, unit, readings, note } with
// `ref` and `opt`, each { low, high, role, source, label }. A reading is { date, value }, and has a
// `ref` of its own (or null for none) where that differs from the marker's. A supplement is
// { name, kind, periods, directions, unsent }, where a period is { start, stop, dose, schedule } and
// the newest app leaves out the first `unsent` periods.

const DAY_MS = 86_400_000;
const POSITIONS = { normal: 'in', high: 'above', low: 'below', unrated: 'unrated' };
const BEFORE_LABS = ['healthGoals', 'interpretiveLens', 'labCollectionContext'];

export const daysBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / DAY_MS;
export const addDays = (date, days) =>
	new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

export const longDate = (date) =>
	new Date(date).toLocaleDateString('en-US', {
		month: 'short', day: 'numeric', year: 'numeric', timeZone: 'UTC',
	});

export function ageOf(date, today) {
	const days = daysBetween(date, today);
	if (days < 0) return 'future-dated';
	if (days < 2) return ['today', 'yesterday'][days];
	if (days < 14) return `${days} days ago`;
	if (days < 60) return `~${Math.round(days / 7)} weeks ago`;
	if (days < 730) return `~${Math.round(days / 30.44)} months ago`;
	return `~${(days / 365.25).toFixed(1)} years ago`;
}

const isBounded = (range) => range?.low !== undefined || range?.high !== undefined;
const spaced = (unit) => (unit ? ` ${unit}` : '');
const tagged = (label, lines) =>
	[`[section:${label}]`, ...lines, `[/section:${label.split(' ')[0]}]`].join('\n');

function statusIn(range, value) {
	if (!isBounded(range)) return 'unrated';
	if (value < range.low) return 'low';
	return value > range.high ? 'high' : 'normal';
}

function shownBound(bound) {
	if (bound === undefined) return undefined;
	if (Number.isInteger(bound)) return String(bound);
	return bound.toFixed([100, 10, 1, 0].findIndex((from) => Math.abs(bound) >= from));
}

function trendOf({ readings }) {
	const [first, before, last] = [readings[0], readings.at(-2), readings.at(-1)];
	if (!before) return { text: '' };
	if (readings.length % 3 === 0) {
		const way = last.value > first.value ? '↑ rising' : '↓ declining';
		const months = Math.max(2, Math.round(daysBetween(first.date, last.date) / 30.44));
		return { text: ` — ${way} over ${months} months (${readings.length} readings)` };
	}
	const arrow = ['↓', '→', '↑'][Math.sign(last.value - before.value) + 1];
	return { text: ` ${arrow} vs ${before.value} on ${before.date}`, pinned: [before] };
}

function baselineOf({ readings, unit, baseline }) {
	const priors = readings.slice(0, -1).slice(-baseline);
	if (!baseline || priors.length < 3) return { text: '' };
	const median = priors.map(({ value }) => value).sort((a, b) => a - b)[priors.length >> 1];
	return {
		text: ` [Personal baseline: ${shownBound(median)}${spaced(unit)}; n=${priors.length} prior ` +
			`draws ${priors[0].date} to ${priors.at(-1).date}; compared=${readings.at(-1).date}; ` +
			'Latest matches baseline]',
		pinned: [priors[0], priors.at(-1), readings.at(-1)],
	};
}

// For each reading, every draw that it has in some order that fits, found by trying them all.
function possibleDates(readings, pinned, draws, today) {
	const possible = readings.map(() => new Set());
	const seen = new Map();
	const place = (index, after) => {
		if (index === readings.length) return true;
		if (seen.has(`${index} ${after}`)) return seen.get(`${index} ${after}`);
		const { date } = readings[index];
		const fitting = draws.filter((draw) => draw > after &&
			(pinned.includes(readings[index]) ? draw === date : ageOf(draw, today) === ageOf(date, today)) &&
			place(index + 1, draw));
		for (const draw of fitting) possible[index].add(draw);
		seen.set(`${index} ${after}`, fitting.length > 0);
		return fitting.length > 0;
	};
	place(0, '');
	return possible;
}

function agedRange(range, role, value) {
	const [low, high] = [range.low, range.high].map(shownBound);
	const bounds = low && high ? `${low} – ${high}` : (low && `≥${low}`) ?? (high && `≤${high}`);
	const source = [range.source ?? 'app', range.label].filter(Boolean).join(':');
	return `${range.role ?? role}[${source}]=${bounds ?? 'Not set'} (${POSITIONS[statusIn(range, value)]})`;
}

function agedRating(ref, opt, value) {
	const [range, other] = ref && (isBounded(ref) || !isBounded(opt)) ? [ref, opt] : [opt, ref];
	const shown = (one) => one && [one.low, one.high].map((bound) => bound && Number(shownBound(bound)));
	return {
		text: [ref && agedRange(ref, 'r', value), opt && agedRange(opt, 'o', value)].filter(Boolean).join('; '),
		status: statusIn(range, value),
		bounds: shown(range ?? undefined),
		other: other ? [...shown(other), POSITIONS[statusIn(other, value)]] : undefined,
	};
}

function agedMarker(marker, { today, draws }, updated) {
	const { name, unit, ref, opt, readings } = marker;
	const [trend, baseline] = [trendOf(marker), baselineOf(marker)];
	const own = readings.map((one) => one.ref !== undefined && agedRating(one.ref, one.ref && opt, one.value));
	const { text, ...rating } = agedRating(ref, opt, readings.at(-1).value);
	const pinned = [...trend.pinned ?? [], ...baseline.pinned ?? []];
	const possible = possibleDates(readings, pinned, draws.filter((draw) => draw <= updated), today);
	const list = readings.map(({ date, value }, i) =>
		`${ageOf(date, today)}: ${value}${own[i] ? ` [ranges: ${own[i].text}]` : ''}`);
	return {
		line: `- ${name}: ${list.join(', ')}${spaced(unit)}${text && ` (latest ranges: ${text})`}` +
			`${baseline.text}${trend.text}`,
		...rating,
		readings: readings.map(({ date, value }, i) =>
			[possible[i].size > 1 ? ageOf(date, today) : date, value, own[i].status]),
	};
}

function datedMarker(marker, generation, single) {
	const { name, unit, readings } = marker;
	const span = ({ low, high }) => `${low ?? '–'}–${high ?? '–'}`;
	const isShown = (range) =>
		generation === 1 ? range?.low !== undefined && range?.high !== undefined : isBounded(range);
	const status = (range, value) =>
		generation === 1 && !isBounded(range) ? 'normal' : statusIn(range, value);
	const range = marker.ref ?? marker.opt;
	const truth = {
		status: status(range, readings.at(-1).value),
		bounds: isShown(range) ? [range.low, range.high] : undefined,
	};
	if (range?.source === 'phase') {
		const rangeOf = (one) => one.ref ?? range;
		const phaseOf = (one) => (rangeOf(one).source === 'phase' ? rangeOf(one).label.split(' ')[0] : '?');
		const list = readings.map((one) => `${one.date}: ${one.value} [${phaseOf(one)}, ref ` +
			`${span(rangeOf(one))}, ${status(rangeOf(one), one.value)}]`);
		return {
			line: `- ${name}: ${list.join(', ')} ${unit}${trendOf(marker).text}`,
			...truth,
			readings: readings.map((one) => [one.date, one.value, status(rangeOf(one), one.value)]),
		};
	}
	const label = generation === 1 ? 'ref' : (marker.ref ? 'reference' : 'optimal');
	const list = readings.map(({ date, value }) => (single ? value : `${date}: ${value}`));
	return {
		line: `- ${name}: ${list.join(', ')} ${unit} (${isShown(range) ? `${label}: ${span(range)}, ` : ''}` +
			`status: ${truth.status})${trendOf(marker).text}`,
		...truth,
		readings: readings.map(({ date, value }) => [date, value, undefined]),
	};
}

function header({ sex, age, today, draws }, generation) {
	const system = generation === 1 ? 'SI' : 'International (SI)';
	const start = `Lab data for current profile (sex: ${sex}, age: ${age}, unit system: ${system}, today: ${today}`;
	if (generation < 3) return `${start}, dates: ${draws.join(', ')}):`;
	const aged = draws.map((draw) => `${draw} (${ageOf(draw, today)})`);
	return tagged('profile', [`${start}, dates with relative ages: ${aged.join(', ')}):`]);
}

function supplementLines({ name, kind, periods, directions, unsent = 0 }, today, generation) {
	if (generation === 1) {
		return periods.map(({ start, stop, dose }) =>
			`- ${name} (${dose}) [${kind}]: ${longDate(start)} → ${stop ? longDate(stop) : 'ongoing'}`);
	}
	const span = ({ start, stop }) => `${start}→${stop ?? 'ongoing'}`;
	const tense = ({ start, stop }) => (start > today ? 'planned' : (stop < today ? 'past' : 'current'));
	const current = periods.find((period) => tense(period) === 'current');
	const state = current ? 'active' : 'ended';
	if (generation === 2) return [`- ${name} [${kind}; ${state}] | personal regimen: ${periods.at(-1).dose}`];
	const history = periods.slice(unsent).toReversed().map((period) =>
		`${span(period)} [${tense(period)}]: ${period.dose}${period.schedule ? `; schedule: ${period.schedule}` : ''}`);
	return [
		`- ${name} [${kind}; ${state}] | current recorded dose as of ${today}: ` +
			(current ? `${current.dose} (${span(current)})` : `none (${state})`),
		`  dated dose history (newest first): ${history.join(' | ')}${unsent ? ` (+${unsent} other periods stored)` : ''}`,
		...directions ? [`  undated directions/current schedule (not historical dose): ${directions}`] : [],
	];
}

function writeLabs(profile, generation) {
	const markers = [];
	const blocks = profile.categories.map(({ name, title, markers: own }) => {
		const updated = own.map(({ readings }) => readings.at(-1).date).sort().at(-1);
		const written = own.map((marker) => ({
			name: marker.name,
			key: `${name}.${marker.key}`,
			section: name,
			unit: marker.unit,
			...(generation === 3
				? agedMarker(marker, profile, updated)
				: datedMarker(marker, generation, !profile.draws.includes(updated))),
		}));
		markers.push(...written);
		return tagged(`${name} updated:${updated}`, [`## ${title}`, ...written.map(({ line }) => line)]);
	});
	return { blocks, markers };
}

// Gives { text, markers }. Each marker is { name, section, unit, status, bounds, other, readings },
// and each reading [date, value, status], with the age where the text does not settle the date.
export function write(profile, generation) {
	const { today, draws, categories, samples = [], sections = {} } = profile;
	const { blocks, markers } = writeLabs(profile, generation);
	const all = categories.flatMap((category) => category.markers);
	const flagged = markers.filter(({ status }) => status === 'high' || status === 'low');
	const listed = (name, title, lines = []) => lines.length > 0 && tagged(name, [title, ...lines]);
	const free = (isWanted) => Object.entries(sections).filter(([name]) => isWanted(name)).map(
		([name, lines]) => (name === 'emfAssessment' && generation < 3 ? lines.join('\n') : tagged(name, lines)));
	const isSeries = (name) => name.startsWith('wearables-series');
	const text = [
		header(profile, generation),
		daysBetween(draws.at(-1), today) > 90 &&
			`NOTE: Most recent lab results are from ${longDate(draws.at(-1))}. They may be out of date.`,
		...free((name) => BEFORE_LABS.includes(name) && (generation > 1 || !name.startsWith('lab'))),
		generation === 3 && samples.length > 0 && tagged('labSampleResults', [
			'## Lab Sample Results',
			'Each of these days has several samples.',
			...samples.map(({ date, id, results }) => `- ${date} [sample ${id}]: ${
				results.map(({ name, key, value, unit }) => `${name} (${key}): ${value}${spaced(unit)}`).join('; ')}`),
		]),
		`[index]\nAvailable sections: ${categories.map(({ name }) => name).join(', ')}\n[/index]`,
		generation === 3
			? 'Ranges: r is reference, o optimal and t target.'
			: 'Note: status labels below use reference ranges.',
		...free((name) => generation > 1 && name.startsWith('biolog')),
		...blocks,
		generation < 3 && flagged.length > 0 && '[critical]\nFlagged markers (details in sections ' +
			`above): ${flagged.map(({ key }) => key).join(', ')}\n[/critical]`,
		listed('userNotes', '## User Notes', profile.notes?.map(([date, note]) => `- ${longDate(date)}: ${note}`)),
		listed('markerNotes', '## Marker Notes',
			all.filter(({ note }) => note).map(({ name, note }) => `- ${name}: ${note}`)),
		listed('markerValueNotes', '## Notes on Single Values', all.flatMap(({ name, readings }) =>
			readings.filter(({ note }) => note).map(({ date, note }) => `- ${name} on ${date}: ${note}`))),
		listed('supplements', '## Supplements & Medications',
			profile.supplements?.flatMap((one) => supplementLines(one, today, generation))),
		...free((name) => !BEFORE_LABS.includes(name) && !name.startsWith('biolog') && !isSeries(name)),
		listed('changeTimeline', '## Context Change Timeline',
			profile.edits?.map(([date, card, edit]) => `- ${longDate(date)}: ${card} — ${edit}`)),
		...free(isSeries),
	];
	return { text: `${text.filter(Boolean).join('\n\n')}\n`, markers };
}
