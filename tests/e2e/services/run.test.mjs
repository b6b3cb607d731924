// getbased-run, with curl and an SDK as its children.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { Authority } from '../support/authority.mjs';
import { BUILD } from '../support/paths.mjs';
import { Random } from '../support/random.mjs';
import { HANG, createGate, startServer } from '../support/server.mjs';
import { SECRET, SERVICES_FILE, assertClean, setUpService, spellingsOf } from '../support/services.mjs';
import { Watcher } from '../support/wait.mjs';

const RUN = join(BUILD, 'getbased-run');
const CURL = 'curl --disable --silent --show-error';

// Runs a child that only tells us its variables, so that the test can make its requests.
async function serve(t, options) {
	const world = await setUpService(t, options);
	const program = world.sandbox.start(RUN, ['--', 'sh', '-c', 'echo "$URL $TOKEN"; cat']);
	const [, url, token] = await program.printed(/^(\S+) (\S+)\n/);
	const { port } = new URL(url);

	// Gives Node's request, and sends the path as it is.
	const begin = (path, { headers, body, ...more } = {}) => http.request({
		host: '127.0.0.1', port, path: `/tracker${path}`, agent: false, ...more,
		headers: Object.fromEntries(Object.entries({ Authorization: `Bearer ${token}`, ...headers })
			.filter(([, value]) => value !== undefined)),
	}).end(body);
	const ask = async (...args) => {
		const [response] = await once(begin(...args), 'response');
		const body = Buffer.concat(await response.toArray()).toString();
		return { status: response.statusCode, headers: response.headers, body };
	};
	const reply = (next) => world.service.override(next, { times: 1 });
	return { ...world, program, token, port, begin, ask, reply };
}

function assertOwn({ status, body }, expected, pattern) {
	assert.equal(status, expected, body);
	assert.match(JSON.parse(body).error.message, pattern);
}

