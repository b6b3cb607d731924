// Contexts made to order, and the pages of an answer.
import assert from 'node:assert/strict';

import { serve } from './fixture.mjs';
import { textOf } from './session.mjs';

export const TODAY = new Date().toISOString().slice(0, 10);

export const section = (label, ...lines) =>
	[`[section:${label}]`, ...lines, `[/section:${label.split(' ')[0]}]`].join('\n');

export const labs = (...lines) => section('panel updated:2026-03-01', '## Panel', ...lines);

export const contextOf = (blocks, today = TODAY) =>
	[`Lab data for current profile (sex: male, today: ${today}):`, ...blocks].join('\n\n');

// getbased-mcp on a context of these blocks, pushed `today`. Other options are those of `serve`.
export function serveBlocks(t, blocks, { today, ...options } = {}) {
	return serve(t, { profiles: { default: contextOf(blocks, today) }, ...options });
}

// The structured form of a call that must succeed.
export async function structured(session, name, args) {
	const result = await session.call(name, args);
	assert.ok(!result.isError, textOf(result));
	return result.structuredContent;
}

// Every page of an answer, as `{ text, data }`, each checked to be within `limit` in both forms.
export async function allPages(session, name, args, limit) {
	const pages = [];
	for (let more = true; more; ) {
		const result = await session.call(name, { ...args, page: pages.length + 1 });
		const [text, data] = [textOf(result), result.structuredContent];
		assert.ok(!result.isError, text);
		for (const form of [text, JSON.stringify(data ?? '')]) {
			assert.ok(Buffer.byteLength(form) <= limit, `Over ${limit} bytes: ${form}`);
			assert.ok(!form.includes('\ufffd'), 'A character was cut');
		}
		pages.push({ text, data });
		more = text.includes(`repeat this call with page=${pages.length + 1}.`);
		if (data) assert.equal(data.nextPage, more ? pages.length + 1 : undefined);
	}
	return pages;
}
