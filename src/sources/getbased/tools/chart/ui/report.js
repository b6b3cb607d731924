// Lays out the summary for a doctor: who it is, diagnoses, medication, and a table of results.
// It uses no colour to say anything, since it is printed in black and white.
/* global add, timeOf, dateText, rangeText, pointsOf, newestOf, circumstancesOf, nameOf, doseText */
/* global whoseText, drawTrendLine, drawWarnings, drawFooter, ARROWS, NO_DOSE */
/* exported drawReport */

const MOST_COLUMNS = 7;
// In pixels. A narrower table has one column, with each marker's newest result.
const LEAST_WIDTH_FOR_DATES = 420;
const REASONS = {
	nearLowerBound: 'near the lower bound', nearUpperBound: 'near the upper bound', belowOptimal: 'below', aboveOptimal: 'above',
};

/**
 * Each marker stands in the first group that takes it.
 * @type {[string, (marker: Marker & {trend?: Trend}) => unknown][]}
 */
const GROUPS = [
	['Outside the range', (marker) => newestOf(pointsOf(marker)).some(({ flag }) => flag)],
	['In range, but near its edge or outside the optimal range', ({ borderline }) => borderline?.length > 0],
	['Moving the same way for three or more steps', ({ trend }) => trend],
	['Other results', () => true],
];

/** @type {(parent: Element, title: string, items: [string, string?][], note?: string) => void} */
function drawList(parent, title, items, note) {
	if (items.length === 0 && !note) return;
	add(parent, 'h2', {}, title);
	const list = add(parent, 'ul');
	for (const [name, details] of items) {
		const item = add(list, 'li');
		add(item, 'b', {}, name);
		if (details) item.append(` ${details}`);
	}
	if (note) add(list, 'li', {}, note);
}

/**
 * The oldest app writes the dose into the name, in brackets.
 * @type {(medication: Medication) => string}
 */
function regimenText(medication) {
	const { name, dose, since, until, planned } = medication;
	return [
		doseText(medication) ?? (!name.endsWith(')') && NO_DOSE),
		since && `${/\d/.test(dose) ? 'this dose ' : ''}since ${dateText(since)}`,
		until && `until ${dateText(until)}`,
		planned && `planned from ${dateText(planned.from)}: ${doseText(planned) ?? NO_DOSE}`,
	].filter(Boolean).join(', ');
}

/** @type {(main: Element, answer: Answer) => void} */
function drawBackground(main, { diagnoses, medication, summary }) {
	const columns = add(main, 'div', { class: 'background' });
	const [left, right] = [add(columns, 'div'), add(columns, 'div')];
	const listOf = (isWanted) => medication.filter(isWanted).map((one) => (one.asWritten ? ['As written, perhaps not current:', one.asWritten]
		: [one.name, regimenText(one)]));
	drawList(left, 'Diagnoses', diagnoses.map(({ name, details }) => [name, details && `(${details})`]), summary.diagnosesNote);
	add(left, 'p', { class: 'small' }, 'Allergies and family history are not included.');
	drawList(left, 'Stopped in the last 90 days', listOf(({ until }) => until));
	drawList(right, 'Current medication', listOf(({ until, kind }) => !until && kind !== 'supplement'), summary.medicationNote);
	drawList(right, 'Current supplements', listOf(({ until, kind }) => !until && kind === 'supplement'));
}

/**
 * What the cells cannot say: a newest result that has no column, and why the row is here.
 * @type {(marker: Marker, points: Point[], dates: string[]) => string}
 */
function remarksOf(marker, points, dates) {
	const newest = newestOf(points);
	const { trend, borderline = [], otherRange } = marker;
	const taken = newest.map(circumstancesOf).filter(Boolean).join(' / ');
	const hidden = points.filter(({ date, first }) => dates.length > 0 && !dates.includes(date) && !(first < timeOf(dates[0])) && !newest.some((one) => one.date === date));
	return [
		marker.converted === false && 'not converted',
		newest.some(({ sample, flag }) => sample && flag) && `repeated on one day, ${ARROWS[newest.find(({ flag }) => flag).flag]} by our comparison`,
		taken && `newest drawn ${taken}`,
		...borderline.map((reason) => `${REASONS[reason]}${reason.endsWith('Optimal') && otherRange ? ` ${rangeText(otherRange, marker)}` : ''}`),
		trend && `${trend.direction} ${trend.steps} times running, from ${points.findLast(({ value }) => value === trend.from)?.text} (${dateText(trend.since)})`,
		new Set(points.filter(({ date }) => dates.includes(date)).map(({ range }) => `${range?.low} ${range?.high}`)).size > 1 && 'earlier ranges differ',
		hidden.length > 0 && `${hidden.length} with no exact date not shown`,
	].filter(Boolean).join('; ');
}