describe('getbased-run', { skip: !existsSync(RUN) && 'it was not built' }, () => {
	for (const [inject, options, read, expected = SECRET] of [
		['bearer', '-H "Authorization: Bearer $TOKEN"', ({ headers }) => headers.authorization, `Bearer ${SECRET}`],
		['header X-Key', '-H "x-key: $TOKEN"', ({ headers }) => headers['x-key']],
		['header Authorization Token token=', '-H "Authorization: Token token=$TOKEN"', ({ headers }) => headers.authorization,
			`Token token=${SECRET}`],
		['basic me', '-u "me:$TOKEN"', ({ headers }) => atob(headers.authorization.slice(6)), `me:${SECRET}`],
		['query key', '-G -d "key=$TOKEN" -d a=1', ({ query }) => [...query].join(), `a,1,key,${SECRET}`],
	]) {
		test(`curl reaches a service with inject = ${inject}`, async (t) => {
			const { sandbox, service, vault } = await setUpService(t, { keys: { inject } });
			service.override((request) => ({ json: [request.url, request.headers] }));
			const script = `${CURL} ${options} "$URL/issues/7"; TOKEN=x$TOKEN; ${CURL} -w '%{http_code}' ${options} "$URL/issues"`;
			const { status, stdout, stderr } = await sandbox.exec(RUN, ['--', 'sh', '-c', script]);

			assert.deepEqual([status, stderr], [0, '']);
			assert.deepEqual(service.requests.map(read), [expected]);
			assert.match(stdout, /^\["\/api\/issues\/7.*\[secret\].*\n401$/);
			assert.doesNotMatch(stdout, /getbased-placeholder/);
			assert.ok(!stdout.includes(vault.owner.auth));
			assertClean(stdout);
		});
	}

	test('the openai SDK streams, and gets each event before the next is sent', async (t) => {
		const keys = { allow: 'POST /chat/completions', env: 'OPENAI_BASE_URL OPENAI_API_KEY' };
		const { sandbox, service } = await setUpService(t, { keys, env: { OPENAI_API_KEY: SECRET } });
		const event = (content) => `data: ${JSON.stringify({ choices: [{ index: 0, delta: { content } }] })}\n\n`;
		const script = sandbox.write('chat.mjs', `
			import OpenAI from '${import.meta.resolve('openai')}';
			const { chat } = new OpenAI({ maxRetries: 0 });
			const messages = [{ role: 'user', content: 'Hello' }];
			for await (const { choices } of await chat.completions.create({ model: 'm', messages, stream: true })) {
				console.log(choices[0].delta.content);
			}
			await new OpenAI().models.list().catch((error) => console.log(error.message));`);
		const gate = createGate();
		service.override(() => async (response) => {
			const leak = event(`Your key is ${SECRET}.`);
			const cut = leak.indexOf('sk-live') + 9;
			response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(event('First') + leak.slice(0, cut));
			await gate.opened;
			response.end(`${leak.slice(cut)}data: [DONE]\n\n`);
		});
		const program = sandbox.start(RUN, ['--', process.execPath, script]);
		await program.printed(/First\n/);
		gate.open();

		const { status, stdout, stderr } = await program.exited();
		assert.deepEqual([status, stderr], [0, '']);
		assert.match(stdout, /^First\nYour key is \[secret\]\.\n403 .*rules for tracker do not allow/);
		assert.deepEqual(service.requests.map(({ url, headers, body }) =>
			[url, headers.authorization, JSON.parse(body).messages[0].content]),
		[['/api/chat/completions', `Bearer ${SECRET}`, 'Hello']]);
	});

	test('the child gets new placeholders, and none of our secrets', async (t) => {
		const env = { GETBASED_SECRET_A: SECRET, GETBASED_TOKEN_2: SECRET, URSALOCK_API_KEY: SECRET, no_proxy: 'a.test' };
		const { sandbox, vault, define } = await setUpService(t, { env });
		define({}, { b: { env: 'B_URL B_TOKEN' }, c: { env: undefined } });
		const variables = async (...options) => {
			const { stdout } = await sandbox.exec(RUN, [...options, '--', 'env']);
			assertClean(stdout);
			assert.ok(!stdout.includes(vault.owner.token.slice(0, 16)));
			return Object.fromEntries(stdout.split('\n').map((line) => line.split('=')));
		};
		const [all, one] = [await variables(), await variables('--service', 'b')];

		assert.match(all.URL, /^http:\/\/127\.0\.0\.1:\d+\/tracker$/);
		assert.deepEqual([all.NO_PROXY, all.no_proxy, all.HOME], ['a.test,127.0.0.1', 'a.test,127.0.0.1', sandbox.home]);
		assert.equal(new Set([all.TOKEN, all.B_TOKEN, one.B_TOKEN, undefined]).size, 4);
		assert.equal(one.TOKEN, undefined);
		assert.equal(vault.connections, 0);
	});

	test('a refused request reaches neither the service nor the vault', async (t) => {
		const { sandbox, service, vault, define, token, port, ask, log } = await serve(t);
		const post = { method: 'POST' };
		define({}, { later: {} });
		for (const Authorization of [undefined, token, `Bearer ${token}0`, `Bearer ${token.slice(0, -1)}`]) {
			assertOwn(await ask('/issues', { headers: { Authorization, 'X-Key': token } }), 401, /placeholder/);
		}
		for (const path of ['/issues/../admin', '/issues/%2e%2e', '/issues/a%2F..', '/issues//a', '/issues;a']) {
			assertOwn(await ask(path), 403, /The path /);
		}
		assertOwn(await ask(''), 403, /do not allow/);
		assertOwn(await ask('/issues', post), 403, /do not allow/);
		assertOwn(await ask('/issues', { method: 'TRACE' }), 403, /do not allow/);
		assertOwn(await ask('/issues', { headers: { Host: `localhost:${port}` } }), 403, /Host/);
		assertOwn(await ask('', { path: '/later/issues' }), 403, /No such service/);
		assertOwn(await ask('', { path: `${service.url}/tracker/issues` }), 403, /No such service/);
		assertOwn(await ask('/issues/drafts', { ...post, body: Buffer.alloc((8 << 20) + 1) }), 413, /8 MiB/);
		sandbox.write('.config/getbased/env', 'GETBASED_READ_ONLY=1\n');
		assertOwn(await ask('/issues/drafts', post), 403, /READ_ONLY/);
		sandbox.write('.config/getbased/env', 'GETBASED_ALLOW_SERVICES=later\n');
		assertOwn(await ask('/issues'), 403, /no such service/);
		sandbox.write(SERVICES_FILE, 'A mistake');
		assertOwn(await ask('/issues'), 502, /Line 1/);
		assert.equal(service.connections + vault.connections, 0);
		assert.equal(log().length, 19);
	});

	test("one service's placeholder does not open another", async (t) => {
		const { sandbox, service, define } = await setUpService(t);
		define({}, { b: { env: 'B_URL B_TOKEN' } });
		const script = `${CURL} -w '%{http_code}' -H "Authorization: Bearer $TOKEN" "$B_URL/issues"`;
		assert.match((await sandbox.exec(RUN, ['--', 'sh', '-c', script])).stdout, /401$/);
		assert.equal(service.connections, 0);
	});

	test('the placeholder is swapped in one place, and only safe headers pass', async (t) => {
		const { service, token, ask, reply } = await serve(t, { keys: { header: 'X-Team: mine' } });
		const kept = ['Cookie', 'Range', 'Forwarded', 'X-Forwarded-Host', 'X-HTTP-Method-Override', 'X_Method_Override',
			'X-Original-URL', 'X-Rewrite-URL', 'Proxy-Authorization', 'TE', 'X-Hop', 'X-Team', 'Accept-Encoding'];
		const headers = { ...Object.fromEntries(kept.map((name) => [name, 'x'])), Connection: 'X-Hop', 'X-Own': token };
		const body = token.padEnd(8 << 20, 'x');
		reply({ status: 201, headers: { 'X-Seen': `<${SECRET}>`, 'Set-Cookie': 'a=b' }, body: SECRET });
		const answer = await ask(`/issues/drafts/${token}?a=${token}`, { method: 'PATCH', headers, body });

		const [request] = service.requests;
		assert.equal(request.url, `/api/issues/drafts/${token}?a=${token}`);
		assert.ok(request.body === body);
		assert.deepEqual(request.headers, {
			host: new URL(service.url).host,
			authorization: `Bearer ${SECRET}`,
			accept: '*/*',
			'accept-encoding': 'identity',
			'content-length': String(body.length),
			'user-agent': request.headers['user-agent'],
			'x-own': token,
			'x-team': 'mine',
		});
		assert.deepEqual([answer.status, answer.body, answer.headers['x-seen'], answer.headers['set-cookie']],
			[201, '[secret]', '<[secret]>', undefined]);
	});

	test("an address beneath the service's url becomes the local one, in headers alone", async (t) => {
		const { service, port, ask, reply } = await serve(t);
		const [remote, local] = [`${service.url}/api`, `http://127.0.0.1:${port}/tracker`];
		for (const [given, expected = given] of [
			[`${remote}/issues?page=2`, `${local}/issues?page=2`],
			[`${remote}?a`.replace('https', 'HTTPS'), `${local}?a`],
			[`${remote}/issues/7`.replace('https:', ''), `${local}/issues/7`],
			['/api/issues/7', `${local}/issues/7`],
			['?page=2'], [`${remote}-admin`], [`${service.url}/other`], [`${service.url}0/api`], ['https://a.test/api/issues'],
		]) {
			const link = (address) => `<${address}>; rel="next", <${address}>; rel="last"`;
			reply({ status: 201, headers: { Link: link(given), Location: given }, body: given });
			const { headers, body } = await ask('/issues');
			assert.deepEqual([headers.link, headers.location, body], [link(expected), expected, given]);
		}
	});

	test('a paging link that repeats a secret of the query can be followed', async (t) => {
		const { service, token, ask, reply } = await serve(t, { keys: { inject: 'query key' } });
		reply(({ url }) => ({ headers: { Link: `<${service.url}${url}&page=2>; rel="next"` } }));
		const { link } = (await ask(`/issues?key=${token}`)).headers;
		assertClean(link);
		assert.equal((await fetch(/<(.*)>/.exec(link)[1])).status, 200);
		assert.deepEqual([...service.requests[1].query], [['page', '2'], ['key', SECRET]]);
	});

	test('200 requests at once are all answered, with few files and with idle connections', async (t) => {
		const { sandbox, service, log } = await setUpService(t, {
			keys: { rate: '1000/minute', secret: 'setting GETBASED_SECRET_A' },
			env: { GETBASED_SECRET_A: SECRET },
		});
		const script = sandbox.write('crowd.mjs', `
			import http from 'node:http';
			const agent = new http.Agent({ keepAlive: true });
			const headers = { Authorization: 'Bearer ' + process.env.TOKEN };
			const get = () => new Promise((resolve, reject) => http.get(process.env.URL + '/issues', { agent, headers },
				(response) => response.resume().on('end', () => resolve(response.statusCode))).on('error', reject));
			console.log((await Promise.all(Array.from({ length: 200 }, get))).filter((status) => status === 200).length);`);
		const args = ['-c', 'ulimit -n 256; exec "$@"', 'sh', RUN, '--', process.execPath, script];
		const { stdout, stderr } = await sandbox.exec('sh', args);
		assert.deepEqual([stdout, stderr, service.requests.length, log().length], ['200\n', '', 200, 200]);
	});

	test('it links no library of the sources that it does not use', async (t) => {
		const { sandbox } = await setUpService(t);
		const { stdout } = await sandbox.exec('readelf', ['--dynamic', '--symbols', '--wide', RUN]);
		assert.match(stdout, /libmicrohttpd/);
		assert.doesNotMatch(stdout, /libyaml|libsecp256k1|libnettle|(getbased|lens|ursalock|agentkeys)_source/);
	});

	test('a stream holds back only what could begin a match, wherever it is cut', async (t) => {
		const { begin, reply } = await serve(t);
		const [random, watcher, gate] = [new Random(5), new Watcher(), createGate()];
		let [received, expected] = ['', ''];
		reply(() => (response) => gate.open(response.writeHead(500)));
		begin('/issues').on('response', (response) => response.on('data', (bytes) => {
			received += bytes;
			watcher.notify();
		}));
		const stream = await gate.opened;
		for (const spelling of spellingsOf(SECRET)) {
			const cut = random.integer(1, spelling.length - 1);
			for (const [sent, shown] of [[`<${spelling.slice(0, cut)}`, '<'], [`${spelling.slice(cut)}|`, '[secret]|']]) {
				stream.write(sent);
				expected += shown;
				await watcher.until(() => received.length >= expected.length, `all that precedes ${sent}`);
				assert.equal(received, expected);
			}
		}
		stream.end('sk-live');
		await watcher.until(() => received === `${expected}sk-live`, 'an end that was no match');
	});

	test('a long reply, an empty one and many at once all pass', async (t) => {
		const { ask, reply, log } = await serve(t);
		const line = 'x'.repeat(1000);
		reply({ body: (line + SECRET).repeat(10_000) });
		assert.ok((await ask('/issues')).body === `${line}[secret]`.repeat(10_000));
		for (const status of [204, 304]) {
			reply({ status });
			assert.equal((await ask('/issues')).status, status);
		}
		const answers = await Promise.all(Array.from({ length: 20 }, () => ask('/issues')));
		assert.deepEqual(answers.map(({ body }) => body), Array(20).fill('{"ok":true}'));
		assert.deepEqual(log().map(({ ok }) => ok), Array(23).fill(true));
	});

	test('a reply that breaks off does not look whole, and a child that hangs up is followed', async (t) => {
		const { service, begin, ask, reply } = await serve(t);
		reply(() => (response) => response.write('Half', () => response.destroy()));
		await assert.rejects(ask('/issues'), { code: 'ECONNRESET' });
		reply(HANG);
		const waiting = begin('/issues').on('error', () => {});
		const request = await service.received(2);
		waiting.destroy();
		await service.until(() => request.closed, 'the end of the request');
	});

	test('failures are its own answers, and each request is one line of the log', async (t) => {
		const { program, service, vault, define, ask, reply, log, logText } = await serve(t);
		const impostor = await startServer(t, () => ({}), { tls: new Authority().issue() });
		await ask('/issues/private?private');
		reply({ status: 302, headers: { Location: `${impostor.url}/private` } });
		const redirected = await ask('/issues');
		assertOwn(redirected, 502, /redirect/);
		assert.doesNotMatch(JSON.stringify(redirected), /private/);
		reply({ headers: { 'Content-Encoding': 'gzip' }, body: gzipSync(SECRET) });
		assertOwn(await ask('/issues'), 502, /compressed/);
		vault.override({ status: 401 }, { times: 1 });
		assertOwn(await ask('/issues'), 502, /Nothing was sent/);
		define({ url: impostor.url });
		assertOwn(await ask('/issues'), 502, /certificate/);
		define({ pin: `sha256//${Buffer.alloc(32).toString('base64')}` });
		assertOwn(await ask('/issues'), 502, /pinned/);
		define({ rate: '6/hour' });
		const late = await ask('/issues');
		assertOwn(late, 429, new RegExp(`Wait ${late.headers['retry-after']} seconds`));

		assert.deepEqual([service.requests.length, impostor.requests.length, vault.requests.length], [3, 0, 6]);
		assert.deepEqual(log().map(({ tool, service: name, method, status, ok }) => [tool, name, method, status, ok]),
			[200, 302, 200, ...Array(4)].map((status, i) => ['getbased-run', 'tracker', 'GET', status, i === 0]));
		assert.doesNotMatch(logText(), /private|issues/);
		assert.equal((await program.stop()).stderr, '');
	});

	test('the port closes with the child, even in the middle of a request', async (t) => {
		const { program, service, ask, reply } = await serve(t);
		reply(HANG);
		const waiting = assert.rejects(ask('/issues'));
		await service.received();
		assert.equal((await program.stop()).status, 0);
		await waiting;
	});

	test("it passes on signals, and exits with the child's status", async (t) => {
		const { sandbox, define } = await setUpService(t);
		const run = (...args) => sandbox.exec(RUN, args);
		for (const [signal, status] of [['SIGINT', 130], ['SIGTERM', 143]]) {
			const program = sandbox.start(RUN, ['--', 'sh', '-c', 'echo ready; exec cat']);
			await program.printed(/ready/);
			program.child.kill(signal);
			assert.equal((await program.exited()).status, status);
		}
		assert.equal((await run('--', 'sh', '-c', 'exit 7')).status, 7);
		assert.equal((await run('--', 'no-such-command')).status, 127);
		assert.equal((await run('--', sandbox.path(SERVICES_FILE))).status, 126);
		for (const args of [[], ['true'], ['--'], ['--service', '--', 'true']]) {
			assert.equal((await run(...args)).status, 2, args.join(' '));
		}
		assert.match((await run('--help')).stdout, /^Usage: getbased-run/);

		for (const [keys, more, options, why] of [
			[{}, {}, ['--service', 'other'], /no service other/],
			[{ env: undefined }, {}, [], /no service to serve/],
			[{}, { b: {} }, [], /a variable in common/],
			[{ rate: 'often' }, {}, [], /Line 8/],
		]) {
			define(keys, more);
			const { status, stdout, stderr } = await run(...options, '--', 'echo', 'ran');
			assert.deepEqual([status, stdout], [1, '']);
			assert.match(stderr, why);
		}
	});
});
