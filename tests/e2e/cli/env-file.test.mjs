// Where settings come from, and the env file as people really save it.
import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, test } from 'node:test';

import { assertContextRefused, assertNoSecret, assertRefused } from '../support/fixture.mjs';
import { assertServesSample, serve } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { startProxy } from '../support/proxy.mjs';
import { startRelay } from '../support/relay.mjs';
import { ENV_FILE, Sandbox, envFileText } from '../support/sandbox.mjs';
import { keyText, newKey, newToken } from '../support/seal.mjs';
import { Session } from '../support/session.mjs';

const NOT_CONNECTED = /getbased-mcp connect/;

// A relay, and a sandbox that has its settings only in the env file. Should a test lose the
// gateway's address, the proxy keeps the call from reaching the default one.
async function setUpWithFile(t, relayOptions) {
	const relay = await startRelay(t, relayOptions);
	const sandbox = new Sandbox(t, { https_proxy: (await startProxy(t)).url });
	const save = (changes, name = ENV_FILE) =>
		sandbox.write(name, envFileText({ ...relay.env, ...changes }));
	save();
	return { relay, sandbox, save };
}

describe('with no settings', () => {
	test('it starts without complaint, and each tool says how to connect', async (t) => {
		const session = new Session(new Sandbox(t, { https_proxy: (await startProxy(t)).url }));
		await session.initialize();
		assert.ok((await session.result('tools/list')).tools.length >= 3);
		assert.equal(session.program.stderr, '');
		for (const tool of ['getbased_lab_context', 'getbased_section', 'getbased_list_profiles']) {
			assertRefused(await session.call(tool), NOT_CONNECTED);
		}
	});

	test('and no HOME, it still answers', async (t) => {
		const sandbox = new Sandbox(t, { HOME: undefined, GETBASED_NO_ENV_FILE: '1' });
		sandbox.env.XDG_STATE_HOME = sandbox.path('state');
		await assertContextRefused(new Session(sandbox), NOT_CONNECTED);
	});
});

describe('the env file', () => {
	test('is loaded when the environment has no token', async (t) => {
		const { sandbox } = await setUpWithFile(t);
		await assertServesSample(new Session(sandbox));
		await assertServesSample(new Session(sandbox, { env: { GETBASED_TOKEN: '' } }));
	});

	test('is left alone when the environment has one, unless GETBASED_STACK_MANAGED=1', async (t) => {
		const { relay, sandbox } = await setUpWithFile(t);
		const env = { ...relay.env, GETBASED_AGENT_CONTEXT_KEY: undefined };
		await assertContextRefused(new Session(sandbox, { env }), /GETBASED_AGENT_CONTEXT_KEY/);
		await assertServesSample(
			new Session(sandbox, { env: { ...env, GETBASED_STACK_MANAGED: '1' } }),
		);
	});

	test('is never loaded with GETBASED_NO_ENV_FILE=1', async (t) => {
		const { sandbox } = await setUpWithFile(t);
		const env = { GETBASED_NO_ENV_FILE: '1', GETBASED_STACK_MANAGED: '1' };
		await assertContextRefused(new Session(sandbox, { env }), /GETBASED_TOKEN/);
	});

	test('lies beneath the environment', async (t) => {
		const { relay, sandbox, save } = await setUpWithFile(t, { profiles: { a: '', b: SAMPLE } });
		save({ GETBASED_TOKEN: newToken(), GETBASED_PROFILE: 'a' });
		const env = {
			GETBASED_STACK_MANAGED: '1',
			GETBASED_TOKEN: relay.token,
			GETBASED_PROFILE: 'b',
		};
		await assertServesSample(new Session(sandbox, { env }));
	});

	test('follows XDG_CONFIG_HOME', async (t) => {
		const { sandbox, save } = await setUpWithFile(t);
		save({ GETBASED_TOKEN: newToken() });
		save({}, 'my settings/getbased/env');
		const env = { XDG_CONFIG_HOME: sandbox.path('my settings') };
		await assertServesSample(new Session(sandbox, { env }));
	});

	test('may be a symbolic link', async (t) => {
		const { sandbox, save } = await setUpWithFile(t);
		rmSync(sandbox.path(ENV_FILE));
		symlinkSync(save({}, 'dotfiles/env'), sandbox.path(ENV_FILE));
		await assertServesSample(new Session(sandbox));
	});

	test('is named as the cause when it is a folder', async (t) => {
		const { sandbox } = await setUpWithFile(t);
		rmSync(sandbox.path(ENV_FILE));
		mkdirSync(sandbox.path(ENV_FILE));
		await assertContextRefused(new Session(sandbox), /getbased\/env/);
	});

	for (const [mode, warns] of [
		[0o600, false],
		[0o640, true],
		[0o604, true],
	]) {
		test(`with mode ${mode.toString(8)} works, ${warns ? 'with a' : 'with no'} warning`, async (t) => {
			const { relay, sandbox } = await setUpWithFile(t);
			sandbox.write(ENV_FILE, envFileText(relay.env), mode);
			const session = new Session(sandbox);
			await assertServesSample(session);
			await assertServesSample(session);
			const { stderr } = await session.close();
			assert.match(stderr, warns ? /^[^\n]*chmod 600[^\n]*\n$/ : /^$/);
			assertNoSecret(stderr, relay);
		});
	}
});

