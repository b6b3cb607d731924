// Draws the data of getbased_chart. Every name and note goes in as text, never as markup.
/* exported draw, showText */

/**
 * @typedef {{label: string, low?: number, high?: number, position?: string}} Range
 * @typedef {{status?: string, range?: Range, otherRange?: Range}} Rating
 * @typedef {Rating & {date: string, value: number, written?: number, earliest?: string,
 *   latest?: string, sample?: string}} Reading
 * @typedef {Rating & {name: string, unit: string, writtenUnit?: string, readings: Reading[],
 *   converted?: boolean, samples?: Reading[], notes?: string[]}} Marker
 * @typedef {{date: string, kind: string, name: string, dose?: string}} Supplement
 * @typedef {{profile: string, asOf?: string, notes: string[], unparsed: string[],
 *   markers: Marker[], supplements: Supplement[], nextPage?: number}} Answer
 * @typedef {Reading & {first: number, last: number, time: number}} Point
 * @typedef {{(value: number): number, min: number, max: number}} Scale
 */

const DAY = 86400000;
const [LEFT, RIGHT, TOP, BOTTOM, CHAR, LANE] = [46, 12, 20, 22, 7, 30];
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const SHAPES = {
	high: 'm0 -8 8 13.5h-16z',
	low: 'm0 8 8 -13.5h-16z',
	sample: 'm0 -6 6 6 -6 6 -6 -6z',
	plain: 'm-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0',
};

/** @type {(parent: Element, tag: string, attributes?: object, text?: string) => Element} */
function add(parent, tag, attributes = {}, text = '') {
	const node = tag === 'svg' || parent instanceof SVGElement
		? document.createElementNS('http://www.w3.org/2000/svg', tag)
		: document.createElement(tag);
	for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
	node.textContent = text;
	return parent.appendChild(node);
}

/** @type {(date?: string) => number} */
const timeOf = (date) => (/^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) : NaN);

/** @type {(date: string) => string} */
function dateText(date) {
	const day = new Date(timeOf(date));
	return isNaN(day) ? date || 'undated' : `${day.getUTCDate()} ${MONTHS[day.getUTCMonth()]} ${day.getUTCFullYear()}`;
}

/** @type {(status?: string) => boolean} */
const isFlagged = (status) => status === 'high' || status === 'low';

/** @type {(range: Range) => string} */
function rangeText({ label, low, high }) {
	if (low === undefined) return high === undefined ? label : `${label} up to ${high}`;
	return high === undefined ? `${label} from ${low}` : `${label} ${low} – ${high}`;
}

/**
 * A reading without a rating of its own has the marker's ranges, and only the last has its status.
 * @type {(marker: Marker) => Point[]}
 */
function pointsOf({ readings, samples = [], status, range, otherRange }) {
	const rated = readings.map((one, i) =>
		({ ...((one.status ?? one.range) && i < readings.length - 1 ? {} : { range, otherRange }), ...one,
			...(i === readings.length - 1 && { status }) }));
	return [...rated, ...samples].map((one) => {
		const [first, last] = [timeOf(one.earliest ?? one.date), timeOf(one.latest ?? one.date)];
		return { ...one, first, last, time: (first + last) / 2 };
	});
}

/** @type {(values: number[], margin: number, alone: number, from: number, to: number) => Scale} */
function scaleOf(values, margin, alone, from, to) {
	const [least, most] = [Math.min(...values), Math.max(...values)];
	const pad = (most - least) * margin || alone;
	const [min, max] = [least - pad, most + pad];
	return Object.assign((value) => from + ((value - min) / (max - min)) * (to - from), { min, max });
}

/** @type {(svg: Element, y: Scale, width: number) => void} */
function drawValueAxis(svg, y, width) {
	const power = 10 ** Math.floor(Math.log10((y.max - y.min) / 4));
	const step = power * [1, 2, 5, 10].find((times) => (y.max - y.min) / (power * times) <= 5.5);
	for (let i = 0; i < 7; i++) {
		const value = Number(((Math.ceil(y.min / step) + i) * step).toPrecision(10));
		if (!(value <= y.max)) break;
		add(svg, 'line', { class: 'grid', x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) });
		add(svg, 'text', { x: LEFT - 6, y: y(value) + 4, 'text-anchor': 'end' },
			String(value).length > 6 ? value.toExponential().replace('+', '') : value);
	}
}

