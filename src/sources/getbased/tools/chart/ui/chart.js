// Lays out the chart: a heading, a plot and a legend for each marker, and the therapies beneath.
/* global add, timeOf, dateText, rangeText, pointsOf, newestOf, circumstancesOf, nameOf, whoseText */
/* global scaleOf, drawPlot, therapiesOf, lanesOf, lanesHeight, drawLanes, DAY, ARROWS, LEFT, RIGHT */
/* exported drawChart, drawWarnings, drawFooter */

// In pixels: what a printed page has room for, and what one marker takes of it.
const [SHEET_HEIGHT, MARKER_HEIGHT] = [880, 262];
const MOST_CHANGE_LINES = 12;

/**
 * The app's status if it gave one, and otherwise our own comparison, named as that.
 * @type {(newest: Point[]) => string}
 */
function statusText(newest) {
	const { status, position, flag } = newest.find((point) => point.flag) ?? newest.at(-1);
	const ours = { above: 'above range', below: 'below range', in: 'in range' }[position];
	const word = ours && (!status || status === 'unrated') ? `${ours}, by our comparison` : status ?? 'status not given';
	return flag ? `${ARROWS[flag]} ${word}` : word;
}

/** @type {(parent: Element, marker: Marker, points: Point[]) => void} */
function drawHeading(parent, marker, points) {
	const header = add(parent, 'header');
	const newest = newestOf(points);
	add(header, 'h2', {}, nameOf(marker));
	for (const point of newest) {
		const latest = add(header, 'span', { class: 'latest' }, `${point.text} ${marker.unit} `);
		const label = circumstancesOf(point) || (point.sample ? `sample ${point.sample}` : '');
		if (label) add(latest, 'span', { class: 'small' }, `(${label})`);
	}
	if (newest.length === 0) return;
	if (marker.section) add(header, 'span', { class: newest.some(({ flag }) => flag) ? 'status flagged' : 'status' }, statusText(newest));
	add(header, 'span', { class: 'small' }, dateText(newest[0].date));
}

/** @type {(parent: Element, marker: Marker, points: Point[], axisIsCut: boolean) => void} */
function drawLegend(parent, marker, points, axisIsCut) {
	const legend = add(parent, 'div', { class: 'legend' });
	for (const [range, kind] of [[marker.range, 'swatch'], [marker.otherRange, 'swatch inner']]) {
		if (!range) continue;
		const item = add(legend, 'span');
		if ((range.low ?? range.high) !== undefined) add(item, 'span', { class: kind });
		item.append(rangeText(range, marker));
	}
	const ranges = new Set(points.map(({ range }) => `${range?.low} ${range?.high}`));
	const undated = points.filter(({ at }) => isNaN(at));
	for (const remark of [
		points.some(({ flag }) => flag) && '▲▼ outside the range',
		ranges.size > 1 && 'The range differs between readings.',
		axisIsCut && 'The axis does not start at 0.',
		points.some(({ first, last }) => first < last) && '○ exact date not known',
		marker.samples && 'Several samples on one day are each shown.',
		marker.writtenUnit !== undefined && `Converted from ${marker.writtenUnit || 'a plain number'}.`,
		marker.converted === false && 'Not converted.',
		undated.length > 0 && `Not drawn, for lack of a date: ${undated.map(({ date, text }) => `${text} (${dateText(date)})`).join(', ')}`,
		...marker.notes ?? [],
	]) {
		if (remark) add(legend, 'span', {}, remark);
	}
}

/** @type {(parent: Element, marker: Marker, points: Point[]) => void} */
function drawValues(parent, marker, points) {
	const block = add(parent, 'div', { class: 'values' });
	add(block, 'h3', {}, `${nameOf(marker)}${marker.unit ? `, ${marker.unit}` : ''}`);
	const list = add(block, 'ul');
	for (const point of points) {
		const { date, text, written, flag, range } = point;
		const remarks = [written !== undefined && `${written} ${marker.writtenUnit}`, circumstancesOf(point),
			range && range !== marker.range && rangeText(range, marker)].filter(Boolean).join('; ');
		const item = add(list, 'li', {}, `${dateText(date)}: `);
		add(item, 'b', {}, `${text} ${ARROWS[flag] ?? ''}`);
		if (remarks) item.append(` (${remarks})`);
	}
}

