// `getbased-mcp call` as a person sees it on a terminal.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { setUp } from '../support/fixture.mjs';
import { contextOf, labs, section } from '../support/labs.mjs';

const ESCAPE = '\u001b';

async function shown(sandbox, args, env) {
	const program = sandbox.terminal(`getbased-mcp call ${args}`, { env });
	const { status, stdout } = await program.exited();
	assert.equal(status, 0, stdout);
	return stdout.replaceAll('\r\n', '\n');
}

test('markers have a sparkline and a coloured status', async (t) => {
	const { sandbox } = await setUp(t);
	const text = await shown(sandbox, 'getbased_markers query=ferritin');
	assert.ok(text.includes(`Ferritin  █▅▁  19 µg/l  ${ESCAPE}[1;33mlow${ESCAPE}[0m  2026-08`), text);
	assert.match(text, /giving blood[^]*pushed 2026-12-14[^]*Note: status labels/);
});

test('a series has a sparkline with its gaps', async (t) => {
	const { sandbox } = await setUp(t);
	const text = await shown(sandbox, 'getbased_wearables_series metric=rhr');
	assert.match(text, /▄▂·▅█▂▁ {2}latest 55 on 2026-12-14[^]*post-workout[^]*pushed 2026-12-14/);
});

test('NO_COLOR leaves the sparklines, and a pipe gets the plain text', async (t) => {
	const { sandbox } = await setUp(t);
	for (const tool of ['getbased_markers', 'getbased_wearables_series']) {
		const text = await shown(sandbox, tool, { NO_COLOR: '1' });
		assert.ok(text.includes('█') && !text.includes(ESCAPE), text);
		const { stdout } = await sandbox.run(['call', tool]);
		assert.ok(stdout.includes('2026') && !stdout.includes('█') && !stdout.includes(ESCAPE));
	}
});

test('no control character of the data reaches the terminal', async (t) => {
	const x = `${ESCAPE}[2J\u0007\u009b\b\rX`;
	const context = contextOf([
		`NOTE: ${x}`,
		section('panel updated:2026-03-01', `## ${x}`, `⚠ ${x}`, `odd ${x}`,
			`- A${x}: 2026-01-01: 1, 2026-03-01: 2 g${x} (r${x}: 1–2, status: low) ${x}`),
		labs(),
		section('markerNotes', `- A${x}: ${x}`),
		section('wearables-series-7d', `S${x} (a): 1→2→3→4→5→6→7`, `T${x} (a): 1`, x, `### ${x}`),
	]);
	const { sandbox } = await setUp(t, { profiles: { default: context } });
	for (const tool of ['markers', 'changes', 'wearables_series', 'search query=2j']) {
		const text = await shown(sandbox, `getbased_${tool}`, { NO_COLOR: '1' });
		assert.match(text, /\[2J/);
		assert.doesNotMatch(text.replaceAll('\n', ''), /\p{Cc}/u);
	}
});