/** @type {(x: Scale, most: number) => [number, string][]} */
function timeTicks(x, most) {
	const days = (x.max - x.min) / DAY;
	const ticks = [];
	if (days < 75) {
		const step = Math.ceil(days / most) * DAY;
		for (let time = Math.ceil(x.min / DAY) * DAY; time <= x.max; time += step) {
			ticks.push([time, `${new Date(time).getUTCDate()} ${MONTHS[new Date(time).getUTCMonth()]}`]);
		}
		return ticks;
	}
	const step = [1, 2, 3, 6].find((months) => days / 30.4 / months <= most) ?? 12 * Math.ceil(days / 365 / most);
	const start = new Date(x.min).getUTCFullYear();
	for (let month = 0, time; (time = new Date(0).setUTCFullYear(start, month)) <= x.max; month += step) {
		const year = start + Math.floor(month / 12);
		if (time >= x.min) ticks.push([time, step < 12 ? `${MONTHS[month % 12]} ${year}` : String(year)]);
	}
	return ticks;
}

/** @type {(svg: Element, x: Scale, width: number, base: number) => void} */
function drawTimeAxis(svg, x, width, base) {
	add(svg, 'line', { class: 'grid', x1: LEFT, x2: width - RIGHT, y1: base, y2: base });
	for (const [time, label] of timeTicks(x, Math.min(8, (width - LEFT) / 66))) {
		add(svg, 'line', { class: 'grid', x1: x(time), x2: x(time), y1: base, y2: base + 5 });
		add(svg, 'text', { x: Math.min(x(time), width - 28), y: base + 17, 'text-anchor': 'middle' }, label);
	}
}

/**
 * A range holds from half way to the reading before to half way to the next.
 * @type {(svg: Element, line: Point[], x: Scale, y: Scale) => void}
 */
function drawBands(svg, line, x, y) {
	for (const key of ['range', 'otherRange']) {
		let from = x.min;
		line.forEach(({ [key]: range, time }, i) => {
			const next = line[i + 1];
			if (next && next[key]?.low === range?.low && next[key]?.high === range?.high) return;
			const to = next ? (time + next.time) / 2 : x.max;
			if ((range?.low ?? range?.high) !== undefined) {
				const top = y(range.high ?? y.max);
				const height = Math.max(1.5, y(range.low ?? y.min) - top);
				const band = add(svg, 'rect', { class: key === 'range' ? 'band' : 'band inner',
					x: x(from), width: Math.max(0, x(to) - x(from)), y: top, height });
				add(band, 'title', {}, rangeText(range));
			}
			from = to;
		});
	}
}

/**
 * Values are written from the newest back, wherever one has room.
 * @type {(svg: Element, points: Point[], x: Scale, y: Scale, unit: string) => void}
 */
function drawPoints(svg, points, x, y, unit) {
	const crowded = points.length * 16 > x(x.max) - x(x.min);
	const written = [];
	for (const point of [...points].reverse()) {
		const [px, py, half] = [x(point.time), y(point.value), (String(point.value).length * CHAR) / 2];
		const flagged = isFlagged(point.status);
		const unsure = point.first < point.last;
		if (unsure) add(svg, 'line', { class: 'whisker', x1: x(point.first), x2: x(point.last), y1: py, y2: py });
		const mark = add(svg, 'path', {
			class: `point${flagged ? ' flagged' : ''}${unsure ? ' unsure' : ''}`,
			d: `M0 0${SHAPES[flagged ? point.status : (point.sample ? 'sample' : 'plain')]}`,
			transform: `translate(${px} ${py}) scale(${crowded && !flagged ? 0.55 : 1})`,
		});
		add(mark, 'title', {}, `${dateText(point.date)}: ${point.value} ${unit} ${point.status ?? ''}`.trim());
		const at = Math.max(LEFT + half, Math.min(px, x(x.max) + RIGHT - half));
		if (written.some(([wx, wy, wide]) => crowded || (Math.abs(wx - at) < wide + half + 4 && Math.abs(wy - py) < 24))) continue;
		written.push([at, py, half]);
		add(svg, 'text', { class: 'value', x: at, y: py - 11, 'text-anchor': 'middle' }, point.value);
	}
}