/** @type {(cell: Element, points: Point[], newest: Point[]) => void} */
function drawResults(cell, points, newest) {
	for (const point of points) {
		add(cell, 'div', newest.includes(point) ? { class: 'newest' } : {}, `${point.text}${ARROWS[point.flag] ?? ''}`);
	}
}

/** @type {(table: Element, marker: Marker, dates: string[]) => void} */
function drawRow(table, marker, dates) {
	const points = pointsOf(marker);
	const newest = newestOf(points);
	const body = add(table, 'tbody');
	const row = add(body, 'tr');
	const remarks = remarksOf(marker, points, dates);
	const range = newest[0]?.range;
	add(add(row, 'th', { scope: 'row' }, nameOf(marker)), 'span', { class: 'unit' }, ` ${marker.unit}`);
	add(row, 'td', { class: 'range' },
		range ? rangeText(range, marker).replace(/^(lab )?ref(erence)? (?=[-\d]|up to|from)/, '').replace(' – ', '\u00a0–\u2060\u00a0') : 'no range');
	if (dates.length === 0) {
		const cell = add(row, 'td');
		drawResults(cell, newest, newest);
		add(cell, 'span', { class: 'unit' }, dateText(newest[0]?.date));
	} else if (newest.length === 0 || dates.includes(newest[0].date)) {
		for (const date of dates) drawResults(add(row, 'td'), points.filter((point) => point.date === date), newest);
	} else {
		const cell = add(row, 'td', { colspan: dates.length, class: 'apart' }, `last measured ${dateText(newest[0].date)}: `);
		drawResults(cell, newest, newest);
	}
	drawTrendLine(add(row, 'td', { rowspan: remarks ? 2 : 1 }), points);
	if (remarks) add(add(body, 'tr'), 'td', { class: 'remarks', colspan: Math.max(1, dates.length) + 2 }, remarks);
}

/**
 * The table's head is printed on every page, so it says whose results these are.
 * @type {(main: Element, markers: Marker[], whose: string, width: number) => void}
 */
function drawTable(main, markers, whose, width) {
	const known = markers.flatMap(pointsOf).map(({ date }) => date).filter((date) => !isNaN(timeOf(date)));
	const isNarrow = width < LEAST_WIDTH_FOR_DATES;
	const dates = isNarrow ? [] : [...new Set(known)].sort().slice(-Math.min(MOST_COLUMNS, Math.floor((width - 300) / 52)));
	const table = add(main, 'table', isNarrow ? { class: 'narrow' } : {});
	const head = add(table, 'thead');
	const title = add(add(add(head, 'tr'), 'td', { colspan: Math.max(1, dates.length) + 3, class: 'title' }), 'h2', {}, 'Lab results ');
	add(title, 'span', { class: 'small' }, whose);
	const heading = add(head, 'tr');
	for (const text of ['Marker', 'Range']) add(heading, 'th', { class: 'range' }, text);
	for (const date of dates) add(heading, 'th', {}, dateText(date).replace(/ (?=\d+$)/, '\n'));
	if (dates.length === 0) add(heading, 'th', {}, 'Newest');
	add(heading, 'th', {}, isNarrow ? 'All' : 'All results');
	const groups = markers.map((marker) => GROUPS.find(([, takes]) => takes(marker))[0]);
	for (const [title] of GROUPS) {
		const members = markers.filter((_, i) => groups[i] === title);
		if (members.length > 0) add(add(add(table, 'tbody', { class: 'group' }), 'tr'), 'th', { colspan: Math.max(1, dates.length) + 3 }, title);
		for (const marker of members) drawRow(table, marker, dates);
	}
}

/** @type {(main: HTMLElement, answer: Answer, isFile: boolean) => void} */
function drawReport(main, answer, isFile) {
	const report = add(main, 'article');
	add(report, 'h1', {}, 'Health summary');
	add(report, 'p', { class: 'whose' }, whoseText(answer));
	drawWarnings(report, answer);
	drawBackground(report, answer);
	const markers = answer.markers.map((marker) =>
		({ ...marker, trend: answer.trends.find(({ name, section }) => name === marker.name && section === marker.section) }));
	if (markers.length > 0) drawTable(report, markers, whoseText(answer), report.clientWidth);
	else add(report, 'h2', {}, 'Lab results');
	add(report, 'p', { class: 'rest' }, answer.summary.rest ?? '');
	if (answer.markers.length > 0) {
		add(report, 'p', { class: 'small' }, '▲ above and ▼ below the range; on earlier results, by our comparison. The newest result is in bold. ' +
			"Near the edge is within a tenth of the range's width. Each small curve has its own scale.");
	}
	drawFooter(report, answer, isFile);
}
