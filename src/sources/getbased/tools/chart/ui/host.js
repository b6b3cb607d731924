// Gets the data: from inside the file, or from a host of MCP Apps.
/* global add, csvOf, drawChart, drawReport */

const root = document.documentElement;
const main = document.querySelector('main');
const inside = document.getElementById('data').textContent;
const MOST_PAGES = 20;
const PAPER_WIDTH = 700;
const waiting = new Map();
let answer, asked, mayCall, maySave, drawnWidth;
let [requests, results] = [0, 0];

/** @type {(message: object) => void} */
const send = (message) => parent.postMessage({ jsonrpc: '2.0', ...message }, '*');

/** @type {(method: string, params: object) => Promise<object | undefined>} */
const request = (method, params) => new Promise((resolve) => {
	waiting.set(++requests, resolve);
	send({ id: requests, method, params });
});

/** @type {(data?: object, text?: string) => void} */
function show(data, text) {
	answer = data;
	drawnWidth = main.clientWidth;
	main.replaceChildren();
	if (!data) {
		add(main, 'pre', {}, text);
		return;
	}
	(data.summary ? drawReport : drawChart)(main, data, inside !== '');
	if (maySave) drawSaveButtons();
}

/**
 * Adds a result's later pages to it, as far as the host gives them.
 * @type {(name: string, args: object, data?: Answer) => Promise<Answer | undefined>}
 */
async function withLaterPages(name, args, data) {
	while (mayCall && data?.nextPage <= MOST_PAGES) {
		const next = dataOf(await request('tools/call', { name, arguments: { ...args, page: data.nextPage } }));
		if (!next || next.nextPage <= data.nextPage) break;
		if (next.continued === 'markers' && data.markers.length > 0) {
			const [last, part] = [data.markers.at(-1), next.markers.shift()];
			Object.assign(last, part, { readings: [...last.readings, ...part.readings], samples: last.samples ?? part.samples });
		}
		for (const [key, list] of Object.entries(next)) {
			if (Array.isArray(list)) data[key] = [...data[key] ?? [], ...list];
		}
		Object.assign(data, { notes: [...new Set(data.notes)], nextPage: next.nextPage });
	}
	return data;
}

/** @type {() => string} */
function pageAsFile() {
	const copy = root.cloneNode(true);
	for (const name of ['class', 'style']) copy.removeAttribute(name);
	copy.querySelector('main').replaceChildren();
	// In JSON a "<" stands only in a string, where it could end the script.
	copy.querySelector('#data').textContent = JSON.stringify(answer).replaceAll('<', '\\u003c');
	return `<!doctype html>\n${copy.outerHTML}`;
}

/**
 * A summary shows only some markers, so its spreadsheet asks for all of them.
 * @type {() => Promise<Answer | undefined>}
 */
async function allMarkers() {
	const { profile, units, from, to } = asked ?? {};
	const call = { name: 'getbased_markers', arguments: { profile, units, from, to } };
	return withLaterPages(call.name, call.arguments, dataOf(await request('tools/call', call)));
}

/** @type {() => void} */
function drawSaveButtons() {
	const bar = add(main, 'p', { class: 'small save' });
	const offer = (label, name, mimeType, write) => add(bar, 'button', {}, label).addEventListener('click', async () => {
		const text = await write();
		const result = text && await request('ui/download-file', { contents: [{ type: 'resource', resource: { uri: `file:///${name}`, mimeType, text } }] });
		remark.textContent = result && !result.isError ? 'Saved. The file holds health data in the clear.' : 'Nothing was saved.';
	});
	const wantsAll = answer.summary && mayCall && asked;
	offer('Save this page', answer.summary ? 'health-summary.html' : 'lab-chart.html', 'text/html', pageAsFile);
	if (answer.markers.length > 0 || wantsAll) {
		offer(`Save ${wantsAll ? 'all' : 'these'} results as CSV`, 'lab-results.csv', 'text/csv', async () => {
			const data = wantsAll ? await allMarkers() : answer;
			return data && csvOf(data.markers);
		});
	}
	const remark = add(bar, 'span', {}, 'A saved file holds health data in the clear.');
}