/**
 * Draws markers on one time axis. Each sheet fits a printed page, and repeats the therapies.
 * @type {(main: Element, markers: Marker[], answer: Answer, width: number) => void}
 */
function drawSheets(main, markers, answer, width) {
	const all = markers.map(pointsOf);
	const known = therapiesOf(answer);
	// With no curve, the therapies set the axis.
	const times = (markers.length > 0 ? all.flat().flatMap(({ first, last }) => [first, last])
		: [...known.flatMap(({ periods }) => periods.map(({ from }) => from)), answer.asOf].map(timeOf)).filter(Number.isFinite);
	const therapies = times.length > 0 ? known : [];
	const since = times.reduce((a, b) => Math.min(a, b), Infinity);
	const changes = [...new Set(therapies.flatMap(({ periods }) => periods).flatMap(({ from, to }) => [timeOf(from), timeOf(to) + DAY]))]
		.filter((time) => time >= since && !(time > timeOf(answer.asOf) + DAY));
	const until = [...times, ...changes].reduce((a, b) => Math.max(a, b), since);
	const x = scaleOf([since, until], 0.05, 45 * DAY, LEFT, width - RIGHT);
	const lanes = lanesOf(therapies, x, timeOf(answer.asOf) + DAY || x.max);
	const most = Math.max(1, Math.floor((SHEET_HEIGHT - (lanes.length > 0 ? lanesHeight(lanes) + 60 : 0)) / MARKER_HEIGHT));
	for (let start = 0; start < Math.max(1, markers.length); start += most) {
		const sheet = add(main, 'div', { class: 'sheet' });
		markers.slice(start, start + most).forEach((marker, i) => {
			const section = add(sheet, 'section', { class: 'marker' });
			const points = all[start + i];
			const dated = points.filter(({ at }) => !isNaN(at));
			drawHeading(section, marker, points);
			drawLegend(section, marker, points,
				dated.length > 0 && drawPlot(section, marker, dated, x, width, changes.length > MOST_CHANGE_LINES ? [] : changes));
		});
		drawLanes(sheet, lanes, x, width);
	}
}

/** @type {(series: Series) => Marker} */
const markerOfSeries = ({ name, unit, from, values }) => ({
	name, unit,
	readings: values.map((value, day) => ({ value, date: from ? new Date(timeOf(from) + day * DAY).toISOString().slice(0, 10) : '' }))
		.filter(({ value }) => value !== null),
});

/** @type {(note: string) => boolean} */
const isUrgent = (note) => /^(Incomplete|Warning):/.test(note);

/** @type {(main: Element, answer: Answer) => void} */
function drawWarnings(main, { notes, unparsed, nextPage }) {
	for (const text of [...notes.filter(isUrgent), ...(nextPage ? ['More results match than are shown here.'] : []), ...unparsed]) {
		add(main, 'p', { class: 'warning' }, text);
	}
}

/** @type {(main: Element, answer: Answer, isFile: boolean) => void} */
function drawFooter(main, { notes }, isFile) {
	add(main, 'p', { class: 'small' }, notes.filter((note) => !isUrgent(note)).join(' ').replace(/ \(getbased_[^)]*\)/g, ''));
	if (!isFile) return;
	add(main, 'p', { class: 'small' }, "Made by getbased-mcp from the person's own records in the getbased app. It is not a " +
		'laboratory report. This file holds health data in the clear.');
}

/** @type {(main: HTMLElement, answer: Answer, isFile: boolean) => void} */
function drawChart(main, answer, isFile) {
	const series = (answer.series ?? []).map(markerOfSeries);
	if (isFile) add(main, 'h1', {}, answer.markers.length > 0 ? 'Lab results' : 'Daily readings');
	const width = Math.max(200, add(main, 'p', { class: 'whose' }, whoseText(answer)).clientWidth);
	drawWarnings(main, answer);
	// Thirty days would be a speck on an axis of ten years, so the series have their own.
	const groups = [answer.markers, series].filter((group) => group.length > 0);
	if (groups.length === 0) add(main, 'p', {}, 'There is no reading to draw.');
	for (const group of groups.length > 0 ? groups : [[]]) drawSheets(main, group, answer, width);
	const details = add(main, 'details', isFile ? { open: '' } : {});
	add(details, 'summary', {}, 'All values');
	for (const marker of [...answer.markers, ...series]) drawValues(details, marker, pointsOf(marker));
	drawFooter(main, answer, isFile);
}
