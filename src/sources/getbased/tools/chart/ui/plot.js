// Draws one marker or series over time: axes, range bands, the curve and its points.
/* global add, dateText, ARROWS, DAY, MONTHS */
/* exported scaleOf, drawTimeAxis, drawPlot, drawTrendLine, LEFT, RIGHT, BOTTOM, CHAR */

/** @typedef {{(value: number): number, min: number, max: number}} Scale */

const [LEFT, RIGHT, TOP, BOTTOM, CHAR] = [46, 12, 20, 22, 7];
const SHAPES = {
	high: 'm0 -8 8 13.5h-16z',
	low: 'm0 8 8 -13.5h-16z',
	sample: 'm0 -6 6 6 -6 6 -6 -6z',
	plain: 'm-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0',
};

/** @type {(values: number[], margin: number, alone: number, from: number, to: number) => Scale} */
function scaleOf(values, margin, alone, from, to) {
	const [least, most] = [Math.min(...values), Math.max(...values)];
	const pad = most > least ? (most - least) * margin : alone;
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
		line.forEach(({ [key]: range, at }, i) => {
			const next = line[i + 1];
			if (next && next[key]?.low === range?.low && next[key]?.high === range?.high) return;
			const to = next ? (at + next.at) / 2 : x.max;
			if ((range?.low ?? range?.high) !== undefined) {
				const top = y(range.high ?? y.max);
				const height = Math.max(1.5, y(range.low ?? y.min) - top);
				add(svg, 'rect', { class: key === 'range' ? 'band' : 'band inner',
					x: x(from), width: Math.max(0, x(to) - x(from)), y: top, height });
			}
			from = to;
		});
	}
}

/** @type {(svg: Element, point: Point, x: Scale, y: Scale, size: number) => Element} */
const drawMark = (svg, { at, value, flag, sample, first, last }, x, y, size) => add(svg, 'path', {
	class: `point${flag ? ' flagged' : ''}${first < last ? ' unsure' : ''}`,
	d: `M0 0${SHAPES[flag ?? (sample ? 'sample' : 'plain')]}`,
	transform: `translate(${x(at)} ${y(value)}) scale(${size})`,
});

/**
 * Each sample of a day gets a label, in a column beside them. Other values are written where they
 * have room: the newest first, then those outside the range.
 * @type {(svg: Element, points: Point[], x: Scale, y: Scale, unit: string) => void}
 */
function drawPoints(svg, points, x, y, unit) {
	const crowded = points.length * 16 > x(x.max) - x(x.min);
	const written = [];
	const isFree = (px, py, half, height) =>
		!written.some(([wx, wy, wide]) => Math.abs(wx - px) < wide + half + 4 && Math.abs(wy - py) < height);
	const write = (text, px, py, half) => {
		written.push([px, py, half]);
		add(svg, 'text', { class: 'value', x: px, y: py, 'text-anchor': 'middle' }, text);
	};
	for (const point of [...points].reverse()) {
		if (point.first < point.last) {
			add(svg, 'line', { class: 'whisker', x1: x(point.first), x2: x(point.last), y1: y(point.value), y2: y(point.value) });
		}
		const mark = drawMark(svg, point, x, y, crowded && !point.flag ? 0.55 : (points.length > 12 ? 0.8 : 1));
		add(mark, 'title', {}, `${dateText(point.date)}: ${point.text} ${unit} ${ARROWS[point.flag] ?? ''}`.trim());
	}
	for (const { at, value, text } of points.filter(({ sample }) => sample).sort((a, b) => b.value - a.value)) {
		const half = (text.length * CHAR) / 2;
		const px = x(at) + (x(at) - 2 * half - 11 < LEFT ? half + 11 : -half - 11);
		let py = y(value) + 1;
		while (!isFree(px, py, half, 13)) py++;
		write(text, px, py, half);
	}
	const readings = points.filter(({ sample }) => !sample).reverse();
	for (const { at, value, text } of new Set([...readings.slice(0, 1), ...readings.filter(({ flag }) => flag), ...readings])) {
		const half = (text.length * CHAR) / 2;
		const px = Math.max(LEFT + half, Math.min(x(at), x(x.max) + RIGHT - half));
		if (crowded ? written.length === 0 : isFree(px, y(value) - 11, half, 20)) write(text, px, y(value) - 11, half);
	}
}

/** @type {(svg: Element, points: Point[], x: Scale, y: Scale) => void} */
function drawCurve(svg, points, x, y) {
	add(svg, 'polyline', { class: 'trend', points: points.map(({ at, value }) => `${x(at)},${y(value)}`).join(' ') });
}

/**
 * Returns whether the axis is cut where a reader would expect it to start at 0.
 * @type {(parent: Element, marker: Marker, points: Point[], x: Scale, width: number, changes: number[]) => boolean}
 */
function drawPlot(parent, marker, points, x, width, changes) {
	const height = Math.round(Math.min(200, 115 + width / 10));
	const bounds = points.flatMap(({ range, otherRange }) => [range?.low, range?.high, otherRange?.low, otherRange?.high]);
	const { low, high } = points.at(-1).range ?? {};
	// Without 0 on the axis, a value just under an upper bound would look low.
	const values = [...points.map(({ value }) => value), ...bounds, low === undefined && high > 0 ? 0 : NaN].filter(Number.isFinite);
	let y = scaleOf(values, 0.1, Math.abs(values[0]) / 4 || 1, height - BOTTOM, TOP);
	if (y.min < 0 && Math.min(...values) >= 0) y = scaleOf([0, y.max], 0, 1, height - BOTTOM, TOP);
	const svg = add(parent, 'svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `${marker.name} over time` });
	drawBands(svg, points, x, y);
	drawValueAxis(svg, y, width);
	drawTimeAxis(svg, x, width, height - BOTTOM);
	for (const time of changes) add(svg, 'line', { class: 'event', x1: x(time), x2: x(time), y1: TOP, y2: height - BOTTOM });
	drawCurve(svg, points, x, y);
	drawPoints(svg, points, x, y, marker.unit);
	return low === undefined && y.min > 0;
}

/**
 * The small curve of a row in the report, over all of the marker's results.
 * @type {(parent: Element, points: Point[]) => void}
 */
function drawTrendLine(parent, points) {
	const dated = points.filter(({ at }) => !isNaN(at));
	if (dated.length < 2) return;
	const [width, height] = [72, 20];
	const svg = add(parent, 'svg', { class: 'spark', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': 'Trend' });
	const x = scaleOf(dated.map(({ at }) => at), 0, DAY, 1, width - 5);
	const y = scaleOf(dated.map(({ value }) => value), 0, 1, height - 4, 4);
	drawCurve(svg, dated, x, y);
	drawMark(svg, dated.at(-1), x, y, 0.5);
}
