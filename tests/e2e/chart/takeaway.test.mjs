// What a person takes to a doctor: the report and the chart as Chromium prints them, and the CSV
// file as another parser reads it. CHART_PICTURES names a folder for the PDFs and screenshots.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { parse } from 'csv-parse/sync';

import { write } from '../support/app.mjs';
import { embed, launch, newPage } from '../support/browser.mjs';
import { assertRefused, serve } from '../support/fixture.mjs';
import { contextOf, labs, section, structured } from '../support/labs.mjs';
import { DEMO_FILE } from '../support/paths.mjs';
import { TEN_YEARS } from '../support/ten-years.mjs';

const CHART = 'getbased_chart';
const { text: ILL, markers: TRUTH } = write(TEN_YEARS, 3);
const PICTURES = process.env.CHART_PICTURES;

let browser;
before(async () => { browser = await launch(); });
after(() => browser.close());

const start = (t, text = ILL, env) => serve(t, { profiles: { default: text }, env });

async function open(t, path) {
	const page = await newPage(t, browser, { viewport: { width: 740, height: 400 }, deviceScaleFactor: 1.5 });
	await page.goto(pathToFileURL(path).href);
	const text = await page.locator('main').innerText();
	assert.deepEqual([page.faults, page.loads.length], [[], 1]);
	assert.doesNotMatch(await page.locator('main').innerHTML(), /NaN|Infinity|undefined/);
	assert.match(text, /person's own records.*health data in the clear/);
	return { page, text };
}

// Runs a command that writes a page, and opens the page.
async function make(t, sandbox, args, env) {
	const { status, stdout, stderr } = await sandbox.run([...args, '--out', 'page.html'], { env });
	assert.equal(status, 0, stderr);
	assert.match(stdout, /health data in the clear/);
	assert.equal(statSync(sandbox.path('page.html')).mode & 0o777, 0o600);
	return open(t, sandbox.path('page.html'));
}

async function printedPages(page, name) {
	const counts = [];
	for (const format of ['A4', 'Letter']) {
		const pdf = await page.pdf({ format, path: PICTURES && join(PICTURES, `${name}-${format}.pdf`) });
		counts.push(pdf.toString('latin1').match(/\/Type \/Page\b/g).length);
	}
	return Math.max(...counts);
}

async function exported(sandbox, ...args) {
	const outcome = await sandbox.run(['export', ...args, '--out', 'labs.csv']);
	assert.equal(outcome.status, 0, outcome.stderr);
	const bytes = readFileSync(sandbox.path('labs.csv'));
	return { ...outcome, bytes, rows: rowsOf(bytes) };
}

const rowsOf = (csv) => parse(csv, { bom: true, columns: true, record_delimiter: '\r\n' });

test('the report has who, diagnoses, doses with schedules, and accounts for every marker', async (t) => {
	const { sandbox } = await start(t, ILL, { GETBASED_PAGE_BYTES: '1000' });
	const { page, text } = await make(t, sandbox, ['report']);
	assert.match(text, /^Health summary\s+Profile default, male, age 64, as of 14 Dec 2026\s+Diagnoses\s+Rheumatoid arthritis/);
	assert.match(text, /Methotrexate 25 mg; selected-days, 1×\/day; weekdays Mon/);
	assert.match(text, /Tramadol 50 mg\/dose; as needed.*maximum 2\/day/);
	assert.doesNotMatch(text, /APOE|beer|omnivore|Prednisolone|Nauseous|getbased_/);

	const rows = await page.locator('tbody').evaluateAll((all) => all.map((body) => body.innerText.replace(/\s+/g, ' ').trim()));
	const outside = rows.slice(1, rows.findIndex((row) => row.startsWith('In range')));
	assert.equal(outside.length, TRUTH.filter(({ status }) => /high|low/.test(status)).length + 1);
	assert.ok(outside.some((row) => /^Potassium mmol\/l .* 6\.1▲ 5\.8▲.*by our comparison/.test(row)));
	assert.ok(outside.some((row) => /^Glucose \[urinalysis\] .*56▲/.test(row)));
	assert.ok(outside.some((row) => /^Glucose \[biochemistry\] .*8\.4▲.*not fasting/.test(row)));
	assert.ok(outside.some((row) => /^Lp\(a\) .*last measured .* 190▲/.test(row)));
	assert.ok(rows.some((row) => /^eGFR .*near the lower bound; fell 9 times running, from 1\.62/.test(row)));
	const [, counted] = /(\d+) other markers are in range.*no range to judge by: CD4 T Cells.* \(0\.31 10\^9\/l\)/.exec(text);
	assert.equal(await page.locator('th[scope=row]').count() + Number(counted) + 1, TRUTH.length);
	assert.match(text, /Allergies and family history are not included/);
	assert.match(await page.locator('thead').innerText(), /Profile default, male/);
	assert.ok(await printedPages(page, 'report') <= 2);
});

test('a narrow report has each newest result with its date, and prints with all its columns', async (t) => {
	const { page } = await make(t, (await start(t)).sandbox, ['report']);
	const columns = await page.locator('thead th').count();
	await page.setViewportSize({ width: 300, height: 400 });
	await page.reload();
	assert.deepEqual(await page.locator('thead th').allTextContents(), ['Marker', 'Range', 'Newest', 'All']);
	assert.match(await page.locator('tbody', { hasText: 'Potassium' }).innerText(), /6\.1▲\s+5\.8▲\s+\d+ \w+ 2026/);
	assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 300);
	await page.evaluate('addEventListener("beforeprint", () => { window.printed = document.querySelectorAll("thead th").length; })');
	await page.pdf();
	assert.equal(await page.evaluate('window.printed'), columns);
});

