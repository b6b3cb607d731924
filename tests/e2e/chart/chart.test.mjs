// getbased_chart, its page in Chromium, and the file. CHART_PICTURES names a folder for screenshots.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { addDays } from '../support/app.mjs';
import { embed, launch, newPage } from '../support/browser.mjs';
import { assertRefused, serve } from '../support/fixture.mjs';
import { section } from '../support/labs.mjs';
import { DEMO_FILE } from '../support/paths.mjs';
import { textOf } from '../support/session.mjs';

const CHART = 'getbased_chart';
const URI = 'ui://getbased/chart.html';
const DEMO = readFileSync(DEMO_FILE, 'utf8');
const MARKUP = '</script><img src=x onerror=console.error(1)><!--';
const HUNDRED = Array.from({ length: 100 }, (_, i) => `${addDays('2024-01-01', i * 9)}: ${(50 + 9 * Math.sin(i / 6)).toFixed(1)}`);

const ODD = [
	section('profile', 'Lab data for current profile (sex: male, unit system: International (SI), today: 2026-12-14, ' +
		'dates with relative ages: 2025-11-10 (~13 months ago), 2026-03-02 (~9 months ago), 2026-03-25 (~9 months ago), 2026-08-17 (~4 months ago)):'),
	section('labSampleResults', '- 2026-03-25 [sample a]: Unsure (odd.u): 3 g', '- 2026-03-25 [sample b]: Unsure (odd.u): 7 g'),
	section('odd updated:2026-08-17',
		'- One: ~4 months ago: 0 g',
		'- Equal: ~13 months ago: 5, ~4 months ago: 5 g (latest ranges: r[lab]=≥7.50 (below))',
		'- Phases: ~13 months ago: 520 [ranges: r[phase:Luteal range]=161 – 775 (in)], ~4 months ago: 640 g (latest ranges: r[phase:Follicular range]=46 – 609 (above))',
		'- Unsure: ~13 months ago: 4, ~9 months ago: 6, ~4 months ago: 5 g (latest ranges: r[app]=≤8 (in))',
		'- Lost: date not recorded: 1e-7 g',
		`- Many: ${HUNDRED.join(', ')} g (ref: 40–60, status: normal)`,
		`- ${MARKUP}: 2026-08-17: 1 g (status: normal) ${MARKUP}`,
		'- Unread: today: <1 g'),
	section('supplements', `- ${MARKUP} [supplement]: Jan 5, 2026 → Mar 1, 2026`),
].join('\n\n');

let browser;
before(async () => { browser = await launch(); });
after(() => browser.close());

async function start(t, text = DEMO, env) {
	const started = await serve(t, { profiles: { default: text }, env });
	const { contents: [page] } = await started.session.result('resources/read', { uri: URI });
	const show = async (args, options) =>
		embed(t, browser, page.text, { args, result: await started.session.call(CHART, args), ...options });
	return { ...started, page, show };
}

async function picture(page, name) {
	if (!process.env.CHART_PICTURES) return;
	await page.waitForTimeout(500);
	// A frame is painted only where it is in view.
	await page.setViewportSize({ ...page.viewportSize(), height: await page.evaluate('document.body.scrollHeight') });
	await page.waitForTimeout(500);
	await page.screenshot({ path: join(process.env.CHART_PICTURES, `${name}.png`), fullPage: true });
}

const attributes = (locator, name) => locator.evaluateAll((nodes, key) => nodes.map((node) => node.getAttribute(key)), name);

async function assertSound(page, frame) {
	assert.doesNotMatch(await frame.locator('main').innerHTML(), /NaN|Infinity|undefined/);
	assert.ok(await frame.locator('html').evaluate((html) => html.scrollWidth <= html.clientWidth), 'It overflows');
	assert.deepEqual(page.faults, []);
}

test('the tool names its page, which is small, holds no data and needs no relay', async (t) => {
	const { session, relay, page } = await start(t);
	const tool = (await session.result('tools/list')).tools.find(({ name }) => name === CHART);
	assert.deepEqual(tool._meta, { ui: { resourceUri: URI }, 'ui/resourceUri': URI });
	assert.equal(page.mimeType, 'text/html;profile=mcp-app');
	assert.ok(Buffer.byteLength(page.text) < 40_000 && page.text.startsWith('<!doctype html>'));
	assert.doesNotMatch(page.text, /Ferritin|innerHTML|src=|href=/);
	assert.equal(relay.connections, 0);
});

test('the text is a whole answer, and an unknown marker an error', async (t) => {
	const { session } = await start(t);
	const text = await session.text(CHART, { query: 'ferritin' });
	assert.match(text, /Ferritin \[iron\]: low, lab reference 30–150.*2025-04-07: 24, .*2026-08-17: 19 µg\/l/);
	assert.ok(Buffer.byteLength(text) < 1000);
	assertRefused(await session.call(CHART, { query: 'feritin' }), /Near names: "Ferritin"/);
});