/** @type {(context?: {theme?: string, styles?: {variables?: object}}) => void} */
function follow({ theme, styles } = {}) {
	if (theme) {
		root.classList.toggle('dark', theme === 'dark');
		root.style.colorScheme = theme;
	}
	for (const [name, value] of Object.entries(styles?.variables ?? {})) {
		if (name.startsWith('--')) root.style.setProperty(name, value);
	}
}

/** @type {(result?: {isError?: boolean, structuredContent?: object}) => object | undefined} */
const dataOf = (result) =>
	(!result?.isError && Array.isArray(result?.structuredContent?.markers) ? result.structuredContent : undefined);

/**
 * Claude Desktop passes only the text, but gives all of the result to a call of our own.
 * @type {(result: object) => Promise<void>}
 */
async function takeResult(result) {
	const number = ++results;
	show(dataOf(result), (result.content ?? []).map(({ text }) => text ?? '').join('\n'));
	if ((answer && !answer.nextPage) || result.isError || !mayCall || !asked) return;
	const first = answer ?? dataOf(await request('tools/call', { name: 'getbased_chart', arguments: asked }));
	const data = await withLaterPages('getbased_chart', asked, first);
	if (data && number === results) show(data);
}

const NOTIFICATIONS = new Map(Object.entries({
	'tool-input': (params) => { asked = params.arguments; },
	'tool-result': takeResult,
	'tool-cancelled': () => takeResult({ isError: true, content: [{ text: 'The chart was cancelled.' }] }),
	'host-context-changed': follow,
}).map(([name, take]) => [`ui/notifications/${name}`, take]));

/** @type {(event: MessageEvent) => void} */
function receive({ source, data }) {
	if (source !== parent || data?.jsonrpc !== '2.0') return;
	const { id, method, params = {}, result } = data;
	if (method === undefined) {
		waiting.get(id)?.(result);
		waiting.delete(id);
	} else if (id === undefined) {
		NOTIFICATIONS.get(method)?.(params);
	} else if (method === 'ping' || method === 'ui/resource-teardown') {
		send({ id, result: {} });
	} else {
		send({ id, error: { code: -32601, message: 'Method not found' } });
	}
}

/** @type {() => void} */
function resized() {
	if (answer && main.clientWidth !== drawnWidth) show(answer);
	// A height of 0 would hide the frame.
	if (!inside) send({ method: 'ui/notifications/size-changed', params: { height: Math.max(40, main.offsetHeight) } });
}

/**
 * What was drawn for a phone would be printed with few dates and huge letters.
 * @type {() => void}
 */
function drawForPaper() {
	if (drawnWidth >= PAPER_WIDTH) return;
	main.style.width = `${PAPER_WIDTH}px`;
	show(answer);
	main.style.width = '';
}

/** @type {() => Promise<void>} */
async function start() {
	const dark = matchMedia('screen and (prefers-color-scheme: dark)');
	const followSystem = () => follow({ theme: dark.matches ? 'dark' : 'light' });
	followSystem();
	if (inside) {
		root.classList.add('file');
		dark.addEventListener('change', followSystem);
		addEventListener('beforeprint', drawForPaper);
		addEventListener('afterprint', resized);
		show(JSON.parse(inside));
	} else {
		addEventListener('message', receive);
		const host = await request('ui/initialize', {
			protocolVersion: '2026-01-26',
			appInfo: { name: 'getbased-chart', version: '1' },
			appCapabilities: { availableDisplayModes: ['inline'] },
		});
		mayCall = host?.hostCapabilities?.serverTools;
		maySave = host?.hostCapabilities?.downloadFile;
		follow(host?.hostContext);
		send({ method: 'ui/notifications/initialized' });
	}
	// Drawing inside the observer's own call would resize what it observes.
	new ResizeObserver(() => setTimeout(resized)).observe(main);
}

start();