test("the demo's report is one page", async (t) => {
	const { page } = await make(t, (await start(t, readFileSync(DEMO_FILE, 'utf8'))).sandbox, ['report']);
	assert.equal(await printedPages(page, 'demo'), 1);
	if (PICTURES) await page.screenshot({ path: join(PICTURES, 'report.png'), fullPage: true });
});

test('a report by query or dates names the flagged markers that it leaves out, and obeys scope', async (t) => {
	const { sandbox } = await start(t);
	const picked = await make(t, sandbox, ['report', 'tsh, zzz']);
	assert.equal(await picked.page.locator('th[scope=row]').count(), 1);
	assert.match(picked.text, /Outside the range at the newest result.*Potassium \(6\.1 and 5\.8 mmol\/l\)[^]*No result matches "zzz"/);
	assert.match((await make(t, sandbox, ['report', '--to', '2022'])).text, /Outside the range at the newest result.*Ferritin/);
	const { text } = await make(t, sandbox, ['report'], { GETBASED_DENY_SECTIONS: 'supplements,diagnoses,iron' });
	assert.match(text, /Incomplete: Lab results may be withheld[^]*diagnoses are withheld[^]*supplements are withheld/);
	assert.doesNotMatch(text, /Methotrexate|arthritis|Ferritin/);
});

test('a chart prints the doses of only the therapies that it names, on one page', async (t) => {
	const { sandbox, session } = await start(t);
	const { page, text } = await make(t, sandbox, ['chart', 'alt, methotrexate']);
	assert.deepEqual(await page.locator('.dose').allTextContents(), ['15', '25']);
	assert.match(await page.locator('.name').textContent(), /^Methotrexate, mg; .*weekdays Mon$/);
	const heights = await page.locator('.taken').evaluateAll((bars) => bars.map((bar) => bar.height.baseVal.value));
	assert.ok(heights[0] < heights[1]);
	assert.equal(await page.locator('.unknown').count(), 1);
	assert.match(text, /male, age 64/);
	assert.doesNotMatch(text, /Allopurinol/);
	assert.equal(await printedPages(page, 'chart'), 1);
	assert.equal(await printedPages((await make(t, sandbox, ['chart', 'alt'])).page, 'all-therapies'), 1);

	const { supplements } = await structured(session, CHART, { query: 'uric acid, allopurinol' });
	assert.deepEqual(supplements.map(({ kind, dose }) => [kind, dose]), [['start', '100 mg/day'], ['dose', '300 mg/day']]);
});

