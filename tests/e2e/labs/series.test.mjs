import assert from 'node:assert/strict';
import { test } from 'node:test';

import { assertRefused, serve } from '../support/fixture.mjs';
import { section, serveBlocks } from '../support/labs.mjs';
import { SAMPLE } from '../support/paths.mjs';

const SERIES = 'getbased_wearables_series';
const MANUAL = /### Manual-entry context.*\n2026-12-12 — tags: post-workout/;
const week = (...lines) => [section('wearables-series-7d', ...lines)];
const linesOf = (text) => text.split('\n').filter((line) => /\): .*→/.test(line));

const LABELS = Object.fromEntries(`
	hrv_rmssd HRV (🌙) ms|hrv_day HRV (☀️) ms|hrv_sdnn HRV (SDNN) ms|rhr Resting HR bpm
	hr_day Heart rate (☀️) bpm|sleep_score Sleep (score)|readiness_score Readiness (score)
	activity_score Activity (score)|steps Steps|strain Strain (day)|stress_high_min Stress (high) min
	resilience_level Resilience (level)|cardio_age Cardio age yrs|weight Weight kg
	bp_systolic BP (syst) mmHg|bp_diastolic BP (dia) mmHg|spo2_avg SpO₂ %
	body_temp_delta Body temp (Δ) °C|glucose_avg Glucose (avg) mg/dL|pwv PWV m/s
	vascular_age Vascular age|cardio_fitness Cardio fit (score)|body_fat_pct Body fat %
	fat_mass_kg Fat mass kg|muscle_mass_kg Muscle kg|lean_mass_kg Lean mass kg|bone_mass_kg Bone kg
	water_mass_kg Water kg|visceral_fat Visceral fat|nerve_health_score Nerve health (score)
	body_temp Body temp °C|skin_temp Skin temp °C|sleep_total_min Sleep total min
	sleep_deep_min Deep sleep min|sleep_light_min Light sleep min|sleep_rem_min REM sleep min
	sleep_awake_min Awake (in bed) min|sleep_hr_avg Sleep HR (avg) bpm
	sleep_breathing_rate Breathing (sleep) rpm|sleep_snoring_min Snoring min
	sleep_breath_disturb Apnea (level)`
	.trim().split(/\||\n\t/).map((row) => /(\S+) (.*)/.exec(row).slice(1)));

test('gives the section as written, then its dates and what each metric comes to', async (t) => {
	const { session } = await serve(t);
	const body = /\[section:wearables-series-7d\]\n([^]*)\n\[\/section/.exec(SAMPLE)[1];
	const text = await session.text(SERIES);
	assert.ok(text.startsWith(`[wearables-series-7d]\n\n${body}\n\nFrom 2026-12-08 to 2026-12-14`));
	for (const summary of [
		'Weight kg (manual): latest 61.9 on 2026-12-12, min 61.9, mean 62.15, max 62.4, 5 of 7 days',
		'°C (oura): latest -0.3 on 2026-12-14, min -0.3, mean -0.15, max 0, 1 of 7 days missing',
	]) {
		assert.ok(text.includes(summary), text);
	}
	assert.equal(await session.text(SERIES, { days: 7 }), text);
	assert.equal(await session.text(SERIES, { days: 0 }), text);
});

test('each id matches its own line and no other', async (t) => {
	const line = (label) => `${label} (oura): 1→2→3→4→5→6→7`;
	const { session } = await serveBlocks(t, week(...Object.values(LABELS).map(line)));
	assert.equal(Object.keys(LABELS).length, 41);
	for (const [metric, label] of Object.entries(LABELS)) {
		const text = await session.text(SERIES, { metric });
		assert.ok(text.startsWith(`[wearables-series-7d: ${metric}]\n\n`));
		assert.deepEqual(linesOf(text), [line(label)]);
	}
	assert.deepEqual(linesOf(await session.text(SERIES, { metric: 'spo2' })), [line('SpO₂ %')]);
});

test('part of a label matches, and the manual-entry notes stay', async (t) => {
	const { session } = await serve(t);
	const count = async (metric) => linesOf(await session.text(SERIES, { metric })).length;
	assert.deepEqual([await count('hrv'), await count('HRV (🌙)'), await count('resting')], [2, 1, 1]);
	assert.match(await session.text(SERIES, { metric: 'weight' }), MANUAL);
});

test('a metric may be spelled out, and a unit is no part of its name', async (t) => {
	const labels = ['Resting HR bpm', 'BP (syst) mmHg', 'HRV (🌙) ms'];
	const [rhr, bp, hrv] = labels.map((label) => `${label} (oura): 1→2→3→4→5→6→7`);
	const { session } = await serveBlocks(t, week(rhr, bp, hrv));
	for (const [metric, line] of Object.entries({
		bp,
		'blood pressure': bp,
		'resting heart rate': rhr,
		'Resting HR bpm': rhr,
		'resting-hr (bpm)': rhr,
		'Heart rate variability': hrv,
	})) {
		assert.deepEqual(linesOf(await session.text(SERIES, { metric })), [line], metric);
	}
});

test('a miss says which metrics or window exist, or how to turn the series on', async (t) => {
	const { session, relay } = await serve(t);
	assertRefused(await session.call(SERIES, { metric: 'body_temp' }), /\(Δ\) °C = body_temp_delta/);
	assertRefused(await session.call(SERIES, { metric: 'oura' }), /Resting HR/);
	assertRefused(await session.call(SERIES, { days: 30 }), /days=7/);
	await relay.push('default', section('diet', 'Vegan'));
	assertRefused(await session.call(SERIES), /Settings → Agent Access/);
});

test('a withheld series is not called absent', async (t) => {
	const { session } = await serve(t, { env: { GETBASED_DENY_SECTIONS: 'wearables*' } });
	assertRefused(await session.call(SERIES), /withheld/);
});

test('a line that is not one value a day is served, and not summed up', async (t) => {
	const lines = ['Steps (a): 1→2→3', 'Weight kg (a): 1→2→3→4→5→6→n/a', 'PWV (a): —→—→—→—→—→—→—'];
	const { session } = await serveBlocks(t, week(...lines));
	const text = await session.text(SERIES);
	assert.deepEqual(linesOf(text), lines);
	assert.match(text, /Steps: no summary.*\nWeight kg: no summary.*\nPWV \(a\): 7 of 7 days/);
});

test('the manual-entry block may be all there is', async (t) => {
	const { session } = await serveBlocks(t, week(MANUAL.exec(SAMPLE)[0]));
	assert.match(await session.text(SERIES), MANUAL);
});
