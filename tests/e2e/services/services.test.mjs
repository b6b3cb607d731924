// service_get and service_send: the secret reaches its service, and nobody else.
import assert from 'node:assert/strict';
import { X509Certificate, createHash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { Authority, testAuthority } from '../support/authority.mjs';
import { connectClient } from '../support/clients.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { Random } from '../support/random.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';
import { DROP, startServer } from '../support/server.mjs';
import { ENCODERS, SECRET, assertClean, formsOf, jsonEscaped, percentEncoded } from '../support/services.mjs';
import { setUpService, spellingsOf } from '../support/services.mjs';
import { Session, textOf } from '../support/session.mjs';
import { newOwner } from '../support/vault1984.mjs';

const ISSUES = { service: 'tracker', path: '/issues' };
const DRAFT = { service: 'tracker', method: 'POST', path: '/issues/drafts' };
const OFTEN = { rate: '100000/minute' };
const bodyOf = (result) => textOf(result).replace(/^.*\n\n/, '');

async function serve(t, options) {
	const world = await setUpService(t, options);
	const session = new Session(world.sandbox);
	const get = (args) => session.call('service_get', { ...ISSUES, ...args });
	const send = (args) => session.call('service_send', { ...DRAFT, ...args });
	const reply = (next) => world.service.override(next, { times: 1 });
	return { ...world, session, get, send, reply };
}

test('an official client lists the services, reads and writes', async (t) => {
	const keys = { about: 'My issue tracker', header: 'Accept: application/vnd.x+json' };
	const { sandbox, service, vault } = await setUpService(t, { keys });
	const client = await connectClient(sandbox);
	const call = async (name, args) => textOf(await client.callTool({ name, arguments: args }));

	assert.match(await call('service_get', {}),
		/\n\ntracker: My issue tracker\n {2}allows GET \/issues; POST,PATCH \/issues\/drafts$/);
	assert.equal(service.connections + vault.connections, 0);
	assert.equal(await call('service_get', { ...ISSUES, path: '/issues/a%40b', query: 'q=é #1&n=%41' }),
		'HTTP 200 from tracker (application/json)\n\n{"ok":true}');
	await call('service_send', { ...DRAFT, body: ' {"title":"é"}\n' });
	await call('service_send', { ...DRAFT, method: 'PATCH', body: 'a', content_type: 'text/plain' });
	assert.deepEqual(service.requests.map(({ method, url, body, headers }) =>
		[method, url, body, headers['content-type'], headers.accept, headers['accept-encoding']]), [
		['GET', '/api/issues/a%40b?q=%C3%A9%20%231&n=%41', '', undefined],
		['POST', '/api/issues/drafts', ' {"title":"é"}\n', 'application/json'],
		['PATCH', '/api/issues/drafts', 'a', 'text/plain'],
	].map((row) => [...row, 'application/vnd.x+json', 'identity']));
});

test('the paths and queries of ordinary APIs go out as a URL must hold them', async (t) => {
	const { service, get } = await serve(t, { keys: { allow: 'GET /' } });
	const paths = ['/projects/group%2Fapp', '/compare/main...next', '/files/100%25%20done.txt', '/users/me@example.org'];
	for (const path of paths) await get({ path });
	await get({ query: 'q=a|b&f[x]={"y":"<^`\\>"}&p=100%&e=%7c%2B+&u=/?:@' });
	assert.deepEqual(service.requests.map(({ url }) => url.slice('/api'.length)),
		[...paths, '/issues?q=a%7Cb&f%5Bx%5D=%7B%22y%22:%22%3C%5E%60%5C%3E%22%7D&p=100%25&e=%7c%2B+&u=/?:@']);
});

describe('the secret is delivered exactly, and only to its service', () => {
	const wide = 'pä ss:wörd+&=😀';
	for (const [inject, secret, read, expected = secret] of [
		['bearer', SECRET, ({ headers }) => headers.authorization, `Bearer ${SECRET}`],
		['header X-Api-Key', SECRET, ({ headers }) => headers['x-api-key']],
		['header X-Auth Token', SECRET, ({ headers }) => headers['x-auth'], `Token ${SECRET}`],
		['header Authorization Token token=', SECRET, ({ headers }) => headers.authorization, `Token token=${SECRET}`],
		['basic me', wide, ({ headers }) => headers.authorization,
			`Basic ${Buffer.from(`me:${wide}`).toString('base64')}`],
		['query key', wide, ({ url }) => url, `/api/issues?a=1&key=${encodeURIComponent(wide)}`],
	]) {
		test(inject, async (t) => {
			const { service, vault, get, reply } = await serve(t, { keys: { inject }, secret });
			reply((request) => ({ json: [request.url, request.headers] }));
			const echo = textOf(await get({ query: 'a=1' }));

			assert.equal(read(service.requests[0]), expected);
			assert.equal(echo.match(/\[secret\]/g).length, 1);
			assertClean(echo, secret);
			assert.ok(!echo.includes(vault.owner.auth.slice(0, 16)));
			assert.deepEqual(vault.requests.map(({ url }) => url), ['/api/entries/a1']);
			assertClean(JSON.stringify(vault.requests), secret);
		});
	}

	test('from a setting, with no vault', async (t) => {
		const { sandbox, service, get } = await serve(t, {
			keys: { secret: 'setting GETBASED_SECRET_TRACKER' },
			env: { VAULT1984_URL: undefined, VAULT1984_TOKEN: undefined },
		});
		assertRefused(await get(), /GETBASED_SECRET_TRACKER is not set/);
		sandbox.write(ENV_FILE, `GETBASED_SECRET_TRACKER='${SECRET}'\n`);
		await get();
		assert.deepEqual(service.requests.map(({ headers }) => headers.authorization), [`Bearer ${SECRET}`]);
	});

	test('from a field of tier 1, and never from a vault that shares the connection', async (t) => {
		const { vault, field, define, get } = await serve(t);
		Object.assign(field, { tier: 1, value: SECRET });
		define({ url: vault.url, inject: 'header X-Key' });
		await get();
		assert.deepEqual(vault.requests.map(({ headers }) => [headers.authorization, headers['x-key']]),
			[[`Bearer ${vault.owner.auth}`, undefined], [undefined, SECRET]]);
	});
});

describe('a reply', () => {
	test('loses every spelling of the secret, whatever its status', async (t) => {
		const { session, get, send, reply, logText } = await serve(t);
		const spellings = spellingsOf(SECRET);
		for (const [status, call] of [[200, get], [201, send], [401, get], [500, send]]) {
			const headers = { 'X-Seen': SECRET, 'Content-Type': `text/${formsOf(SECRET)[1]}` };
			reply({ status, headers, body: spellings.join(' | ') });
			const result = await call();
			assert.equal(result.isError ?? false, status >= 400);
			assert.equal(textOf(result),
				`HTTP ${status} from tracker\n\n${spellings.map(() => '[secret]').join(' | ')}`);
		}
		const { stdout, stderr } = await session.close();
		assertClean(stdout + stderr + logText());
	});

	test('loses the secret when it is escaped twice, in any two ways', async (t) => {
		for (const secret of [SECRET, 'Zq7+9Kp/Rt&Jc==', 'pä ss:wörd+&=😀']) {
			const env = { GETBASED_PAGE_BYTES: '100000' };
			const { get, reply } = await serve(t, { secret, env, keys: { inject: 'query key' } });
			const twice = formsOf(secret).flatMap((form) =>
				ENCODERS.flatMap((inner) => ENCODERS.map((outer) => outer(inner(form)))));
			reply({ status: 401, body: twice.join('|') });
			assert.deepEqual(bodyOf(await get()).split('|'), twice.map(() => '[secret]'));
		}
	});

	test('loses the secret in named entities, and in an address inside another', async (t) => {
		const { get, reply } = await serve(t, { secret: 'Größe+fjord/9', keys: { inject: 'query key' } });
		reply({ body: 'Gr&ouml;&szlig;e&plus;&fjlig;ord&sol;9 Gr&amp;ouml;ße+fjord/9 Gr&lt;ße+fjord/9' });
		assert.equal(bodyOf(await get()), '[secret] [secret] Gr&lt;ße+fjord/9');
		reply(({ url }) => ({ body: `/login?next=${encodeURIComponent(url)}` }));
		assert.equal(bodyOf(await get()), '/login?next=%2Fapi%2Fissues%3Fkey%3D[secret]');
	});

	test("loses the secret in the request's address, however that is encoded again", async (t) => {
		const { get, reply } = await serve(t, { secret: 'Zq7+9Kp/Rt&Jc==', keys: { inject: 'query key' } });
		const encoders = [
			(url) => encodeURIComponent(encodeURIComponent(url)),
			(url) => Buffer.from(url).toString('hex'),
			...['', 'a', 'ab'].map((before) => (url) => Buffer.from(before + url).toString('base64url')),
		];
		reply(({ url }) => ({ body: encoders.map((encode) => encode(url)).join('|') }));
		for (const echo of bodyOf(await get()).split('|')) assert.match(echo, /\[secret\].?$/);
	});

	test('shows Link, Retry-After and the Location of a success, scrubbed, and no other header', async (t) => {
		const { service, get, send, reply } = await serve(t, { env: { GETBASED_PAGE_BYTES: '1000' } });
		const link = (key) => `<${service.url}/api/issues?page=2&key=${key}>; rel="next"`;
		reply({ headers: { Link: link(encodeURIComponent(SECRET)), 'X-Other': 'a' }, body: '[]' });
		assert.equal(bodyOf(await get()), `[]\n\nLink: ${link('[secret]')}\n` +
			'To follow an address of this service, give what comes after /api as "path" and "query".');
		for (const body of ['', 'x'.repeat(5000)]) {
			reply({ status: 201, headers: { Location: '/api/issues/7' }, body });
			assert.match(textOf(await send()), /^Location: \/api\/issues\/7$/m);
		}
		reply({ status: 429, headers: { 'Retry-After': '30', Location: '/login' }, body: 'Slow down' });
		assert.equal(bodyOf(await get()), 'Slow down\n\nRetry-After: 30');

		const long = { headers: { Link: `<https://a.test/${'y'.repeat(1500)}>; rel="next"` }, body: '[1]' };
		service.override(long);
		const pages = await Promise.all([1, 2, 3].map(async (page) => textOf(await get({ page }))));
		assert.ok(pages.every((page) => Buffer.byteLength(page) <= 1000));
		assert.match(pages.join(), /\[1\]/);
		assert.match(pages.join(), /rel="next"/);
	});

	test('in a declared Latin charset is decoded, and loses the secret in either charset', async (t) => {
		const secret = 'žluťoučký-kůň';
		const { get, reply } = await serve(t, { secret, keys: { inject: 'basic me' } });
		const answer = async (charset, ...parts) => {
			const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
			reply({ headers: { 'Content-Type': `text/csv; charset=${charset}` }, body });
			return bodyOf(await get());
		};
		const upperHalf = Uint8Array.from({ length: 96 }, (_, i) => 0xa0 + i);
		for (const charset of ['ISO-8859-1', 'iso-8859-2', 'ISO-8859-9', 'iso-8859-15', 'windows-1250', 'Windows-1252']) {
			assert.equal(await answer(charset, upperHalf), new TextDecoder(charset).decode(upperHalf));
		}
		assert.equal(await answer('"latin1"', [0x80, 0x20, 0xb5], secret), '€ µ[secret]');
		assert.equal(await answer('iso-8859-2', Buffer.from('be6c75bb6f75e86bfd2d6bf9f2', 'hex')), '[secret]');
		assert.equal(await answer('latin1', 'µg'), 'µg');
		assert.match(await answer('shift_jis', [0x82, 0xa0]), /^\[2 bytes that are not/);
	});

	test('is scrubbed before it is paged, wherever chunks and pages end', async (t) => {
		const { service, get } = await serve(t, { keys: OFTEN, env: { GETBASED_PAGE_BYTES: '1000' } });
		for (let seed = 1; seed <= 6; seed++) {
			const random = new Random(seed);
			const spell = (form) => [...form].map((char) =>
				random.pick([char, char, percentEncoded(char), jsonEscaped(char)])).join('');
			const gaps = Array.from({ length: 80 }, () => `<${random.text(['é', '%', '\\', 'sk-'], random.integer(0, 40))}>`);
			const body = Buffer.from(gaps.map((gap) => gap + spell(random.pick(formsOf(SECRET)))).join(''));
			const stop = service.override(() => (response) => {
				for (let at = 0; at < body.length; ) response.write(body.subarray(at, (at += random.integer(1, 90))));
				response.end();
			});
			const pages = [];
			for (let count = 1; pages.length < count; ) {
				const [, text, total] = /^([^]*?)\n+\[Page \d+ of (\d+)[^]*$/.exec(bodyOf(await get({ page: pages.length + 1 })));
				pages.push(text);
				count = Number(total);
			}
			assert.ok(pages.length > 3);
			assert.equal(pages.join(''), gaps.map((gap) => `${gap}[secret]`).join(''), `Seed ${seed}`);
			stop();
		}
	});

	test('to a write is cut after scrubbing, and the write goes out once', async (t) => {
		const { service, send, reply } = await serve(t, { env: { GETBASED_PAGE_BYTES: '1000' } });
		reply({ body: SECRET.repeat(500) });
		assert.match(bodyOf(await send()), /^(\[secret\])+[[a-z]*\n\n\[The reply was cut after \d+ of 4000 bytes/);
		reply(DROP);
		assertRefused(await send(), /may have been carried out/);
		assert.equal(service.requests.length, 2);
	});

	test('that is not text is given as its size', async (t) => {
		const { get, reply } = await serve(t);
		for (const body of [Buffer.from(SECRET, 'utf16le'), Buffer.from(`\xff${SECRET}`, 'latin1')]) {
			reply({ body });
			assert.equal(bodyOf(await get()), `[${body.length} bytes that are not UTF-8 text, and so are not shown.]`);
		}
	});

	test('that is compressed, cut short or too large is an error', async (t) => {
		const { get, send, reply } = await serve(t);
		for (const name of ['Content-Encoding', 'Transfer-Encoding']) {
			reply(() => (response) => response.setHeader(name, 'gzip, chunked').end(gzipSync(SECRET)));
			assertRefused(await get(), /compressed/);
		}
		reply(() => (response) => response.write(SECRET.slice(0, -1), () => response.destroy()));
		assert.doesNotMatch(assertRefused(await send(), /broke/), /sk-live/);
		reply({ body: 'x'.repeat(9 << 20) });
		assertRefused(await get(), /too large/);
	});

	test('that redirects is an error, is not followed, and does not say where to', async (t) => {
		const { service, get, reply, log } = await serve(t);
		const elsewhere = await startServer(t, () => ({}));
		for (const status of [301, 302, 303, 307, 308]) {
			reply({ status, headers: { Location: `${elsewhere.url}/hideout` }, body: 'See /hideout' });
			assert.doesNotMatch(assertRefused(await get(), /redirect/), /hideout|127\.0/);
			assert.equal(log().at(-1).status, status);
		}
		assert.deepEqual([service.requests.length, elsewhere.connections], [5, 0]);
	});
});

describe('a refused call reaches neither the service nor the vault', () => {
	test('for its service, method, path, query or body', async (t) => {
		const { service, vault, get, send } = await serve(t, { keys: { inject: 'query api_key' } });
		const tails = ['..', '../admin', '.', './a', '/a', '@b', 'a\\b', 'a;b', 'a?b', 'a#b', '%', '%4', '%zz',
			'%2e', '%2E%2e', '%2f', 'a%2F..%2F..', '%252e%252E', '%25%32%65', '%2525252e', '..%3F', '..%20', '%25u002e',
			'%5C', '%255c', '%3b', '%00', '%250a', '%7f', 'a b', 'é', 'a\n'];
		for (const tail of tails) assertRefused(await get({ path: `/issues/${tail}` }), /The path /);
		for (const path of ['issues', ' /issues', `${service.url}/api/issues`]) {
			assertRefused(await get({ path }), /does not start with \//);
		}
		for (const path of ['/', '/issues-admin', '/Issues', '/issue', '/%69ssues', '/issues%2Fa']) {
			assertRefused(await get({ path }), /do not allow .* GET \/issues; POST,PATCH/);
		}
		for (const query of ['a=\n', 'api_key=1', 'a=1&API_KEY', 'api%5Fkey=1', 'a;api_key=1', 'api.key[]=1']) {
			assertRefused(await get({ query }), /The query /);
		}
		assertRefused(await get({ service: 'other' }), /no such service.*: tracker\./);
		assertRefused(await get({ service: undefined }), /no such service/);
		assertRefused(await send({ method: 'DELETE' }), /do not allow/);
		assertRefused(await send({ method: 'GET' }), /"method"/);
		assertRefused(await send({ path: '/issues' }), /do not allow/);
		assertRefused(await send({ content_type: 'text/plain; a=b' }), /"content_type"/);
		assertRefused(await send({ body: 'é'.repeat(1 << 19) + 'x' }), /1 MiB/);
		assert.equal(service.connections + vault.connections, 0);
		assert.ok(!(await send({ body: 'x'.repeat(1 << 20), query: 'my_api_key=api_key' })).isError);
	});

	test('for any path that a server could read as one outside the rules', async (t) => {
		const { service, vault, get } = await serve(t, { keys: OFTEN });
		const pieces = ['/', '/', '/a', '/a', 'b', '.', '.', '%', '2e', '2F', '%41', '%2e', '%25', '\\', ';', '?', '-'];
		const random = new Random(17);
		const accepted = [];
		for (let round = 0; round < 600; round++) {
			const path = `/issues${random.text(pieces, random.integer(0, 5))}`;
			if (!(await get({ path })).isError) accepted.push(`/api${path}`);
		}
		assert.ok(accepted.length > 100 && accepted.length < 500);
		assert.deepEqual(service.requests.map(({ url }) => url), accepted);
		assert.equal(vault.requests.length, accepted.length);
		for (const path of accepted) {
			const tidied = new URL(unescape(unescape(unescape(path))), service.url).pathname;
			assert.match(tidied, /^\/api\/issues(\/|$)/, path);
		}
	});

	test('beyond the rate, which an edit of the file does not reset', async (t) => {
		const keys = { rate: ['5/minute', '2/hour'] };
		const { service, vault, define, get } = await serve(t, { keys });
		await get();
		await get();
		define(keys, { other: {} });
		assertRefused(await get(), /2 an hour\. Wait 3[3-6]\d\d seconds/);
		assert.deepEqual([service.requests.length, vault.requests.length], [2, 2]);

		const results = await Promise.all(Array.from({ length: 61 }, () => get({ service: 'other' })));
		const refused = results.filter(({ isError }) => isError);
		assert.equal(refused.length, 1);
		assertRefused(refused[0], /60 a minute\. Wait \d\d? seconds/);
	});
});

describe('the secret is not sent', () => {
	test('to a server whose certificate does not hold', async (t) => {
		const { define, get } = await serve(t);
		const own = testAuthority();
		for (const tls of [new Authority().issue(), own.issue({ days: -1 }), own.issue({ names: ['other.test'] })]) {
			const impostor = await startServer(t, () => ({}), { tls });
			define({ url: impostor.url, pin: pinOf(tls) });
			assertRefused(await get(), /certificate of tracker could not be verified/);
			assert.equal(impostor.requests.length, 0);
		}
	});

	test('past a wrong pin, even with a connection at hand', async (t) => {
		const { service, define, get, send } = await serve(t);
		const [right, wrong] = [testAuthority(), new Authority()].map((each) => pinOf(each.issue()));
		for (const pin of [undefined, right]) {
			define({ pin });
			assert.ok(!(await get()).isError);
			define({ pin: wrong });
			for (const call of [get, send]) assertRefused(await call(), /not the pinned one/);
		}
		assert.equal(service.requests.length, 2);
	});

	test('unless the vault gives it for this very request', async (t) => {
		const { service, vault, field, store, get } = await serve(t);
		const { fields } = vault.entries[0].data;
		await get();
		store('the-next-secret');
		await get();

		vault.override({ status: 401 }, { times: 1 });
		assertRefused(await get(), /Nothing was sent to tracker.*VAULT1984_TOKEN/);
		fields.push({ ...field });
		assertRefused(await get(), /Several fields/);
		fields.pop();
		for (const [text, why] of [
			['7 bytes', /8 to 4096/],
			['x'.repeat(4097), /8 to 4096/],
			['a-secret\r\nX: y', /control character/],
			['with a space', /unfit for a header/],
		]) {
			store(text);
			assert.ok(!assertRefused(await get(), why).includes(text));
		}
		field.value = (await newOwner()).sealGcm(SECRET).toString('base64');
		assertRefused(await get(), /did not open/);
		Object.assign(field, { tier: 3, value: SECRET });
		assertClean(assertRefused(await get(), /tier 3/));
		field.label = 'Renamed';
		assertRefused(await get(), /no such field/);
		assert.deepEqual(service.requests.map(({ headers }) => headers.authorization),
			[`Bearer ${SECRET}`, 'Bearer the-next-secret']);
	});
});

function pinOf({ cert }) {
	const key = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
	return `sha256//${createHash('sha256').update(key).digest('base64')}`;
}

test('each call adds one line to the log, with no path, query or body', async (t) => {
	const { get, send, reply, log, logText } = await serve(t);
	await get({ path: '/issues/private', query: 'private=1' });
	reply({ status: 404, body: 'private' });
	await send({ body: 'private' });
	await get({ path: '/private' });
	await get({ service: 'private' });
	await send({ content_type: 'private' });
	assert.deepEqual(log().map(({ tool, service, method, status, ok, refused }) =>
		[tool, service, method, status, ok, refused]), [
		['service_get', 'tracker', 'GET', 200, true, undefined],
		['service_send', 'tracker', 'POST', 404, false, undefined],
		['service_get', 'tracker', 'GET', undefined, false, true],
		['service_get', undefined, 'GET', undefined, false, true],
		['service_send', 'tracker', 'POST', undefined, false, undefined],
	]);
	assert.doesNotMatch(logText(), /private|issues/);
});

test('a call that is stopped before it runs is logged with its service and method', async (t) => {
	const { sandbox, service, vault, get, send, log, logText } = await serve(t);
	await get({ page: 'private' });
	await send({ path: undefined, method: 'patch' });
	await send({ method: 'HEAD' });
	await send({ service: 'private', method: 'private' });
	for (const limit of ['GETBASED_READ_ONLY=1', 'GETBASED_DENY_TOOLS=service_*', 'GETBASED_PAGE_BYTES=x']) {
		sandbox.write(ENV_FILE, `${limit}\n`);
		await send();
	}
	sandbox.write(ENV_FILE, 'GETBASED_READ_ONLY=1\nGETBASED_ALLOW_SERVICES=other\n');
	await send();
	sandbox.write(ENV_FILE, 'GETBASED_CALLS_PER_MINUTE=1\n');
	await get({ path: '/private' });
	await get();
	assert.deepEqual(log().map((line) => `${line.service} ${line.method}`), [
		'tracker GET', 'tracker PATCH', 'tracker HEAD', 'undefined undefined',
		'tracker POST', 'tracker POST', 'tracker POST', 'undefined POST', 'tracker GET', 'tracker GET',
	]);
	assert.doesNotMatch(logText(), /private|"ok":true/i);
	assert.equal(service.connections + vault.connections, 0);
});

test('a service can have a name that elsewhere stands for no value', async (t) => {
	const { define, get } = await serve(t);
	const names = ['none', 'null', 'nil', 'string', 'undefined'];
	define({}, Object.fromEntries(names.map((name) => [name, {}])));
	for (const name of names) {
		assert.match(textOf(await get({ service: ` ${name} ` })), new RegExp(`^HTTP 200 from ${name} `));
	}
});