test('each bar has its dose or a letter that leads to it, and a dose that is not given is not called unrecorded', async (t) => {
	const history = (name, ...periods) => [`- ${name} [medication; active] | current recorded dose as of 2026-12-14: ${periods[0][1].split(';')[0]} (${periods[0][0]})`,
		`  dated dose history (newest first): ${periods.map(([days, dose], i) => `${days} [${i === 0 ? 'current' : 'past'}]: ${dose}`).join(' | ')}`];
	const { sandbox } = await start(t, contextOf([labs('- Odd: 2024-01-01: 1, 2026-03-01: 9 g/m (ref: 1–2, status: high)'), section('supplements',
		...history('Methotrexate', ['2026-10-01→ongoing', '15 mg; schedule: selected-days; weekdays Mon'], ['2024-02-01→2026-09-30', '15 mg; schedule: every 14 days']),
		...history('Calcitriol', ['2026-01-01→ongoing', '2 mcg/day; schedule: daily, 1×/day'], ['2024-02-01→2025-12-31', '4 mcg/day']),
		'Other stored therapy records (dates only): Digoxin [medication; active; 2026-01-01→ongoing]')], '2026-12-14'));
	const { page, text } = await make(t, sandbox, ['chart', 'odd']);
	assert.deepEqual((await page.locator('.dose').allTextContents()).sort(), ['(a)', '15 mg; every 14 days', '2', '4']);
	assert.match(text, /Methotrexate: \(a\) from 1 Oct 2026, 15 mg; selected-days; weekdays Mon/);
	assert.match(text, /Calcitriol: from 1 Jan 2026, 2 mcg\/day \(daily, 1×\/day\)/);
	assert.match((await make(t, sandbox, ['report', '--units', 'us'])).text, /Digoxin dose not known, since 1 Jan 2026[^]*\n\s*not converted/);
});

test('every printed page of curves has the therapies', async (t) => {
	const { page } = await make(t, (await start(t)).sandbox, ['chart', 'kidney']);
	const sheets = await page.locator('.sheet').evaluateAll((all) => all.map((sheet) => [sheet.offsetHeight, sheet.querySelectorAll('.therapies').length]));
	assert.ok(sheets.length > 1 && sheets.every(([height, therapies]) => height < 960 && therapies === 1), JSON.stringify(sheets));
});

test('samples head the chart, earlier flags show, and an axis with no lower bound starts at 0', async (t) => {
	const { page } = await make(t, (await start(t)).sandbox, ['chart', 'potassium, crp, lp(a), cd4']);
	const [potassium, crp, lpa, cd4] = await page.locator('.marker').all();
	assert.match(await potassium.locator('header').innerText(), /6\.1 mmol\/l \(sample first\)\s+5\.8 mmol\/l \(sample again\)\s+▲ above range/);
	assert.deepEqual((await potassium.locator('.value').allTextContents()).slice(0, 2), ['6.1', '5.8']);
	assert.equal(await crp.locator('.point.flagged').count(), 4);
	assert.equal(await lpa.locator('text').first().textContent(), '0');
	assert.match(await cd4.innerText(), /axis does not start at 0/);
});

test('it draws daily series, where a 0 for "not worn" is a gap', async (t) => {
	const { sandbox, session } = await start(t);
	const { page } = await make(t, sandbox, ['chart', 'heart rate']);
	assert.match(await page.locator('header').innerText(), /Resting HR\s+69 bpm\s+14 Dec 2026/);
	assert.equal(await page.locator('.point').count(), 5);
	const { series } = await structured(session, CHART, { query: 'heart rate', from: '2026-12-09', to: '2026-12-11' });
	assert.deepEqual(series, [{ name: 'Resting HR', unit: 'bpm', from: '2026-12-09', values: [null, 68, 71] }]);
	assertRefused(await session.call(CHART, {}), /"query" is required/);
});

test('a name that promises another format is refused', async (t) => {
	const { sandbox, relay } = await start(t);
	for (const [command, name, advice] of [['chart', 'labs.pdf', /Save as PDF/], ['report', 'labs.PDF', /Save as PDF/], ['export', 'labs.xlsx', /labs\.csv/]]) {
		const { status, stderr } = await sandbox.run([command, 'tsh', '--out', name]);
		assert.deepEqual([status, advice.test(stderr), existsSync(sandbox.path(name))], [2, true, false]);
	}
	assert.equal(relay.connections, 0);
});

