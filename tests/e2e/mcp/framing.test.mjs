// JSON-RPC on stdio: ids, notifications, batches, and lines that are not what they should be.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { serve } from '../support/fixture.mjs';
import { Random } from '../support/random.mjs';
import { Sandbox } from '../support/sandbox.mjs';
import { LEGACY, Session, notification, request, textOf, toolCall } from '../support/session.mjs';

const MiB = 1024 * 1024;
const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;

const start = (t) => new Session(new Sandbox(t));
const ping = (id, params = '{}') =>
	`{"jsonrpc":"2.0","id":${id},"method":"ping","params":${params}}`;
const pong = (id) => ({ jsonrpc: '2.0', id, result: {} });

// A ping whose line is `length` bytes long.
const longPing = (length) =>
	ping(1, `{"pad":"${'x'.repeat(length - ping(1, '{"pad":""}').length)}"}`);

// Checks that the server still answers, and has said nothing that the test did not take.
async function assertServesOn(session) {
	assert.deepEqual(await session.result('ping'), {});
	const { status, unread } = await session.close();
	assert.deepEqual({ status, unread }, { status: 0, unread: [] });
}

describe('an id comes back as it was sent', () => {
	const ids = [
		'0',
		'-1',
		'2147483648',
		'1000000000000000',
		'9007199254740993',
		'123456789012345678901234567890',
		'""',
		'"7"',
		'"listen:0"',
		'"é🌙"',
		'"a\\"b\\\\c\\n"',
	];
	for (const id of ids) {
		test(id, async (t) => {
			const { session } = await serve(t);
			const call = `{"jsonrpc":"2.0","method":"tools/call","params":{"name":"getbased_section"},"id":${id}}`;
			for (const line of [ping(id), call, ping(id).replace('ping', 'nothing')]) {
				session.send(line);
				assert.equal(/"id":("(\\.|[^"\\])*"|[^,}]*)/.exec(await session.nextLine())[1], id);
			}
		});
	}

	test('and is not confused with an id inside params', async (t) => {
		const session = start(t);
		session.send(
			'{"params":{"id":1,"x":"\\"id\\":2"},"jsonrpc":"2.0","method":"ping", "id" : 3 }',
		);
		assert.deepEqual(await session.next(), pong(3));
	});
});

describe('is never answered', () => {
	const lines = {
		'a known notification': notification('notifications/initialized'),
		'an unknown notification': notification('no/such/thing', {}),
		'a call with no id': toolCall(undefined, 'getbased_lab_context'),
		'a response': pong(1),
		'an error response': { jsonrpc: '2.0', id: 1, error: { code: -1, message: 'no' } },
		'a blank line': '',
		'a line of spaces': ' \t\r',
	};
	for (const [name, line] of Object.entries(lines)) {
		test(name, async (t) => {
			const session = start(t);
			session.send(line);
			await assertServesOn(session);
		});
	}
});

describe('gets an error, and the next line is served', () => {
	const notUtf8 = (...bytes) =>
		Buffer.from(ping(1, `{"a":"${String.fromCharCode(...bytes)}"}`), 'latin1');
	// Each is a line, its error's code, and the id that can be read from it.
	const cases = {
		'words': ['hello', PARSE_ERROR],
		'a cut line': [ping(1).slice(0, -1), PARSE_ERROR],
		'trailing junk': [`${ping(1)} x`, PARSE_ERROR],
		'two messages on a line': [ping(1) + ping(2), PARSE_ERROR],
		'a trailing comma': [ping(1, '{"a":1,}'), PARSE_ERROR],
		'a leading zero': [ping('01'), PARSE_ERROR],
		'a bad escape': [ping(1, '{"a":"\\uZZZZ"}'), PARSE_ERROR],
		'a raw NUL': [`${ping(1)}\0`, PARSE_ERROR],
		'a raw control character': [ping(1, '{"a":"\x01"}'), PARSE_ERROR],
		'a stray byte': [notUtf8(0xff), PARSE_ERROR, 1],
		'an overlong character': [notUtf8(0xc0, 0xaf), PARSE_ERROR, 1],
		'an encoded surrogate': [notUtf8(0xed, 0xa0, 0x80), PARSE_ERROR, 1],
		'half of a surrogate pair': [ping(1, '{"a":"\\ud83d"}'), PARSE_ERROR, 1],
		'deep arrays': [
			ping(1, `{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`),
			PARSE_ERROR,
			1,
		],
		'deep objects': [
			ping(1, `${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`),
			PARSE_ERROR,
			1,
		],
		'one byte over 4 MiB': [longPing(4 * MiB + 1), INVALID_REQUEST, 1],
		'a line of 20 MiB': [longPing(20 * MiB), INVALID_REQUEST, 1],
		'two ids': ['{"jsonrpc":"2.0","id":1,"id":2,"method":"ping"}', INVALID_REQUEST, 1],
		'a number': ['42', INVALID_REQUEST],
		'null': ['null', INVALID_REQUEST],
		'a null id': [ping('null'), INVALID_REQUEST],
		'an id that is an object': [ping('{}'), INVALID_REQUEST],
		'an id that is true': [ping('true'), INVALID_REQUEST],
		'the wrong jsonrpc': [ping(5).replace('2.0', '1.0'), INVALID_REQUEST, 5],
		'no jsonrpc': ['{"id":5,"method":"ping"}', INVALID_REQUEST, 5],
		'no method': ['{"jsonrpc":"2.0","id":5}', INVALID_REQUEST, 5],
		'a method in capitals': ['{"jsonrpc":"2.0","id":5,"METHOD":"ping"}', INVALID_REQUEST, 5],
		'a method that is a number': ['{"jsonrpc":"2.0","id":5,"method":1}', INVALID_REQUEST, 5],
		'params that are text': [ping(5, '"x"'), -32602, 5],
	};
	for (const [name, [line, code, id]] of Object.entries(cases)) {
		test(name, async (t) => {
			const session = start(t);
			session.send(line);
			const { error, ...rest } = await session.next();
			assert.equal(error?.code, code);
			assert.ok(error.message.length > 0);
			assert.deepEqual(rest, id === undefined ? { jsonrpc: '2.0' } : { jsonrpc: '2.0', id });
			await assertServesOn(session);
		});
	}

	test('a method that would be "ping" if cut at its NUL', async (t) => {
		const session = start(t);
		session.send(request(1, 'ping\0x'));
		assert.ok('error' in (await session.next()));
		await assertServesOn(session);
	});

	test('500 lines damaged at random', async (t) => {
		const session = start(t);
		const random = new Random(2);
		for (let id = 0; id < 500; id++) {
			const line = Buffer.from(
				JSON.stringify(toolCall(id, 'getbased_section', { section: 'é' })),
			);
			for (let count = random.integer(1, 4); count > 0; count--) {
				line[random.integer(0, line.length - 1)] = random.integer(0, 255);
			}
			session.send(line);
		}
		assert.deepEqual(await session.result('ping'), {});
		const { status, unread } = await session.close();
		assert.equal(status, 0);
		assert.ok(unread.length >= 450);
		for (const reply of unread) assert.notEqual('result' in reply, 'error' in reply);
	});
});

