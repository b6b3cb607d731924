// Gets the data: from inside the file, or from a host of MCP Apps.
/* global draw, showText */

const root = document.documentElement;
const main = document.querySelector('main');
const inside = document.getElementById('data').textContent;
const waiting = new Map();
let answer, asked, mayCall, drawnWidth;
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
	if (data) draw(main, data, inside !== '');
	else showText(main, text);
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
	if (answer || result.isError || !mayCall || !asked) return;
	const data = dataOf(await request('tools/call', { name: 'getbased_chart', arguments: asked }));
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

/** @type {() => Promise<void>} */
async function start() {
	const dark = matchMedia('screen and (prefers-color-scheme: dark)');
	const followSystem = () => follow({ theme: dark.matches ? 'dark' : 'light' });
	followSystem();
	if (inside) {
		root.classList.add('file');
		dark.addEventListener('change', followSystem);
		show(JSON.parse(inside));
	} else {
		addEventListener('message', receive);
		const host = await request('ui/initialize', {
			protocolVersion: '2026-01-26',
			appInfo: { name: 'getbased-chart', version: '1' },
			appCapabilities: { availableDisplayModes: ['inline'] },
		});
		mayCall = host?.hostCapabilities?.serverTools;
		follow(host?.hostContext);
		send({ method: 'ui/notifications/initialized' });
	}
	// Drawing inside the observer's own call would resize what it observes.
	new ResizeObserver(() => setTimeout(resized)).observe(main);
}

start();
