// Claude Code with the hooks of docs/sources/agentkeys.md, and a model that asks for one command.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';

import { startAgentKeys } from './e2e/support/agentkeys.mjs';
import { BUILD, ROOT } from './e2e/support/paths.mjs';
import { startServer } from './e2e/support/server.mjs';

const SETTINGS = /```json\n([^`]*)/.exec(readFileSync(join(ROOT, 'docs/sources/agentkeys.md'), 'utf8'))[1];
const LOG = '.local/state/getbased/mcp/activity.jsonl';

function streamed(block, delta, stop_reason) {
	const usage = { input_tokens: 1, output_tokens: 1 };
	const message = { id: 'msg_1', type: 'message', role: 'assistant', model: 'm', content: [], usage };
	const body = [
		{ type: 'message_start', message },
		{ type: 'content_block_start', index: 0, content_block: block },
		{ type: 'content_block_delta', index: 0, delta },
		{ type: 'content_block_stop', index: 0 },
		{ type: 'message_delta', delta: { stop_reason }, usage },
		{ type: 'message_stop' },
	].map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
	return { headers: { 'Content-Type': 'text/event-stream' }, body: body.join('') };
}

function model({ path, body }) {
	if (path !== '/v1/messages') return { status: 404 };
	if (body.includes('"tool_use_id"')) {
		return streamed({ type: 'text', text: '' }, { type: 'text_delta', text: 'Done.' }, 'end_turn');
	}
	return streamed(
		{ type: 'tool_use', id: 'toolu_1', name: 'Bash', input: {} },
		{ type: 'input_json_delta', partial_json: '{"command":"touch made-by-the-agent"}' },
		'tool_use',
	);
}

// Gives all that the model was sent, and whether its command was run.
async function converse(t, { sandbox, assertClean }) {
	const api = await startServer(t, model, { tls: false });
	sandbox.write('.claude/settings.json', SETTINGS);
	const args = ['--print', 'Go.', '--allowedTools', 'Bash'];
	const { status, stdout, stderr } = await sandbox.exec(process.env.GETBASED_TEST_CLAUDE, args, {
		patienceMs: 120_000,
		env: {
			PATH: BUILD + delimiter + process.env.PATH,
			ANTHROPIC_BASE_URL: api.url,
			ANTHROPIC_API_KEY: 'none',
			CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
		},
	});
	assert.deepEqual([status, stdout.trim()], [0, 'Done.'], stderr);
	const sent = api.requests.map(({ body }) => body).join('\n');
	assertClean(sent);
	return { sent, ran: existsSync(sandbox.path('made-by-the-agent')) };
}

test('a paired agent gets its memory, and its command is run and logged', async (t) => {
	const setup = await startAgentKeys(t);
	const { sent, ran } = await converse(t, setup);
	assert.ok(ran && sent.includes(`## Memory: travel\\n${setup.world.memory.travel}`));
	const log = setup.sandbox.read(LOG);
	assert.match(log, /"tool":"hook",.*"host_tool":"Bash"/);
	assert.doesNotMatch(log + JSON.stringify(setup.broker.requests), /made-by/);
});

test('a revoked agent gets no memory, is stopped, and is told why', async (t) => {
	const setup = await startAgentKeys(t);
	setup.world.approved.clear();
	const { sent, ran } = await converse(t, setup);
	assert.ok(!ran && !sent.includes('Window seat'));
	assert.match(sent, /The owner has revoked this device/);
});

test('Claude Code shortens a long memory, unless the page size has cut it', async (t) => {
	const setup = await startAgentKeys(t);
	setup.world.memory.travel = `The start.\n${'A line of notes.\n'.repeat(600)}The last line.`;
	const { sent } = await converse(t, setup);
	assert.ok(sent.includes('The start.') && !sent.includes('The last line.'));
	setup.sandbox.env.GETBASED_PAGE_BYTES = '10000';
	assert.match((await converse(t, setup)).sent, /(A line of notes\.\\n){550}.*is cut here/);
});
