// The data of getbased_chart, and how its values read as text. Every name and note goes into the
// page as text, never as markup.
/* exported add, timeOf, dateText, rangeText, pointsOf, newestOf, circumstancesOf */
/* exported nameOf, doseText, whoseText, csvOf, DAY, MONTHS, ARROWS, NO_DOSE */

/**
 * @typedef {{label: string, low?: number, high?: number, position?: string}} Range
 * @typedef {{status?: string, position?: string, range?: Range, otherRange?: Range}} Rating
 * @typedef {Rating & {date: string, value: number, written?: number, percent?: number, earliest?: string,
 *   latest?: string, sample?: string, time?: string, fasting?: boolean, cycleDay?: number}} Reading
 * @typedef {Rating & {name: string, section: string, unit: string, writtenUnit?: string,
 *   readings: Reading[], converted?: boolean, samples?: Reading[], notes?: string[],
 *   ambiguous?: boolean, borderline?: string[]}} Marker
 * @typedef {{dose?: string, schedule?: string, directions?: string, currentDirections?: string}} Dose
 * @typedef {Dose & {date: string, kind: string, name: string, drug?: string}} TherapyEvent
 * @typedef {Dose & {name?: string, asWritten?: string, kind?: string, since?: string, until?: string,
 *   planned?: Dose & {from: string}}} Medication
 * @typedef {{name: string, section: string, direction: string, steps: number, from: number, since?: string}} Trend
 * @typedef {{name: string, unit: string, from: string, values: (number | null)[]}} Series
 * @typedef {{profile: string, profileName?: string, sex?: string, age?: string, asOf?: string,
 *   notes: string[], unparsed: string[], markers: Marker[], series?: Series[], nextPage?: number,
 *   supplements?: TherapyEvent[], periodsMissing?: string[], medication?: Medication[], trends?: Trend[],
 *   diagnoses?: {name: string, details?: string}[],
 *   summary?: {diagnosesNote?: string, medicationNote?: string, rest?: string}}} Answer
 * @typedef {Reading & {first: number, last: number, at: number, text: string, flag?: string}} Point
 */

const DAY = 86400000;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const ARROWS = { high: '▲', low: '▼' };
// The app may hold a dose that its summary does not give.
const NO_DOSE = 'dose not known';
const FLAGS = { high: 'high', above: 'high', low: 'low', below: 'low' };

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

/**
 * A converted value has about the digits that were measured.
 * @type {(value: number, written?: number) => string}
 */
function numberText(value, written) {
	if (written === undefined) return String(value);
	const measured = String(written).replace(/e.*|\D/g, '').replace(/^0+/, '').length;
	return String(Number(value.toPrecision(Math.min(15, Math.max(3, measured, String(Math.trunc(Math.abs(value))).length)))));
}

/** @type {(range: Range, marker: Marker) => string} */
function rangeText({ label, low, high }, { writtenUnit }) {
	const [from, to] = [low, high].map((bound) => bound !== undefined && numberText(bound, writtenUnit === undefined ? undefined : 0));
	if (!from) return to ? `${label} up to ${to}` : label;
	return to ? `${label} ${from} – ${to}` : `${label} from ${from}`;
}

/**
 * Readings and same-day samples, oldest first. One without ranges of its own has the marker's.
 * @type {(marker: Marker) => Point[]}
 */
function pointsOf({ readings, samples = [], status, position, range, otherRange }) {
	const all = [
		...readings.map((one) => (one.status && !one.range && one !== readings.at(-1) ? one : { ...(!one.range && { range, otherRange }), ...one })),
		...samples.map((one) => ({ range, otherRange, ...one })),
	].map((one) => {
		const [first, end] = [timeOf(one.earliest ?? one.date), timeOf(one.latest ?? one.date)];
		const percent = one.percent === undefined ? '' : ` (${one.percent} %)`;
		return { ...one, first, last: end, at: (first + end) / 2, text: numberText(one.value, one.written) + percent };
	}).sort((a, b) => a.first - b.first || 0);
	// The marker's own status is that of its newest result.
	if (all.length > 0 && !all.at(-1).sample) Object.assign(all.at(-1), { status, position: position ?? all.at(-1).position });
	return all.map((point) => ({ ...point, flag: FLAGS[point.status] ?? FLAGS[point.position] }));
}

/**
 * The last point, or all samples of the last day.
 * @type {(points: Point[]) => Point[]}
 */
const newestOf = (points) => points.filter((point) =>
	point === points.at(-1) || (point.sample && points.at(-1).sample && point.date === points.at(-1).date));

/** @type {(point: Point) => string} */
const circumstancesOf = ({ time, fasting, cycleDay }) =>
	[time, fasting !== undefined && (fasting ? 'fasting' : 'not fasting'), cycleDay && `cycle day ${cycleDay}`].filter(Boolean).join(', ');

/** @type {(marker: Marker) => string} */
const nameOf = ({ name, section, ambiguous }) => (ambiguous ? `${name} [${section}]` : name);

/** @type {(dose: Dose) => string | undefined} */
const doseText = ({ dose, schedule, directions, currentDirections }) =>
	[dose, schedule, directions, currentDirections && `now: ${currentDirections}`].filter(Boolean).join('; ') || undefined;

/** @type {(answer: Answer) => string} */
const whoseText = ({ profile, profileName, sex, age, asOf }) => [
	profileName ?? `Profile ${profile}`, sex !== 'not specified' && sex, age && `age ${age}`, asOf && `as of ${dateText(asOf)}`,
].filter(Boolean).join(', ');

/**
 * The same file as `getbased-mcp export` writes, for a host that can save one.
 * @type {(markers: Marker[]) => string}
 */
function csvOf(markers) {
	const field = (value = '') => {
		const text = typeof value === 'string' && /^(\s*[-+=@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : String(value);
		return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
	};
	const rows = markers.flatMap((marker) => pointsOf(marker).map(({ date, value, status, position, range, sample }) => [
		isNaN(timeOf(date)) ? '' : date, date, marker.section, marker.name, value, marker.unit,
		position && position !== 'unrated' ? position : status, range?.label, range?.low, range?.high, sample].map(field)));
	const heading = 'date,date_as_written,section,marker,value,unit,status,range_label,range_low,range_high,sample';
	return `\ufeff${[heading, ...rows].join('\r\n')}\r\n`;
}
