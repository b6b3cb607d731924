// Failures whose plain cause would send the user the wrong way.
import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { test } from 'node:test';

import { Authority, testAuthority } from '../support/authority.mjs';
import { assertContextRefused, assertServesSample, serve, setUp } from '../support/fixture.mjs';
import { startProxy } from '../support/proxy.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { keyText, newKey, newToken } from '../support/seal.mjs';
import { Session } from '../support/session.mjs';

for (const [status, cause] of [
	[401, /login page/],
	[403, /login page/],
	[511, /login page/],
	[407, /HTTPS_PROXY/],
]) {
	test(`a web page with status ${status} is not blamed on the token or the relay`, async (t) => {
		const { session, relay } = await serve(t);
		relay.override(() => ({ status, body: '\n<html>Please sign in</html>' }));
		assert.doesNotMatch(await assertContextRefused(session, cause), /GETBASED_TOKEN|Please/);
	});
}

test('a proxy that refuses the tunnel is named', async (t) => {
	const { sandbox, relay } = await setUp(t);
	const env = {
		GETBASED_GATEWAY: `https://relay.localhost:${relay.port}`,
		HTTPS_PROXY: (await startProxy(t)).url,
	};
	await assertContextRefused(
		new Session(sandbox, { env }),
		/proxy did not let.*HTTP 403.*HTTPS_PROXY/,
	);
});

test('a corrected certificate file needs no restart', async (t) => {
	const { sandbox } = await setUp(t);
	const file = sandbox.write('ca.pem', readFileSync(new Authority().file));
	const session = new Session(sandbox, { env: { SSL_CERT_FILE: file } });
	await assertContextRefused(session, /certificate/);
	sandbox.write('ca.pem', readFileSync(testAuthority().file));
	await assertServesSample(session);
});

for (const [env, cause] of [
	[{ GETBASED_AGENT_CONTEXT_KEY: undefined }, /key is missing.*GETBASED_STACK_MANAGED=1/],
	[
		{ GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) },
		/Wrong key.*env file has another GETBASED_AGENT/,
	],
	[{ GETBASED_TOKEN: newToken() }, /revoked.*env file has another GETBASED_TOKEN/],
]) {
	test(`an entry that hides the env file's good value is named: ${cause.source}`, async (t) => {
		const { sandbox, relay } = await setUp(t);
		sandbox.write(ENV_FILE, envFileText(relay.env));
		await assertContextRefused(new Session(sandbox, { env }), cause);
	});
}

test('an env file that is opened up later is warned of, once', async (t) => {
	const { session, sandbox } = await serve(t);
	await assertServesSample(session);
	chmodSync(sandbox.write(ENV_FILE, '# nothing\n'), 0o644);
	await assertServesSample(session);
	await assertServesSample(session);
	assert.equal((await session.close()).stderr.match(/chmod 600/g).length, 1);
});

test('the error for a line that is too long carries an id that comes last', async (t) => {
	const { session } = await serve(t);
	const params = { name: 'getbased_search', arguments: { query: 'x'.repeat(5 << 20), id: 3 } };
	session.send({ method: 'tools/call', params, jsonrpc: '2.0', id: 7 });
	assert.match((await session.response(7)).error.message, /4 MiB/);
});

test('call --json escapes the characters that the text leaves out', async (t) => {
	const text = 'a\u202eb\x7fc\u009bd';
	const { sandbox } = await setUp(t, { profiles: { default: text } });
	const { stdout } = await sandbox.run(['call', 'getbased_lab_context', '--json']);
	assert.ok(JSON.parse(stdout).content[0].text.endsWith(text));
	assert.match(stdout, /^[ -~]*\n$/);
});
