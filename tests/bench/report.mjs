// Figures as Markdown tables, which read well in a terminal and can be pasted into the docs.

function quantile(samples, fraction) {
	const sorted = samples.toSorted((a, b) => a - b);
	const place = (sorted.length - 1) * fraction;
	const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
	return below + (above - below) * (place % 1);
}

export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

// The median and the quartiles.
export function spread(samples) {
	const [low, middle, high] = [0.25, 0.5, 0.75].map((at) => figure(quantile(samples, at)));
	return `${middle} (${low}–${high})`;
}

export const median = (samples) => quantile(samples, 0.5);
export const ratio = (samples, others) => median(samples) / median(others);
export const times = (value) => `${figure(value)}×`;
export const mebibytes = (value) => `${value.toFixed(1)} MiB`;

// The cells of a target's row: the figure, the limit, and whether it holds.
const verdict = (shown, limit, holds) => [shown, limit, holds ? 'yes' : 'NO'];
export const atLeast = (value, limit, show) =>
	verdict(show(value), `≥ ${show(limit)}`, value >= limit);
export const atMost = (value, limit, show) =>
	verdict(show(value), `≤ ${show(limit)}`, value <= limit);

export function printTable(heading, rows) {
	const widths = heading.map((_, column) =>
		Math.max(3, ...[heading, ...rows].map((row) => row[column].length)),
	);
	const line = (cells) =>
		`| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
	console.log(
		['', ...[heading, widths.map((width) => '-'.repeat(width)), ...rows].map(line)].join('\n'),
	);
}
