// getbased-mcp from a shell: one JSON-RPC line, call, tools, help and exit codes.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { assertNoSecret, assertRefused, serve, setUp } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { Session, request, toolCall } from '../support/session.mjs';

const IRON = JSON.stringify(toolCall(1, 'getbased_section', { section: 'iron' }));

describe('serving', () => {
	const scripts = {
		'a pipe': `echo '${IRON}' | getbased-mcp`,
		'a pipe, with serve': `echo '${IRON}' | getbased-mcp serve`,
		'a file': `echo '${IRON}' >line && getbased-mcp <line`,
		'a pipe, with stderr closed': `echo '${IRON}' | getbased-mcp 2>&-`,
	};
	for (const [name, script] of Object.entries(scripts)) {
		test(`answers one line from ${name}, with no handshake`, async (t) => {
			const { status, stdout, stderr } = await (await setUp(t)).sandbox.shell(script);
			assert.deepEqual([status, stderr], [0, '']);
			assert.match(stdout, /^[^\n]+\n$/);
			assert.match(JSON.parse(stdout).result.content[0].text, /- Ferritin: /);
		});
	}

	test('with no input, says nothing and opens no connection', async (t) => {
		const { relay, sandbox } = await setUp(t);
		const { status, stdout, stderr } = await sandbox.shell('getbased-mcp </dev/null');
		assert.deepEqual([status, stdout, stderr, relay.connections], [0, '', '', 0]);
	});

	test('on a terminal, says on stderr what it is waiting for', async (t) => {
		const sandbox = new Sandbox(t);
		const terminal = sandbox.terminal('getbased-mcp >answers');
		await terminal.printed(/waiting for/i);
		terminal.child.stdin.write(`${JSON.stringify(request(1, 'ping'))}\n\x04`);
		assert.equal((await terminal.exited()).status, 0);
		assert.deepEqual(JSON.parse(sandbox.read('answers')), {
			jsonrpc: '2.0',
			id: 1,
			result: {},
		});
	});
});

describe('call', () => {
	test('prints the text that a client gets', async (t) => {
		const { sandbox, session } = await serve(t, { profiles: { default: '', partner: SAMPLE } });
		const text = await session.text('getbased_section', {
			section: 'iron',
			profile: 'partner',
		});
		const outcome = await sandbox.run([
			'call',
			'getbased_section',
			'section=iron',
			'profile=partner',
		]);
		assert.deepEqual(
			[outcome.status, outcome.stdout, outcome.stderr],
			[0, `${text.trimEnd()}\n`, ''],
		);
	});

	test('--json prints the result that a client gets, wherever the flag stands', async (t) => {
		const { sandbox, session } = await serve(t);
		const result = await session.call('getbased_section', { section: 'iron' });
		for (const args of [
			'getbased_section section=iron --json',
			'--json getbased_section section=iron',
		]) {
			const { status, stdout } = await sandbox.run(['call', ...args.split(' ')]);
			assert.deepEqual([status, JSON.parse(stdout)], [0, result]);
		}
	});

	test('a value is taken as it is typed', async (t) => {
		const profiles = { default: '', '007': SAMPLE, a: 'The one with the odd name.' };
		const { sandbox } = await setUp(t, { profiles, names: { a: 'Zoë & I' } });
		const read = async (profile) =>
			(await sandbox.run(['call', 'getbased_lab_context', `profile=${profile}`])).stdout;
		assert.match(await read('007'), /^Profile: 007\n/);
		assert.match(await read('Zoë & I'), /the odd name/);
	});

	test('a failure goes to stderr, with exit status 1', async (t) => {
		const { relay, sandbox } = await setUp(t);
		relay.revoke();
		const { status, stdout, stderr } = await sandbox.run(['call', 'getbased_lab_context']);
		assert.deepEqual([status, stdout], [1, '']);
		assert.match(stderr, /revoked/);
		assertNoSecret(stderr, relay);

		const asJson = await sandbox.run(['call', 'getbased_lab_context', '--json']);
		assert.equal(asJson.status, 1);
		assertRefused(JSON.parse(asJson.stdout), /revoked/);
	});

	test(
		'an answer that cannot be written is a failure',
		{ skip: process.platform !== 'linux' },
		async (t) => {
			const { sandbox } = await setUp(t);
			const { status } = await sandbox.shell(
				'getbased-mcp call getbased_lab_context >/dev/full',
			);
			assert.equal(status, 1);
		},
	);
});

test('tools names every tool of tools/list, with its arguments', async (t) => {
	const { relay, sandbox, session } = await serve(t);
	const { status, stdout } = await sandbox.run(['tools']);
	assert.deepEqual([status, relay.connections], [0, 0]);
	for (const { name, inputSchema } of (await session.result('tools/list')).tools) {
		for (const word of [name, ...Object.keys(inputSchema.properties)]) {
			assert.match(stdout, new RegExp(`\\b${word}\\b`));
		}
	}
});

describe('help', () => {
	test('--help names the commands and the exit codes', async (t) => {
		const { status, stdout, stderr } = await new Sandbox(t).run(['--help']);
		assert.deepEqual([status, stderr], [0, '']);
		for (const pattern of [
			/\bserve\b/,
			/\bcall\b/,
			/\btools\b/,
			/exit[^]*\b0\b[^]*\b1\b[^]*\b2\b/i,
		]) {
			assert.match(stdout, pattern);
		}
	});

	for (const command of ['serve', 'call', 'tools']) {
		test(`${command} --help gives its usage`, async (t) => {
			const { status, stdout } = await new Sandbox(t).run([command, '--help']);
			assert.equal(status, 0);
			assert.match(stdout, new RegExp(`usage: getbased-mcp \\[?${command}`, 'i'));
		});
	}

	test('--version is the version that a client is told', async (t) => {
		const sandbox = new Sandbox(t);
		const { serverInfo } = await new Session(sandbox).initialize();
		const { status, stdout } = await sandbox.run(['--version']);
		assert.deepEqual([status, stdout], [0, `getbased-mcp ${serverInfo.version}\n`]);
	});
});

describe('wrong usage is explained on stderr, with exit status 2', () => {
	const mistakes = {
		'frobnicate': /--help/,
		'--frobnicate': /--help/,
		'serve extra': /serve/,
		'tools --frobnicate': /tools/,
		'call': /tool/,
		'call no_such_tool': /getbased-mcp tools|getbased_section/,
		'call getbased_section iron': /name=value/i,
		'call getbased_section --frobnicate': /--frobnicate/,
		'call getbased_section section=iron section=diet': /section/,
	};
	for (const [args, pattern] of Object.entries(mistakes)) {
		test(args, async (t) => {
			const { relay, sandbox } = await setUp(t);
			const { status, stdout, stderr } = await sandbox.run(args.split(' '));
			assert.deepEqual([status, stdout, relay.connections], [2, '', 0]);
			assert.match(stderr, pattern);
		});
	}
});