for (const theme of ['light', 'dark']) {
	for (const width of [300, 1300]) {
		test(`it draws in a ${theme} host at ${width} px, and loads nothing`, async (t) => {
			const { page, frame } = await (await start(t)).show({ query: 'ferritin, apob' }, { theme, width });
			assert.match(await frame.locator('header').first().innerText(), /Ferritin\s+19 µg\/l\s+▼ low/);
			const ferritin = frame.locator('.marker').first();
			const places = (await attributes(ferritin.locator('.point'), 'transform')).map((text) => parseFloat(text.slice(10))).reverse();
			// 126 days lie between the first two draws, and 91 between the next two.
			assert.ok(Math.abs((places[1] - places[0]) / (places[2] - places[1]) - 126 / 91) < 0.01);
			const shapes = await attributes(ferritin.locator('.point'), 'd');
			assert.deepEqual(shapes.map((shape) => shape === shapes[0]), [true, false, false, false, true]);
			assert.deepEqual([await ferritin.locator('.band').count(), await ferritin.locator('.event').count()], [2, 4]);
			const ink = await frame.locator('h2').first().evaluate((node) => globalThis.getComputedStyle(node).color);
			assert.equal(Number(/\d+/.exec(ink)) > 128, theme === 'dark');
			await page.waitForFunction('parseInt(document.querySelector("iframe").style.height) > 400');
			await assertSound(page, frame);
			assert.equal(page.loads.length, 2);
			await picture(page, `${theme}-${width}`);
		});
	}
}

test('it copes with odd markers, and markup stays text', async (t) => {
	const { show } = await start(t, ODD);
	for (const [query, width] of [['odd', 720], ['odd', 300], ['one', 300], ['lost', 300]]) {
		const { page, frame } = await show({ query }, { width });
		assert.match(await frame.locator('.warning').first().innerText(), /^Incomplete: 1 lab line/);
		await assertSound(page, frame);
		await picture(page, `${query}-${width}`);
		if (query !== 'odd') continue;
		const count = (selector) => frame.locator('.marker').evaluateAll((all, what) => all.map((one) => one.querySelectorAll(what).length), selector);
		assert.deepEqual(await count('.point'), [1, 2, 2, 5, 0, 100, 1]);
		assert.deepEqual(await count('.band'), [0, 1, 2, 1, 0, 1, 0]);
		assert.deepEqual(await count('.whisker'), [0, 0, 0, 1, 0, 0, 0]);
		assert.equal(await frame.locator('h2').last().innerText(), MARKUP);
		assert.match(await frame.locator('main').innerText(), /Unread: today: <1 g[^]*lack of a date: 1e-7 \(date not recorded\)/);
	}
});

test('given only the text, it asks for the data once, or else shows the text', async (t) => {
	const { session, show } = await start(t);
	const args = { query: 'ferritin', units: 'us' };
	const result = { content: (await session.call(CHART, args)).content };
	const calls = [];
	const { frame } = await show(args, { result, callTool: (call) => calls.push(call) && session.call(call.name, call.arguments) });
	assert.match(await frame.locator('header').innerText(), /19 ng\/ml/);
	assert.deepEqual(calls.map(({ name, arguments: given }) => [name, given]), [[CHART, args]]);
	for (const callTool of [undefined, () => ({ isError: true, content: [] })]) {
		assert.equal(await (await show(args, { result, callTool })).frame.locator('pre').textContent(), textOf(result));
	}
});

test('it follows a new theme, and shows an error in place of the chart', async (t) => {
	const { session, show } = await start(t);
	const { page, frame } = await show({ query: 'tsh' });
	await frame.locator('svg').first().waitFor();
	await page.evaluate("bridge.setHostContext({ theme: 'dark' })");
	await frame.locator('html.dark').waitFor();
	await page.evaluate((result) => globalThis.bridge.sendToolResult(result), await session.call(CHART, { query: 'zzz' }));
	assert.match(await frame.locator('pre').innerText(), /^Error: No marker/);
	assert.equal(await frame.locator('svg').count(), 0);
	assert.deepEqual(await page.evaluate('bridge.teardownResource({})'), {});
});

test('withheld supplements are in no form of the result', async (t) => {
	const { session } = await start(t, DEMO, { GETBASED_DENY_SECTIONS: 'supplements' });
	assert.doesNotMatch(JSON.stringify(await session.call(CHART, { query: 'ferritin' })), /Fumarate/);
});

test('the file is private, says what it holds, and draws by itself', async (t) => {
	for (const [text, query, heading] of [[DEMO, 'ferritin', 'Ferritin'], [ODD, 'img', MARKUP]]) {
		const { sandbox } = await start(t, text, { GETBASED_PAGE_BYTES: '1000' });
		const file = sandbox.write('my chart.html', 'old', 0o644);
		const { status, stdout } = await sandbox.run(['chart', query, '--out', 'my chart.html', '--from', '2025']);
		assert.deepEqual([status, statSync(file).mode & 0o777, /health data in the clear/.test(stdout)], [0, 0o600, true]);
		const page = await newPage(t, browser, { viewport: { width: 800, height: 300 }, deviceScaleFactor: 1.5 });
		await page.goto(pathToFileURL(file).href);
		assert.equal(await page.locator('h2').innerText(), heading);
		await assertSound(page, page);
		assert.equal(page.loads.length, 1);
		await picture(page, `file-${query}`);
	}
});

test('the command writes nothing for a miss, a denied tool or no --out', async (t) => {
	const { sandbox } = await start(t);
	const run = async (args, env) => (await sandbox.run(['chart', ...args], { env })).status;
	assert.equal(await run(['zzz', '--out', 'x.html']), 1);
	assert.equal(await run(['tsh', '--out', 'x.html'], { GETBASED_DENY_TOOLS: CHART }), 1);
	assert.equal(await run(['tsh']), 2);
	assert.ok(!existsSync(sandbox.path('x.html')));
});