/** @type {(parent: Element, marker: Marker, points: Point[], x: Scale, width: number, marks: number[]) => void} */
function drawPlot(parent, marker, points, x, width, marks) {
	const height = Math.round(Math.min(230, 130 + width / 9));
	const line = points.filter(({ sample }) => !sample);
	const bounds = line.flatMap(({ range, otherRange }) => [range?.low, range?.high, otherRange?.low, otherRange?.high]);
	const values = [...points.map(({ value }) => value), ...bounds].filter(Number.isFinite);
	const y = scaleOf(values, 0.1, Math.abs(values[0]) / 4 || 1, height - BOTTOM, TOP);
	const svg = add(parent, 'svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `${marker.name} over time` });
	drawBands(svg, line, x, y);
	drawValueAxis(svg, y, width);
	drawTimeAxis(svg, x, width, height - BOTTOM);
	for (const time of marks) add(svg, 'line', { class: 'event', x1: x(time), x2: x(time), y1: TOP, y2: height - BOTTOM });
	add(svg, 'polyline', { class: 'trend', points: line.map(({ time, value }) => `${x(time)},${y(value)}`).join(' ') });
	drawPoints(svg, points, x, y, marker.unit);
}

/** @type {(parent: Element, marker: Marker, points: Point[]) => void} */
function drawLegend(parent, marker, points) {
	const legend = add(parent, 'div', { class: 'legend' });
	for (const [range, kind] of [[marker.range, 'swatch'], [marker.otherRange, 'swatch inner']]) {
		if (!range) continue;
		const item = add(legend, 'span');
		if ((range.low ?? range.high) !== undefined) add(item, 'span', { class: kind });
		item.append(rangeText(range));
	}
	const ranges = new Set(points.filter(({ sample }) => !sample).map(({ range }) => `${range?.low} ${range?.high}`));
	const lost = points.filter(({ time }) => isNaN(time));
	for (const remark of [
		ranges.size > 1 && 'The range differs between readings.',
		points.some(({ first, last }) => first < last) && '○ exact date not known',
		marker.samples && '◆ one of several samples that day, not rated',
		marker.writtenUnit !== undefined && `Converted from ${marker.writtenUnit || 'a plain number'}.`,
		marker.converted === false && 'Not converted.',
		lost.length > 0 && `Not drawn, for lack of a date: ${lost.map(({ date, value }) => `${value} (${dateText(date)})`).join(', ')}`,
		...marker.notes ?? [],
	]) {
		if (remark) add(legend, 'span', {}, remark);
	}
}

/** @type {(parent: Element, marker: Marker, points: Point[]) => void} */
function drawTable(parent, marker, points) {
	const table = add(parent, 'table');
	add(table, 'caption', {}, marker.name);
	for (const { date, value, written, status = '', range } of points) {
		const row = add(table, 'tr');
		const original = written === undefined ? '' : ` (${written} ${marker.writtenUnit})`;
		for (const cell of [dateText(date), `${value} ${marker.unit}${original}`, status, range ? rangeText(range) : '']) {
			add(row, 'td', {}, cell);
		}
	}
}

/** @type {(parent: Element, marker: Marker) => void} */
function drawHeading(parent, { name, unit, readings, status = 'status not given' }) {
	const header = add(parent, 'header');
	const latest = readings.at(-1);
	add(header, 'h2', {}, name);
	if (latest) add(header, 'span', { class: 'latest' }, `${latest.value} ${unit}`);
	add(header, 'span', { class: isFlagged(status) ? 'status flagged' : 'status' },
		`${{ high: '▲ ', low: '▼ ' }[status] ?? ''}${status}`);
	if (latest) add(header, 'span', { class: 'small' }, dateText(latest.date));
}

/**
 * One lane for each supplement that was taken in the time that is shown.
 * @type {(parent: Element, supplements: Supplement[], x: Scale, width: number) => void}
 */
function drawSupplements(parent, supplements, x, width) {
	const lanes = new Map();
	for (const event of supplements) {
		const periods = lanes.get(event.name) ?? [];
		if (event.kind === 'start' || !periods.at(-1) || periods.at(-1).stop) periods.push({});
		periods.at(-1)[event.kind] = event;
		lanes.set(event.name, periods);
	}
	const shown = [...lanes].map(([name, periods]) => [name, periods.filter(({ stop }) => !(timeOf(stop?.date) < x.min))])
		.filter(([, periods]) => periods.length > 0);
	if (shown.length === 0) return;
	const section = add(parent, 'section');
	add(section, 'p', { class: 'small' }, 'Supplements and medication. Timing is shown, not cause.');
	const svg = add(section, 'svg', { viewBox: `0 0 ${width} ${shown.length * LANE + BOTTOM + 4}`, role: 'img', 'aria-label': 'Supplements' });
	shown.forEach(([name, periods], lane) => {
		const y = lane * LANE + 17;
		const room = Math.floor((width - LEFT) / CHAR);
		const label = name.length > room ? `${name.slice(0, room - 1)}…` : name;
		const start = x(Math.max(x.min, timeOf(periods[0].start?.date) || x.min));
		add(svg, 'text', { class: 'name', x: Math.max(LEFT, Math.min(start, width - label.length * CHAR)), y: y - 5 }, label);
		for (const period of periods) {
			const [from, to] = [x(Math.max(x.min, timeOf(period.start?.date) || x.min)), x(timeOf(period.stop?.date) || x.max)];
			add(svg, 'rect', { class: 'taken span', x: from, y: y + 1, width: Math.max(2, to - from), height: 6 });
			for (const { date, kind, dose } of Object.values(period).filter((event) => timeOf(event.date) >= x.min)) {
				const end = add(svg, 'rect', { class: 'taken', x: x(timeOf(date)) - 1.5, y: y - 1, width: 3, height: 10 });
				add(end, 'title', {}, `${name}: ${kind} ${dateText(date)}${dose ? `, ${dose}` : ''}`);
			}
		}
	});
	drawTimeAxis(svg, x, width, shown.length * LANE + 4);
}

/** @type {(main: HTMLElement, answer: Answer, isFile: boolean) => void} */
function draw(main, answer, isFile) {
	const { markers, notes, unparsed, supplements = [] } = answer;
	main.replaceChildren();
	if (isFile) add(main, 'h1', {}, 'Lab results');
	const width = Math.max(200, add(main, 'div').clientWidth);
	const all = markers.map(pointsOf);
	const times = all.flat().flatMap(({ first, last }) => [first, last]).filter(Number.isFinite);
	const since = Math.min(...times);
	const marks = supplements.map(({ date }) => timeOf(date)).filter((time) => time >= since);
	const x = scaleOf([...times, ...marks], 0.05, 45 * DAY, LEFT, width - RIGHT);
	const [warnings, others] = [true, false].map((urgent) => notes.filter((note) => /^(Incomplete|Warning):/.test(note) === urgent));
	if (answer.nextPage) warnings.push('More markers match than are shown here.');
	for (const text of [...warnings, ...unparsed]) add(main, 'p', { class: 'warning' }, text);
	if (markers.length === 0) add(main, 'p', {}, 'There is no reading to draw.');
	markers.forEach((marker, i) => {
		const section = add(main, 'section');
		const dated = all[i].filter(({ time }) => !isNaN(time));
		drawHeading(section, marker);
		if (dated.length > 0) drawPlot(section, marker, dated, x, width, marks);
		drawLegend(section, marker, all[i]);
	});
	if (times.length > 0) drawSupplements(main, supplements, x, width);
	const details = add(main, 'details', isFile ? { open: '' } : {});
	add(details, 'summary', {}, 'All values');
	markers.forEach((marker, i) => drawTable(details, marker, all[i]));
	const origin = `Profile ${answer.profile}${answer.asOf ? `, as of ${dateText(answer.asOf)}` : ''}.`;
	add(main, 'p', { class: 'small' }, [origin, ...others].join(' '));
}

/** @type {(main: HTMLElement, text: string) => void} */
function showText(main, text) {
	main.replaceChildren();
	add(main, 'pre', {}, text);
}
