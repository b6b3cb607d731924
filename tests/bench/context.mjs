import { generate } from '../e2e/support/generator.mjs';
import { SAMPLE } from '../e2e/support/paths.mjs';
import { Random } from '../e2e/support/random.mjs';

const DATES = ['2025-06-02', '2025-11-10', '2026-03-16', '2026-08-17'];
const UNITS = ['mmol/l', 'µmol/l', 'g/l', 'pmol/l', '%', '10^9/l'];
const MARKERS_IN_A_PANEL = 8;

function marker(random, name) {
	const low = random.integer(10, 90);
	const high = low * 2;
	const values = DATES.map(() => random.integer(low * 9, high * 11) / 10);
	const [before, latest] = values.slice(-2);
	const status = latest < low ? 'low' : latest > high ? 'high' : 'normal';
	const readings = DATES.map((date, index) => `${date}: ${values[index]}`).join(', ');
	const range = `(ref: ${low}–${high}, status: ${status})`;
	const trend = `${latest < before ? '↓' : '↑'} vs ${before} on ${DATES.at(-2)}`;
	return { status, line: `- ${name}: ${readings} ${random.pick(UNITS)} ${range} ${trend}` };
}

// The sample with one more lab category, which [index] and [critical] know of.
function withPanel(context, random, number) {
	const name = `panel${number}`;
	const markers = Array.from({ length: MARKERS_IN_A_PANEL }, (_, index) =>
		marker(random, `Analyte ${number}.${index}`),
	);
	const flagged = markers.map(({ status }, index) =>
		status === 'normal' ? '' : `, ${name}.a${index}`,
	);
	const section = [
		`[section:${name} updated:${DATES.at(-1)}]`,
		`## Panel ${number}`,
		...markers.map(({ line }) => line),
		`[/section:${name}]`,
	];
	return context
		.replace('\n[/index]', `, ${name}$&`)
		.replace('\n[/critical]', `${flagged.join('')}$&`)
		.replace('\n[critical]', `\n${section.join('\n')}\n$&`);
}

// The sample, grown to at least `bytes` with marker lines, which cost the most to read.
export function generateContext(bytes) {
	const random = new Random(1);
	let context = SAMPLE.replace('dates: ', `$&${DATES[0]}, `);
	for (let number = 1; Buffer.byteLength(context) < bytes; number++) {
		context = withPanel(context, random, number);
	}
	return context;
}

// The tests' generated profile in one generation of the app's text, as near to `bytes` as it gets.
export function contextOfGeneration(generation, bytes) {
	const ofSize = (size) => generate(1, generation, { size, draws: DATES.length }).text;
	const distance = (text) => Math.abs(Buffer.byteLength(text) - bytes);
	let size = 1;
	for (let stride = 512; stride >= 1; stride /= 2) {
		if (Buffer.byteLength(ofSize(size + stride)) <= bytes) size += stride;
	}
	return [ofSize(size), ofSize(size + 1)].sort((a, b) => distance(a) - distance(b))[0];
}
