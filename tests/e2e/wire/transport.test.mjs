// The way to the relay: addresses, certificates, proxies, connections, retries and the time-out.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { describe, test } from 'node:test';

import { Authority, testAuthority } from '../support/authority.mjs';
import { assertContextRefused, assertNoSecret, assertServesSample } from '../support/fixture.mjs';
import { serve, setUp } from '../support/fixture.mjs';
import { startProxy } from '../support/proxy.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { DROP, HANG } from '../support/server.mjs';
import { Session } from '../support/session.mjs';

const NO_CA = { SSL_CERT_FILE: undefined };

// A session that gets `settings` from the environment, or from the env file.
const PLACES = {
	'the environment': (sandbox, settings) => new Session(sandbox, { env: settings }),
	'the env file': (sandbox, settings) => {
		sandbox.write(ENV_FILE, envFileText(settings));
		return new Session(sandbox, { env: { GETBASED_STACK_MANAGED: '1' } });
	},
};

describe('certificates', () => {
	for (const [place, openWith] of Object.entries(PLACES)) {
		for (const [name, form] of [
			['SSL_CERT_FILE', 'file'],
			['CURL_CA_BUNDLE', 'file'],
			['SSL_CERT_DIR', 'folder'],
		]) {
			test(`${name} is honoured from ${place}`, async (t) => {
				const { sandbox } = await setUp(t, { env: NO_CA });
				await assertServesSample(openWith(sandbox, { [name]: testAuthority()[form] }));
			});
		}
	}

	const bad = {
		'that the system does not know': () => ({ env: NO_CA }),
		'from another authority': () => ({ tls: new Authority().issue() }),
		'for another host': () => ({ tls: testAuthority().issue({ names: ['relay.test'] }) }),
		'that has expired': () => ({ tls: testAuthority().issue({ days: -1 }) }),
	};
	for (const [name, options] of Object.entries(bad)) {
		test(`one ${name} is refused before the token is sent`, async (t) => {
			const { relay, session } = await serve(t, options());
			await assertContextRefused(session, /certificate/, /SSL_CERT_FILE/);
			assert.equal(relay.requests.length, 0);
		});
	}

	test('a CA file that is not there is named as the cause', async (t) => {
		const { relay, session } = await serve(t, { env: { SSL_CERT_FILE: 'missing.pem' } });
		await assertContextRefused(session, /SSL_CERT_FILE/);
		assert.equal(relay.requests.length, 0);
	});

	test('trust that is withdrawn ends a kept connection too', async (t) => {
		const { sandbox } = await setUp(t, { env: NO_CA });
		const session = PLACES['the env file'](sandbox, { SSL_CERT_FILE: testAuthority().file });
		await assertServesSample(session);
		sandbox.write(ENV_FILE, envFileText({ SSL_CERT_FILE: new Authority().file }));
		await assertContextRefused(session, /certificate/);
	});

	test('SSLKEYLOGFILE is ignored', async (t) => {
		const { sandbox, session } = await serve(t, { env: { SSLKEYLOGFILE: 'keys.log' } });
		await assertServesSample(session);
		await session.close();
		assert.equal(existsSync(sandbox.path('keys.log')), false);
	});
});

describe('the gateway address', () => {
	const forms = {
		'with a trailing slash': (url) => `${url}/`,
		'ending in /api': (url) => `${url}/api`,
		'as wss://': (url) => url.replace('https', 'wss'),
		'with spaces around it': (url) => ` ${url} `,
	};
	for (const [name, write] of Object.entries(forms)) {
		test(`works ${name}`, async (t) => {
			const { relay, sandbox } = await setUp(t);
			await assertServesSample(
				new Session(sandbox, { env: { GETBASED_GATEWAY: write(relay.url) } }),
			);
		});
	}

	for (const start of ['http://127.0.0.1', 'http://localhost', 'ws://127.0.0.1']) {
		test(`may be plain HTTP at ${start}`, async (t) => {
			const { relay, sandbox } = await setUp(t, { tls: false });
			const env = { GETBASED_GATEWAY: `${start}:${relay.port}` };
			await assertServesSample(new Session(sandbox, { env }));
		});
	}

	// Were one of these let through, it would reach the test's own proxy or relay and no further.
	const refused = {
		'plain HTTP to a public name': () => 'http://relay.test',
		'a public name that begins like loopback': () => 'http://127.0.0.1.relay.test',
		'a public name that begins like a local one': () => 'http://box.local.relay.test',
		'a user and a password': ({ port }) => `http://user:hunter2@127.0.0.1:${port}`,
		'another protocol': ({ port }) => `ftp://127.0.0.1:${port}`,
		'a file': (_, sandbox) => `file://${sandbox.home}`,
	};
	for (const [name, address] of Object.entries(refused)) {
		test(`may not be ${name}`, async (t) => {
			const { relay, sandbox } = await setUp(t, { tls: false });
			const proxy = await startProxy(t);
			const env = {
				GETBASED_GATEWAY: address(relay, sandbox),
				http_proxy: proxy.url,
				all_proxy: proxy.url,
			};
			const text = await assertContextRefused(
				new Session(sandbox, { env }),
				/GETBASED_GATEWAY/,
			);
			assert.doesNotMatch(text, /hunter2/);
			assert.deepEqual([proxy.asked, relay.connections], [[], 0]);
		});
	}

	test('with no scheme never sends the token in the clear', async (t) => {
		const { relay, sandbox } = await setUp(t, { tls: false });
		const env = { GETBASED_GATEWAY: `127.0.0.1:${relay.port}` };
		await assertContextRefused(new Session(sandbox, { env }));
		assert.equal(relay.requests.length, 0);
	});

	test('where nothing listens is reported as unreachable', async (t) => {
		const { relay, session } = await serve(t);
		await relay.close();
		await assertContextRefused(session, /connect|reach/i);
	});
});

