// Draws medication and supplements as bars under the curves, on the same time axis.
/* global add, timeOf, dateText, doseText, drawTimeAxis, DAY, LEFT, BOTTOM, NO_DOSE */
/* exported therapiesOf, lanesOf, lanesHeight, drawLanes */

/**
 * @typedef {{from: string, to?: string, dose?: string, directions?: string}} Period
 * @typedef {{name: string, periods: Period[], periodsMissing?: boolean}} Therapy
 * @typedef {Therapy & {bars: (Period & {start: number, end: number})[], until: number, stepped: boolean}} Lane
 */

const [LANE, STEPPED_LANE, DOSE_CHAR] = [25, 48, 6.4];

/**
 * Joins the events into periods. The oldest app writes a dose into the name, after the drug.
 * @type {(answer: Answer) => Therapy[]}
 */
function therapiesOf({ supplements = [], periodsMissing = [] }) {
	const found = new Map();
	const therapyOf = (name) => found.get(name) ?? found.set(name, { name, periods: [] }).get(name);
	for (const event of supplements) {
		const { name, drug = name, kind, date } = event;
		const { periods } = therapyOf(drug);
		const open = periods.findLast((period) => !period.to && (kind === 'dose' || period.name === name));
		const ends = kind === 'stop' || kind === 'periodEnd';
		if (open && (ends || kind === 'dose')) open.to = ends ? date : new Date(timeOf(date) - DAY).toISOString().slice(0, 10);
		// How a dose for every day is taken does not change its amount, so that stands apart.
		const isDaily = /\/day$/.test(event.dose) && /^daily/.test(event.schedule ?? 'daily');
		const directions = isDaily ? doseText({ ...event, dose: undefined }) : undefined;
		const dose = (isDaily ? event.dose : doseText(event)) ?? (name.slice(drug.length).replace(/^ \(|\)$/g, '') || undefined);
		if (!ends) periods.push({ name, from: date, dose, directions });
	}
	for (const name of periodsMissing) therapyOf(name).periodsMissing = true;
	return [...found.values()];
}

/**
 * One lane for each therapy that was taken, or may have been, in the time that is shown.
 * @type {(therapies: Therapy[], x: Scale, until: number) => Lane[]}
 */
const lanesOf = (therapies, x, until) => therapies.map((therapy) => {
	const bars = therapy.periods
		.map((period) => ({ ...period, start: Math.max(x.min, timeOf(period.from)), end: Math.min(x.max, timeOf(period.to) + DAY || until) }))
		.filter(({ start, end }) => start < end);
	return { ...therapy, bars, until: Math.min(until, x.max), stepped: new Set(bars.map(({ dose }) => dose)).size > 1 };
}).filter(({ bars, periodsMissing }) => bars.length > 0 || periodsMissing);

/** @type {(lanes: Lane[]) => number} */
const lanesHeight = (lanes) => lanes.reduce((sum, { stepped }) => sum + (stepped ? STEPPED_LANE : LANE), 0);

/**
 * If the doses differ only in their first number, returns those numbers and the rest.
 * @type {(bars: Period[]) => {amounts?: string[], unit?: string}}
 */
function amountsOf(bars) {
	const parts = bars.map(({ dose }) => /^(\d+(?:\.\d+)?) ?(\p{L}.*)$/u.exec(dose ?? ''));
	return parts.every((part) => part && part[2] === parts[0][2]) ? { amounts: parts.map((part) => part[1]), unit: parts[0]?.[2] } : {};
}

/**
 * A bar's height follows its dose where doses can be compared. Otherwise the shade alternates.
 * A bar with no room for its dose gets a letter. Returns what had no room, as text.
 * @type {(svg: Element, lane: Lane, x: Scale, width: number, base: number) => string[]}
 */
function drawLane(svg, { name, bars, stepped, periodsMissing, until }, x, width, base) {
	const { amounts, unit } = stepped ? amountsOf(bars) : {};
	const whole = [name, stepped ? unit : bars[0] && (bars[0].dose ?? NO_DOSE)].filter(Boolean).join(', ');
	const room = Math.floor((width - LEFT) / (DOSE_CHAR + 0.6));
	const label = whole.length > room ? `${whole.slice(0, room - 1)}…` : whole;
	const left = Math.min(periodsMissing ? LEFT : x(bars[0].start), width - label.length * (DOSE_CHAR + 0.6));
	const remarks = new Map(bars.filter(({ directions }) => directions || label !== whole).map((bar) => [bar, periodText(bar)]));
	let [used, letters] = [0, 0];
	add(svg, 'text', { class: 'name', x: Math.max(LEFT, left), y: base - (stepped ? 35 : 11) }, label);
	if (periodsMissing) add(svg, 'line', { class: 'unknown', x1: LEFT, x2: x(until), y1: base - 3, y2: base - 3 });
	bars.forEach((bar, i) => {
		const [from, wide] = [x(bar.start), Math.max(2, x(bar.end) - x(bar.start))];
		const height = stepped ? (amounts ? 3 + (16 * amounts[i]) / (Math.max(...amounts) || 1) : 14) : 7;
		const mark = add(svg, 'rect', { class: stepped && !amounts && i % 2 ? 'taken other' : 'taken', x: from, y: base - height, width: wide, height });
		add(mark, 'title', {}, periodText(bar));
		if (!stepped || label !== whole) return;
		const middle = from + wide / 2;
		const halfOf = ({ length }) => (length * DOSE_CHAR) / 2;
		const fits = (text) => middle - halfOf(text) >= used && middle + halfOf(text) <= width;
		let text = amounts?.[i] ?? bar.dose ?? NO_DOSE;
		// A number may stand out over a short bar, but a longer text would seem to be the next bar's.
		if (!fits(text) || (!amounts && 2 * halfOf(text) > wide)) {
			text = `(${String.fromCharCode(97 + letters++)})`;
			remarks.set(bar, `${text} ${periodText(bar)}`);
			if (!fits(text)) return;
		}
		used = middle + halfOf(text) + 2;
		add(svg, 'text', { class: 'dose', x: middle, y: base - height - 3, 'text-anchor': 'middle' }, text);
	});
	return bars.map((bar) => remarks.get(bar)).filter(Boolean);
}

/** @type {(period: Period) => string} */
const periodText = ({ from, to, dose = NO_DOSE, directions }) =>
	`from ${dateText(from)}${to ? ` to ${dateText(to)}` : ''}, ${dose}${directions ? ` (${directions})` : ''}`;

/** @type {(parent: Element, lanes: Lane[], x: Scale, width: number) => void} */
function drawLanes(parent, lanes, x, width) {
	if (lanes.length === 0) return;
	const section = add(parent, 'section', { class: 'therapies' });
	const unknown = lanes.some(({ periodsMissing }) => periodsMissing) ? ' A dashed line in place of a bar is a time that is not known.' : '';
	add(section, 'p', { class: 'small' }, `Medication and supplements. Timing is shown, not cause.${unknown}`);
	const height = lanesHeight(lanes) + 6;
	const svg = add(section, 'svg', { viewBox: `0 0 ${width} ${height + BOTTOM}`, role: 'img', 'aria-label': 'Medication and supplements' });
	lanes.forEach((lane, i) => {
		const remarks = drawLane(svg, lane, x, width, lanesHeight(lanes.slice(0, i + 1)));
		if (remarks.length > 0) add(section, 'p', { class: 'small' }, `${lane.name}: ${remarks.join(' | ')}`);
	});
	drawTimeAxis(svg, x, width, height);
}