describe('the env file works', () => {
	const eachLine = (replacement) => (text) => text.replace(/^(\w+)=(.*)$/gm, replacement);
	const crlf = (text) => text.replaceAll('\n', '\r\n');
	const utf16 = (text) => Buffer.from(`\ufeff${crlf(text)}# Café 🌙\r\n`, 'utf16le');
	const forms = {
		'with a BOM': (text) => `\ufeff${text}`,
		'with CRLF': crlf,
		'in UTF-16, as PowerShell writes it': utf16,
		'in big-endian UTF-16': (text) => utf16(text).swap16(),
		'with no last line end': (text) => text.trimEnd(),
		'with export': eachLine('export $1=$2'),
		'with double quotes': eachLine('$1="$2"'),
		'with single quotes': eachLine("$1='$2'"),
		'with spaces': eachLine(' \t$1 = $2 \t'),
		'with comments and blank lines': eachLine('# $1=old\n\n$1=$2\n  # $1=older'),
		'with comments after the values': eachLine('$1="$2" # from the app'),
		'with a Latin-1 comment': (text) => Buffer.from(`# Caf\xe9\n${text}`, 'latin1'),
		'with the last of two values': eachLine('$1=old\n$1=$2'),
		"with other programs' lines": (text) => `LENS_MODEL=a=b\nEMPTY=\nno equals sign\n${text}`,
		'with all of it at once': (text) => utf16(eachLine(' export  $1 = "$2" ')(text)),
	};
	for (const [name, write] of Object.entries(forms)) {
		test(name, async (t) => {
			const { relay, sandbox } = await setUpWithFile(t);
			sandbox.write(ENV_FILE, write(envFileText(relay.env)));
			await assertServesSample(new Session(sandbox));
		});
	}
});

describe('a changed env file takes effect at the next call', () => {
	test('when it appears, and when it goes', async (t) => {
		const { sandbox, save } = await setUpWithFile(t);
		rmSync(sandbox.path(ENV_FILE));
		const session = new Session(sandbox);
		await assertContextRefused(session, NOT_CONNECTED);
		save();
		await assertServesSample(session);
		rmSync(sandbox.path(ENV_FILE));
		await assertContextRefused(session, NOT_CONNECTED);
	});

	test('when a key is rewritten in place, with the same size and time', async (t) => {
		const { sandbox, save } = await setUpWithFile(t);
		const path = save({ GETBASED_AGENT_CONTEXT_KEY: keyText(newKey()) });
		const session = new Session(sandbox);
		const time = Math.floor(statSync(path).mtimeMs / 1000);
		utimesSync(path, time, time);
		await assertContextRefused(session, /GETBASED_AGENT_CONTEXT_KEY/);
		utimesSync(save(), time, time);
		await assertServesSample(session);
	});

	test('when it is replaced by one for another relay', async (t) => {
		const { relay, sandbox, save } = await setUpWithFile(t);
		const other = await startRelay(t, { profiles: { default: 'From the other relay.' } });
		const session = new Session(sandbox);
		await assertServesSample(session);
		renameSync(save(other.env, 'new'), sandbox.path(ENV_FILE));
		assert.match(await session.text('getbased_lab_context'), /From the other relay\./);
		assert.deepEqual([relay.requests.length, other.requests.length], [1, 1]);
	});
});

describe('a pasted secret', () => {
	const token = newToken();

	test('is trimmed', async (t) => {
		const { session } = await serve(t, { token, env: { GETBASED_TOKEN: ` \t${token}\r\n` } });
		await assertServesSample(session);
	});

	test('is trimmed inside quotes in the env file', async (t) => {
		const { sandbox, save } = await setUpWithFile(t, { token });
		save({ GETBASED_TOKEN: `" ${token} "` });
		await assertServesSample(new Session(sandbox));
	});

	const insertions = {
		'a line break': '\r\nX-Added: ',
		'a tab': '\t',
		'an escape': '\x1b',
		'DEL': '\x7f',
	};
	for (const [what, inserted] of Object.entries(insertions)) {
		for (const name of ['GETBASED_TOKEN', 'GETBASED_AGENT_CONTEXT_KEY']) {
			test(`is refused with ${what} inside ${name}`, async (t) => {
				const { relay, sandbox } = await setUpWithFile(t);
				const secret = relay.env[name];
				const env = {
					...relay.env,
					[name]: secret.slice(0, 30) + inserted + secret.slice(30),
				};
				const text = await assertContextRefused(
					new Session(sandbox, { env }),
					new RegExp(name),
				);
				assertNoSecret(text, relay);
				if (name === 'GETBASED_TOKEN') assert.equal(relay.connections, 0);
			});
		}
	}

	test('is refused with a NUL inside, not cut short there', async (t) => {
		const { relay, sandbox, save } = await setUpWithFile(t, { token });
		save({ GETBASED_TOKEN: `${token}\0more` });
		await assertContextRefused(new Session(sandbox), /GETBASED_TOKEN|getbased\/env/);
		assert.equal(relay.connections, 0);
	});
});