describe('proxies', () => {
	// The server takes this name for any other host's, yet libcurl resolves it to loopback.
	const HOST = 'relay.localhost';

	async function behindProxy(t) {
		const tls = testAuthority().issue({ names: [HOST] });
		const { relay, sandbox } = await setUp(t, { tls });
		sandbox.env.GETBASED_GATEWAY = `https://${HOST}:${relay.port}`;
		return { relay, sandbox, proxy: await startProxy(t, relay) };
	}

	for (const [place, openWith] of Object.entries(PLACES)) {
		for (const name of ['https_proxy', 'HTTPS_PROXY', 'all_proxy', 'ALL_PROXY']) {
			test(`${name} is honoured from ${place}, and sees no token`, async (t) => {
				const { relay, sandbox, proxy } = await behindProxy(t);
				await assertServesSample(openWith(sandbox, { [name]: proxy.url }));
				assert.deepEqual(
					proxy.asked.map(({ target }) => target),
					[`${HOST}:${relay.port}`],
				);
				assertNoSecret(JSON.stringify(proxy.asked), relay);
			});
		}

		for (const name of ['no_proxy', 'NO_PROXY']) {
			test(`${name} is honoured from ${place}`, async (t) => {
				const { sandbox, proxy } = await behindProxy(t);
				await assertServesSample(
					openWith(sandbox, { https_proxy: proxy.url, [name]: `a.test,${HOST}` }),
				);
				assert.deepEqual(proxy.asked, []);
			});
		}
	}

	test('a proxy that refuses is named as the cause, without its password', async (t) => {
		const { sandbox } = await behindProxy(t);
		const { url } = await startProxy(t);
		const env = { https_proxy: url.replace('//', '//user:hunter2@') };
		assert.doesNotMatch(
			await assertContextRefused(new Session(sandbox, { env }), /proxy/i),
			/hunter2/,
		);
	});

	for (const start of [
		'https://127.0.0.1',
		'https://localhost',
		'http://127.0.0.1',
		'http://LOCALHOST',
	]) {
		test(`none is used for ${start}`, async (t) => {
			const { relay, sandbox } = await setUp(
				t,
				start.startsWith('https') ? {} : { tls: false },
			);
			const { url, asked } = await startProxy(t);
			const proxies = { http_proxy: url, https_proxy: url, ALL_PROXY: url };
			const env = { ...proxies, GETBASED_GATEWAY: `${start}:${relay.port}` };
			await assertServesSample(new Session(sandbox, { env }));
			assert.deepEqual(asked, []);
		});
	}
});

describe('the connection', () => {
	test('is kept alive from call to call', async (t) => {
		const { relay, session } = await serve(t);
		for (let call = 0; call < 20; call++) await assertServesSample(session);
		assert.deepEqual([relay.requests.length, relay.connections], [20, 1]);
	});

	test('is opened again when the relay has closed it', async (t) => {
		const { relay, session } = await serve(t);
		await assertServesSample(session);
		relay.dropConnections();
		await assertServesSample(session);
		assert.equal(relay.connections, 2);
	});
});

describe('a read is tried once more', () => {
	function dropInsideBody(response) {
		response.writeHead(200, { 'Content-Length': 1000 });
		response.write('{"context":"', () => response.socket.destroy());
	}

	const failures = {
		'a dropped connection': [DROP, /connection/],
		'a reply cut short': [() => dropInsideBody, /connection/],
		'502': [{ status: 502 }, /502/],
		'503': [{ status: 503, body: '<html>Down</html>' }, /503/],
		'504': [{ status: 504 }, /504/],
	};
	for (const [name, [reply, cause]] of Object.entries(failures)) {
		test(`after ${name}, and only once`, async (t) => {
			const { relay, session } = await serve(t);
			relay.override(reply, { times: 2 });
			await assertContextRefused(session, cause);
			assert.equal(relay.requests.length, 2);

			relay.override(reply, { times: 1 });
			await assertServesSample(session);
			assert.equal(relay.requests.length, 4);
		});
	}

	test('but not after any other status', async (t) => {
		const { relay, session } = await serve(t);
		for (const [index, status] of [400, 401, 403, 404, 500].entries()) {
			relay.override({ status }, { times: 1 });
			await assertContextRefused(session);
			assert.equal(relay.requests.length, index + 1);
		}
	});
});

describe('no answer in 15 s is given up on', { concurrency: true }, () => {
	function trickle(response) {
		const timer = setInterval(() => response.write(' '), 500);
		response.on('close', () => clearInterval(timer));
	}

	for (const [name, reply] of Object.entries({
		silence: HANG,
		'an endless trickle': () => trickle,
	})) {
		test(name, async (t) => {
			const { relay, session } = await serve(t);
			relay.override(reply);
			await assertContextRefused(session, /\b15 s/);
			assert.equal(relay.requests.length, 1);
		});
	}
});