test('export has each value of the record once', async (t) => {
	const { sandbox } = await start(t, ILL, { GETBASED_PAGE_BYTES: '1000' });
	const { rows, bytes, stdout } = await exported(sandbox);
	assert.deepEqual([...bytes.subarray(0, 3)], [0xef, 0xbb, 0xbf]);
	assert.equal(statSync(sandbox.path('labs.csv')).mode & 0o777, 0o600);
	assert.match(stdout, new RegExp(`^Wrote ${rows.length} values[^]*health data in the clear`));
	assert.deepEqual(
		rows.filter(({ sample }) => !sample).map((row) => [row.section, row.marker, row.unit, row.date_as_written, Number(row.value)]),
		TRUTH.flatMap(({ section, name, unit, readings }) => readings.map(([date, value]) => [section, name, unit, date, value])));
	assert.deepEqual(rows.find(({ sample }) => sample), {
		date: '2026-11-16', date_as_written: '2026-11-16', section: 'electrolytes', marker: 'Potassium', value: '6.1', unit: 'mmol/l',
		status: 'above', range_label: 'reference', range_low: '3.50', range_high: '5.10', sample: 'first',
	});
	const narrowed = await exported(sandbox, 'ferritin', '--from', '2025', '--units', 'us');
	assert.deepEqual(narrowed.rows.map(({ value, unit, status }) => [value, unit, status]), [['44', 'ng/ml', 'in'], ['21', 'ng/ml', 'low']]);
	assert.equal((await sandbox.run(['export', '--out', 'x.csv'], { env: { GETBASED_DENY_TOOLS: CHART } })).status, 1);
});

test('export writes the days of a series that it names, and refuses a query of only therapies', async (t) => {
	const { sandbox } = await start(t);
	const { rows } = await exported(sandbox, 'heart rate', '--to', '2026-12-10');
	assert.deepEqual(rows.map(({ date, marker, value, unit }) => [date, marker, value, unit]),
		[['2026-12-08', 'Resting HR', '70', 'bpm'], ['2026-12-10', 'Resting HR', '68', 'bpm']]);
	const { status, stderr } = await sandbox.run(['export', 'metformin', '--out', 'doses.csv']);
	assert.deepEqual([status, /Name a marker/.test(stderr), existsSync(sandbox.path('doses.csv'))], [1, true, false]);
});

const AWKWARD = contextOf([labs(
	'- =HYPERLINK("x"), a: 2026-03-01: -0.3 +g (ref: -1.5–1.5, status: normal)',
	'- @SUM;=1: 2026-03-01: 1e-7 ＝µg (status: unrated)',
	'- -1+1: date not recorded: 2 g',
	'- Unread: 2026-03-01: <1 g',
)]);

test('in export, a formula stays text, a number stays a number, and unread lines are counted', async (t) => {
	const { rows, stderr } = await exported((await start(t, AWKWARD)).sandbox);
	assert.deepEqual(rows.map(({ date, marker, value, unit, range_low: low }) => [date, marker, value, unit, low]), [
		['2026-03-01', '\'=HYPERLINK("x"), a', '-0.3', "'+g", '-1.5'],
		['2026-03-01', "'@SUM;=1", '1e-7', "'＝µg", ''],
		['', "'-1+1", '2', 'g', ''],
	]);
	assert.match(stderr, /^Incomplete: 1 lab line was not understood/);
});

for (const [name, record] of Object.entries({ 'a long record': ILL, 'an awkward one': AWKWARD })) {
	test(`in a chat, the summary of ${name} saves itself and the same CSV as export`, async (t) => {
		const { session, sandbox } = await start(t, record, { GETBASED_PAGE_BYTES: '6000' });
		const { contents: [{ text: html }] } = await session.result('resources/read', { uri: 'ui://getbased/chart.html' });
		const args = { summary: true };
		const shown = { args, result: await session.call(CHART, args), callTool: (call) => session.call(call.name, call.arguments) };
		const saved = [];
		const { frame, page } = await embed(t, browser, html, { ...shown, save: (file) => saved.push(file) && {} });
		await frame.locator('article:not(:has-text("More results match"))').waitFor();
		for (const button of await frame.locator('button').all()) {
			await frame.locator('.save span').evaluate((remark) => remark.replaceChildren());
			await button.dispatchEvent('click');
			await frame.getByText('Saved.').waitFor();
		}
		assert.deepEqual([saved.map(({ mimeType }) => mimeType), page.faults], [['text/html', 'text/csv'], []]);
		assert.equal((await open(t, sandbox.write('saved.html', saved[0].text))).text, (await make(t, sandbox, ['report'])).text);
		const numbers = (rows) => rows.map((row) => ({ ...row, range_low: parseFloat(row.range_low), range_high: parseFloat(row.range_high) }));
		assert.deepEqual(numbers(rowsOf(saved[1].text)), numbers((await exported(sandbox)).rows));

		const plain = await embed(t, browser, html, shown);
		await plain.frame.locator('article').waitFor();
		assert.equal(await plain.frame.locator('button').count(), 0);
	});
}