describe('is served', () => {
	const lines = {
		'a line that ends in CRLF': `${ping(1)}\r`,
		'a line of exactly 4 MiB': longPing(4 * MiB),
		'a request with unknown fields':
			'{"jsonrpc":"2.0","id":1,"method":"ping","x":[1,{"y":null}]}',
		'a line that starts with a BOM, as PowerShell pipes it': `\ufeff${ping(1)}`,
	};
	for (const [name, line] of Object.entries(lines)) {
		test(name, async (t) => {
			const session = start(t);
			session.send(line);
			assert.deepEqual(await session.next(), pong(1));
		});
	}

	test('a line that arrives in two parts, cut inside a character', async (t) => {
		const session = start(t);
		const bytes = Buffer.from(`${ping(1)}\n${ping('"🌙"')}\n`);
		const cut = bytes.indexOf('🌙') + 2;
		session.program.child.stdin.write(bytes.subarray(0, cut));
		assert.deepEqual(await session.next(), pong(1));
		session.program.child.stdin.write(bytes.subarray(cut));
		assert.deepEqual(await session.next(), pong('🌙'));
	});

	test('a last line with no line end', async (t) => {
		const { stdout } = await new Sandbox(t).run([], { input: ping(1) });
		assert.deepEqual(JSON.parse(stdout), pong(1));
	});
});

describe('batches', () => {
	async function openForBatches(t) {
		const fixture = await serve(t);
		await fixture.session.initialize('2025-03-26');
		return fixture;
	}

	test('one line holds the response to each request', async (t) => {
		const { session } = await openForBatches(t);
		session.send([
			toolCall(1, 'getbased_section', { section: 'iron' }),
			notification('notifications/initialized'),
			request(2, 'ping'),
			toolCall(3, 'getbased_section', { section: 'thyroid' }),
			request(4, 'no/such/thing'),
			42,
		]);
		const replies = await session.next();
		const reply = (id) => replies.find((each) => each.id === id);
		assert.equal(replies.length, 5);
		assert.match(textOf(reply(1).result), /- Ferritin: /);
		assert.deepEqual(reply(2), pong(2));
		assert.match(textOf(reply(3).result), /- TSH: /);
		assert.equal(reply(4).error.code, -32601);
		assert.equal(reply(undefined).error.code, INVALID_REQUEST);
		await assertServesOn(session);
	});

	test('long ids keep every digit', async (t) => {
		const { session } = await openForBatches(t);
		session.send(`[${ping('9007199254740993')}, ${ping('9007199254740995')}]`);
		const digits = (await session.nextLine()).match(/\d{16}/g);
		assert.deepEqual(digits.sort(), ['9007199254740993', '9007199254740995']);
	});

	test('notifications alone get no output', async (t) => {
		const { session } = await openForBatches(t);
		session.send([notification('notifications/initialized'), notification('no/such/thing')]);
		await assertServesOn(session);
	});

	test('an empty one is one error', async (t) => {
		const { session } = await openForBatches(t);
		session.send([]);
		assert.equal((await session.next()).error.code, INVALID_REQUEST);
		await assertServesOn(session);
	});

	test('initialize may not stand in one', async (t) => {
		const { session } = await openForBatches(t);
		session.send([
			request(1, 'initialize', { protocolVersion: '2025-06-18', capabilities: {} }),
		]);
		assert.equal((await session.next())[0].error.code, INVALID_REQUEST);
	});

	for (const revision of LEGACY.filter((each) => each !== '2025-03-26')) {
		test(`${revision} has none`, async (t) => {
			const session = start(t);
			await session.initialize(revision);
			session.send([request(1, 'ping'), request(2, 'ping')]);
			assert.equal((await session.next()).error.code, INVALID_REQUEST);
			await assertServesOn(session);
		});
	}
});
