// The services file, and what it and the two limits let a client see.
import assert from 'node:assert/strict';
import { chmodSync, chownSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { describe, test } from 'node:test';

import { newUser } from '../support/configs.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { MCP } from '../support/paths.mjs';
import { ENV_FILE } from '../support/sandbox.mjs';
import { SECRET, SERVICES_FILE, assertClean, setUpService } from '../support/services.mjs';
import { Session } from '../support/session.mjs';

const ISSUES = { service: 'tracker', path: '/issues' };
const DRAFT = { service: 'tracker', method: 'POST', path: '/issues/drafts' };
const ENTRY = { entry_id: 'a1' };

async function serviceTools(sandbox, env) {
	const { tools } = await new Session(sandbox, { env }).result('tools/list');
	return tools.map(({ name }) => name).filter((name) => name.startsWith('service_'));
}

test('with no file there is no new tool, and nothing is hidden', async (t) => {
	const { sandbox } = await setUpService(t);
	rmSync(sandbox.path(SERVICES_FILE));
	assert.deepEqual(await serviceTools(sandbox), []);
	const text = await new Session(sandbox).text('vault1984_get', ENTRY);
	assert.ok(text.includes(`Password: pä$$ "wörd"\nAPI / Key: ${SECRET}\n`));
	assert.doesNotMatch((await sandbox.run(['doctor'])).stdout, /service/);
});

test('a tool is listed when it has work to do', async (t) => {
	const { sandbox, service, define } = await setUpService(t);
	const readOnly = { GETBASED_READ_ONLY: '1' };
	assert.deepEqual(await serviceTools(sandbox), ['service_get', 'service_send']);
	assert.deepEqual(await serviceTools(sandbox, readOnly), ['service_get']);
	assertRefused(await new Session(sandbox, { env: readOnly }).call('service_send', DRAFT), /READ_ONLY/);
	assert.equal(service.connections, 0);
	define({ allow: 'GET /' });
	assert.deepEqual(await serviceTools(sandbox), ['service_get']);
	for (const [text, tools] of [['# Not yet.\n', []], ['A mistake', ['service_get']]]) {
		sandbox.write(SERVICES_FILE, text);
		assert.deepEqual(await serviceTools(sandbox), tools);
	}
});

test('files as people save them work like clean ones', async (t) => {
	const { sandbox, service, define } = await setUpService(t);
	const session = new Session(sandbox);
	const clean = `# Mine\n${sandbox.read(define({ about: 'Café = #1', header: 'X-A: b c', rate: '99/minute' }))}`;
	const utf16 = Buffer.from(`\ufeff${clean.replaceAll('\n', '\r\n')}`, 'utf16le');
	for (const text of [
		clean.trimEnd(),
		`\ufeff${clean}`,
		clean.replaceAll('\n', '\r'),
		utf16,
		Buffer.from(utf16).swap16(),
		clean.replaceAll('\n', ' \u00a0\n\n\t').replace(/^(\t\w+) = /gm, '$1\t=').replace(',', ' , '),
	]) {
		sandbox.write(SERVICES_FILE, text, 0o644);
		assert.match(await session.text('service_get'), /tracker: Café = #1\n {2}allows GET \/issues; POST,PATCH /);
		await session.text('service_get', ISSUES);
		const { url, headers } = service.requests.pop();
		assert.deepEqual([url, headers.authorization, headers['x-a']], ['/api/issues', `Bearer ${SECRET}`, 'b c']);
	}
});

describe('a file with a mistake fails closed', () => {
	async function assertClosed({ service, vault }, session, pattern) {
		for (const call of [['service_get'], ['service_get', ISSUES], ['service_send', DRAFT], ['vault1984_get', ENTRY]]) {
			assert.doesNotMatch(assertRefused(await session.call(...call), pattern), /pasted/i);
		}
		assert.equal(service.connections + vault.connections, 0);
	}

	test("and gives the line's number, not its text", async (t) => {
		const world = await setUpService(t);
		const { sandbox, service } = world;
		const session = new Session(sandbox);
		const good = sandbox.read(SERVICES_FILE);
		const host = new URL(service.url).host;
		const mistakes = {
			url: [`http://${host}`, `https://pasted@${host}`, `${service.url}/?pasted`, `${service.url}#pasted`,
				`${service.url}/a/..`, `"${service.url}"`, 'https://', ''],
			secret: ['pasted-secret', 'setting GETBASED_TOKEN', 'setting GETBASED_SECRET_', 'vault1984 a1',
				'vault1984 .. pasted', 'env GETBASED_SECRET_PASTED'],
			inject: ['bearer pasted', 'header', 'header Host', 'header A:pasted', 'basic', 'basic a:pasted', 'query a&b'],
			allow: ['/pasted', 'GET', 'GET pasted', 'get /', 'HEAD /', 'GET, /', 'GET/a', 'GET /a/../b', 'GET / # pasted'],
			header: ['pasted', 'host: pasted', 'Accept-Encoding: gzip', 'Content-Length: 1', 'A B: pasted', 'A: \x01'],
			rate: ['0/minute', '1/day', '1', '1.5/hour'],
			pin: ['/pasted.pem', 'sha256//pasted'],
			env: ['PASTED', 'A A', 'A B C', '1A B'],
			pasted: ['1'],
		};
		const lines = Object.entries(mistakes).flatMap(([key, values]) => values.map((value) => `${key} = ${value}`));
		for (const [rest, number] of [
			...[...lines, 'pasted', '[Pasted]', '[pasted', `[${'a'.repeat(33)}]`].map((line) =>
				[line.startsWith('[') ? `\n${line}` : `[b]\n${line}`, 9]),
			['[tracker]', 8],
			['inject = bearer', 8],
			['header = authorization: pasted', 8],
			['\n[b]\nabout = pasted', 9],
		]) {
			sandbox.write(SERVICES_FILE, `${good}${rest}\n`);
			await t.test(JSON.stringify(rest), () =>
				assertClosed(world, session, new RegExp(`Line ${number} of \\S+/services `)));
		}
		sandbox.write(SERVICES_FILE, `about = pasted\n${good}`);
		await assertClosed(world, session, /Line 1 .* before the first service/);
		sandbox.write(SERVICES_FILE, good.replace('vault1984 ', 'vault1984\u00a0'));
		await assertClosed(world, session, /Line 3 .* no-break space/);
		sandbox.write(SERVICES_FILE, Buffer.from(`${good}about = Café`, 'latin1'));
		await assertClosed(world, session, /Line 8 .* UTF-8/);
	});

	test('as does one that others can write, is too large, or is a dead link', async (t) => {
		const world = await setUpService(t);
		const session = new Session(world.sandbox);
		const path = world.sandbox.path(SERVICES_FILE);
		for (const mode of [0o620, 0o602]) {
			chmodSync(path, mode);
			await assertClosed(world, session, /Another user owns or can change/);
		}
		world.sandbox.write(SERVICES_FILE, '#\n'.repeat(40_000));
		await assertClosed(world, session, /services/);
		rmSync(path);
		symlinkSync('gone', path);
		await assertClosed(world, session, /services/);
	});

	test('as does a config folder that cannot be searched', async (t) => {
		const world = await setUpService(t, { env: { GETBASED_NO_ENV_FILE: '1' } });
		const folder = world.sandbox.path('.config/getbased');
		// Root searches any folder, unless it gives up that power.
		const asUser = { command: 'setpriv', args: ['--bounding-set=-dac_override,-dac_read_search', MCP] };
		const session = new Session(world.sandbox, process.getuid() === 0 ? asUser : {});
		chmodSync(folder, 0o600);
		await assertClosed(world, session, /services cannot be read \(Permission denied/)
			.finally(() => chmodSync(folder, 0o700));
	});

	test('as does a comment that would be sent with the secret, or a key with no value', async (t) => {
		const world = await setUpService(t);
		const session = new Session(world.sandbox);
		for (const inject of ['header X-Key  # mine', 'basic me\t# mine']) {
			world.define({ inject });
			await assertClosed(world, session, /Line 4 .* no comment after it/);
		}
		world.define({ inject: '' });
		await assertClosed(world, session, /Line 4 .* gives "inject" no value/);
	});

	test('as does a rule with a pattern, which would match nothing', async (t) => {
		const world = await setUpService(t);
		const session = new Session(world.sandbox);
		for (const allow of ['GET /issues/*', 'GET /issues/{id}/comments', 'GET *']) {
			world.define({ allow });
			await assertClosed(world, session, /Line 5 .* not patterns here/);
		}
		assert.match((await world.sandbox.run(['doctor'])).stdout, /not patterns here/);
	});

	test("as does another user's", { skip: process.getuid() !== 0 && 'only root can give a file away' }, async (t) => {
		const world = await setUpService(t);
		chownSync(world.sandbox.path(SERVICES_FILE), 12345, 12345);
		await assertClosed(world, new Session(world.sandbox), /Another user owns/);
	});
});

test('a file of the first version opens whole', async (t) => {
	const { sandbox, service } = await setUpService(t, { env: { GETBASED_SECRET_OTHER: 'other-secret' } });
	const stored = readFileSync(new URL('../fixtures/services-v1/services', import.meta.url), 'utf8');
	const session = new Session(sandbox);
	sandbox.write(SERVICES_FILE, stored.replaceAll('https://service.invalid', service.url));

	assert.match(await session.text('service_get', {}),
		/tracker: My issue tracker\n {2}allows GET \/issues; POST,PATCH \/issues\/drafts\n/);
	for (const name of ['tracker', 'by-header', 'by_basic', 'by-query']) {
		await session.text('service_get', { ...ISSUES, service: name });
	}
	assertRefused(await session.call('service_get', { ...ISSUES, service: 'pinned' }), /not the pinned one/);
	assert.deepEqual(service.requests.map(({ url, headers }) => [url, headers.authorization ?? headers['x-auth']]), [
		['/api/issues', `Bearer ${SECRET}`],
		['/issues', 'Token other-secret'],
		['/issues', `Basic ${btoa('me:other-secret')}`],
		['/issues?key=other-secret', undefined],
	]);
	assert.equal(service.requests[0].headers.accept, 'application/json');
});

test('doctor checks the file, and calls no service', async (t) => {
	const { sandbox, service, vault, define } = await setUpService(t);
	const env = { GETBASED_ALLOW_SERVICES: 'trakcer', GETBASED_SECRET_B: SECRET };
	define({}, { b: { secret: 'setting GETBASED_SECRET_B' }, c: { secret: 'setting GETBASED_SECRET_C' } });
	const good = await sandbox.run(['doctor'], { env });
	assert.equal(good.status, 0, good.stdout);
	assert.match(good.stdout, /^ok +services +~\/.config\/getbased\/services has 3 services$/m);
	assert.match(good.stdout, /^warn +services +GETBASED_SECRET_C is not set/m);
	assert.match(good.stdout, /^warn +services +trakcer in GETBASED_ALLOW_SERVICES matches no/m);
	assertClean(good.stdout + good.stderr);

	define({ inject: 'cookie' });
	const bad = await sandbox.run(['doctor']);
	assert.equal(bad.status, 1);
	assert.match(bad.stdout, /^FAIL +services +Line 4 of ~\/.config\/getbased\/services /m);
	assert.equal(service.connections, 0);
	assert.ok(vault.requests.every(({ path }) => path === '/api/search'));
});

describe('vault1984_get', () => {
	test('withholds a field that any service uses, from every client', async (t) => {
		const { sandbox, field, define } = await setUpService(t);
		for (const [secret, env] of [
			['vault1984 a1 API / Key', {}],
			['vault1984 A1 key', { GETBASED_ALLOW_SERVICES: 'none' }],
			['vault1984 a1 Key', { GETBASED_NO_ENV_FILE: '1', GETBASED_DENY_TOOLS: 'service_*' }],
		]) {
			define({ secret });
			const session = new Session(sandbox, { env });
			assert.match(await session.text('vault1984_get', ENTRY),
				/\nUsername: admin\nPassword: pä\$\$ "wörd"\nAPI \/ Key is withheld: a service uses it/);
			for (const name of ['Key', 'KEY', 'api / key']) {
				assertClean(assertRefused(await session.call('vault1984_get', { ...ENTRY, field: name }), /withheld/));
			}
		}
		Object.assign(field, { tier: 1, value: SECRET });
		assertClean(await new Session(sandbox).text('vault1984_get', ENTRY));
	});

	test('is not led round that by another spelling of the id', async (t) => {
		const { sandbox, vault, define } = await setUpService(t);
		const session = new Session(sandbox);
		const [entry] = vault.entries;
		const get = (id, json) => {
			vault.override({ json }, { times: 1 });
			return session.call('vault1984_get', { entry_id: id });
		};
		assert.match((await get('A1', entry)).content[0].text, /Key is withheld/);
		assertRefused(await get('0a1', entry), /not the entry/);
		assertRefused(await get('0a1', entry.data), /does not say which entry/);
		assert.ok((await get('b2', { ...entry, entry_id: 'b2' })).content[0].text.includes(SECRET));
		define({ secret: 'setting GETBASED_SECRET_A' });
		assert.ok((await get('a1', entry.data)).content[0].text.includes(SECRET));
	});

	test('hides all of tier 2 on request, without decrypting it; services still work', async (t) => {
		const { sandbox, vault } = await setUpService(t, { env: { VAULT1984_HIDE_SECRETS: '0' } });
		const session = new Session(sandbox);
		vault.entries[0].data.fields.push({ label: 'Broken', value: 'AAAA', tier: 2 });
		assertRefused(await session.call('vault1984_get', ENTRY), /did not open/);
		sandbox.write(ENV_FILE, 'VAULT1984_HIDE_SECRETS=1\n');
		assert.match(await session.text('vault1984_get', ENTRY),
			/Username: admin\nPassword is withheld: .*HIDE_SECRETS[^]*\nBroken is withheld/);
		await session.text('service_get', ISSUES);
		sandbox.write(ENV_FILE, 'VAULT1984_HIDE_SECRETS=please\n');
		assertRefused(await session.call('vault1984_get', ENTRY), /must be 1 or 0/);
	});
});

test('a client sees only the services that both its entry and the env file allow', async (t) => {
	const { sandbox, service, vault, define } = await setUpService(t, { env: { GETBASED_ALLOW_SERVICES: 'news*' } });
	const session = new Session(sandbox);
	define({}, { news: { allow: 'GET /' }, 'news-admin': {} });
	sandbox.write(ENV_FILE, 'GETBASED_ALLOW_SERVICES=news,tracker\n');
	assert.deepEqual((await session.text('service_get')).match(/^\S+$/gm), ['news']);
	assert.deepEqual(await serviceTools(sandbox), ['service_get']);
	assertRefused(await session.call('service_get', ISSUES), /It has: news\./);
	assert.equal(service.connections + vault.connections, 0);
	await session.text('service_get', { ...ISSUES, service: 'news' });
});

test('connect sets both limits, keeps them, and lifts them only when told to', async (t) => {
	const { succeed, run, entry } = await newUser(t, { stored: true });
	const flags = ['--hide-secrets', '--allow-services', 'tracker,news*'];
	const limits = ({ env }) => [env.VAULT1984_HIDE_SECRETS, env.GETBASED_ALLOW_SERVICES];
	const printed = (await run(['mcp-config', 'cursor', ...flags])).stdout;
	assert.deepEqual(limits(JSON.parse(printed).mcpServers.getbased), ['1', 'tracker,news*']);
	for (const [more, expected] of [
		[flags, ['1', 'tracker,news*']],
		[['--read-only'], ['1', 'tracker,news*']],
		[['--no-hide-secrets'], [undefined, 'tracker,news*']],
		[['--allow-services', ''], [undefined, undefined]],
	]) {
		await succeed(['connect', 'cursor', ...more]);
		assert.deepEqual(limits(entry('cursor')), expected);
	}
	assert.equal((await run(['connect', 'cursor', '--hide-secrets', '--no-hide-secrets'])).status, 2);
});
