// The tools that read a context whole, by section, and list profiles; and how tools are declared.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import {
	assertContextRefused,
	assertRefused,
	assertServesSample,
	serve,
} from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { UPDATED_AT } from '../support/relay.mjs';

const PARTNER = '[section:diet]\n## Diet\nType: pescatarian\n[/section:diet]\n';
const profiles = { partner: PARTNER, default: SAMPLE };
const names = { default: 'Me', partner: 'My Partner' };

const SECTIONS = [
	...SAMPLE.matchAll(/^\[section:(([^ \]]+).*)\]\n([^]*?)\n\[\/section:\2\]$/gm),
].map(([, heading, name, body]) => ({ heading, name, body }));

// Later lines may follow the shape that users of the Python server rely on.
function assertBegins(text, beginning) {
	assert.equal(text.slice(0, beginning.length), beginning);
	assert.match(text.slice(beginning.length), /^(\n|$)/);
}

describe('tools/list', () => {
	test('every tool has a title, annotations and a flat, portable schema', async (t) => {
		const { session } = await serve(t);
		for (const tool of (await session.result('tools/list')).tools) {
			const { type, properties, required = [] } = tool.inputSchema;
			assert.match(tool.name, /^[a-z][a-z0-9_]{0,31}$/);
			assert.ok(tool.title && tool.description, tool.name);
			assert.equal(typeof tool.annotations.readOnlyHint, 'boolean');
			assert.equal(type, 'object');
			assert.deepEqual(
				required.filter((name) => !(name in properties)),
				[],
			);
			assert.doesNotMatch(
				JSON.stringify(tool.inputSchema),
				/"(\$ref|anyOf|oneOf|allOf|not)":/,
			);
			for (const property of Object.values(properties)) {
				assert.match(property.type, /^(string|integer|number|boolean|object|array)$/);
				assert.ok(property.description);
				assert.ok((property.enum ?? []).every((choice) => typeof choice === 'string'));
			}
		}
	});

	test('the reading tools keep their arguments, all optional, and say they only read', async (t) => {
		const { session } = await serve(t);
		const { tools } = await session.result('tools/list');
		for (const [name, expected] of Object.entries({
			getbased_lab_context: ['profile'],
			getbased_section: ['section', 'profile'],
			getbased_list_profiles: [],
		})) {
			const { inputSchema, annotations } = tools.find((tool) => tool.name === name);
			for (const each of expected) assert.equal(inputSchema.properties[each].type, 'string');
			assert.deepEqual(inputSchema.required ?? [], []);
			assert.equal(annotations.readOnlyHint, true);
		}
	});
});

describe('getbased_lab_context', () => {
	test('gives the profile, the time and the whole context', async (t) => {
		const { session } = await serve(t);
		const text = await session.text('getbased_lab_context');
		assertBegins(text, `Profile: default\n\nUpdated: ${UPDATED_AT}\n\n${SAMPLE.trimEnd()}`);
	});

	test('passes every kind of character on unchanged', async (t) => {
		const context = 'a"b\\c\td\r\ne\x01\x1b[31m\x7f \u2028 µ 🌙 %s %n \\u0041 before\0after';
		const { session } = await serve(t, { profiles: { default: context } });
		assert.ok((await session.text('getbased_lab_context')).includes(context));
	});

	test('an empty context is no error', async (t) => {
		const { session } = await serve(t, { profiles: { default: '' } });
		assert.match(await session.text('getbased_lab_context'), /^Profile: default\n/);
	});

	test('asks the relay at every call', async (t) => {
		const { relay, session } = await serve(t);
		await assertServesSample(session);
		await relay.push('default', PARTNER);
		assert.match(await session.text('getbased_lab_context'), /pescatarian/);
		assert.equal(relay.requests.length, 2);
	});
});

describe('getbased_section', () => {
	test('with no section, lists each with its count of lines', async (t) => {
		const { session } = await serve(t);
		const text = await session.text('getbased_section');
		assertBegins(text, 'Available sections:\n');
		assert.equal(SECTIONS.length, 22);
		for (const { heading, body } of SECTIONS) {
			const count = body.split('\n').filter((line) => line.trim()).length;
			assert.ok(text.split('\n').includes(`  ${heading}  (${count} lines)`), heading);
		}
	});

	test('gives each section of the sample exactly', async (t) => {
		const { session } = await serve(t);
		for (const { heading, name, body } of SECTIONS) {
			const text = await session.text('getbased_section', { section: name });
			assertBegins(text, `[${heading}]\n\n${body}`);
		}
	});

	test('matches without case, exactly before by prefix', async (t) => {
		const { session } = await serve(t);
		for (const [section, heading] of [
			['LOVELIFE', '[loveLife]'],
			['lip', '[lipids updated:2026-08-17]'],
			['wearables', '[wearables]'],
			['wearables-', '[wearables-series-7d]'],
		]) {
			assertBegins(await session.text('getbased_section', { section }), heading);
		}
	});

	test('a miss lists what exists', async (t) => {
		const { session } = await serve(t);
		const result = await session.call('getbased_section', { section: 'xylophone' });
		assertRefused(result, /No section/, /lipids/, /healthGoals/);
	});
});

describe('arguments', () => {
	test('null means absent', async (t) => {
		const { session } = await serve(t);
		const text = await session.text('getbased_section', { section: null, profile: null });
		assert.equal(text, await session.text('getbased_section'));
		await assertServesSample(session, null);
	});

	test('a number may come as text, but must be one', async (t) => {
		const { session } = await serve(t);
		await assertServesSample(session, { page: '1' });
		for (const page of ['one', '1x', 1.5, true]) {
			assertRefused(
				await session.call('getbased_lab_context', { page }),
				/"page" must be a whole number/,
			);
		}
	});

	test('a value of the wrong type is named, with what it should be', async (t) => {
		const { relay, session } = await serve(t);
		for (const section of [['iron'], { name: 'iron' }]) {
			assertRefused(
				await session.call('getbased_section', { section }),
				/"section" must be a string/,
			);
		}
		assert.equal(relay.requests.length, 0);
	});

	test("a misspelt argument does not get another profile's data", async (t) => {
		const { session } = await serve(t, { profiles });
		const result = await session.call('getbased_lab_context', { profil: 'partner' });
		assertRefused(result, /\bprofil\b/, /\bprofile\b/);
	});
});

describe('profiles', () => {
	test('are listed by id when the relay gives no names, with no key needed', async (t) => {
		const { session } = await serve(t, {
			profiles,
			env: { GETBASED_AGENT_CONTEXT_KEY: undefined },
		});
		assert.match(await session.text('getbased_list_profiles'), /^partner\b.*\ndefault\b/);
	});

	test('are listed with their names when it does', async (t) => {
		const { session } = await serve(t, { profiles, names });
		const lines = (await session.text('getbased_list_profiles')).split('\n');
		assert.deepEqual(lines.slice(0, 2).sort(), ['default  Me', 'partner  My Partner']);
	});

	test('the argument chooses one', async (t) => {
		const { session } = await serve(t, { profiles });
		const text = await session.text('getbased_lab_context', { profile: 'partner' });
		assert.match(text, /^Profile: partner\n[^]*pescatarian/);
		await assertServesSample(session);
	});

	test('with none called default, the answer names the one that the relay chose', async (t) => {
		const { session } = await serve(t, { profiles: { p_1: PARTNER, p_2: SAMPLE } });
		assert.match(await session.text('getbased_lab_context'), /^Profile: p_1\n[^]*pescatarian/);
	});

	test('GETBASED_PROFILE is the default, and the argument still wins', async (t) => {
		const { session } = await serve(t, { profiles, env: { GETBASED_PROFILE: 'partner' } });
		assert.match(await session.text('getbased_section', { section: 'diet' }), /pescatarian/);
		await assertServesSample(session, { profile: 'default' });
	});

	test('a name works where the relay gives names', async (t) => {
		const { session } = await serve(t, {
			profiles,
			names,
			env: { GETBASED_PROFILE: 'My Partner' },
		});
		assert.match(
			await session.text('getbased_lab_context'),
			/^Profile: partner\n[^]*pescatarian/,
		);
		assert.match(await assertServesSample(session, { profile: 'me' }), /^Profile: default\n/);
	});

	test('a name that two profiles share chooses neither', async (t) => {
		const { session } = await serve(t, {
			profiles,
			names: { default: 'Twin', partner: 'Twin' },
		});
		const result = await session.call('getbased_lab_context', { profile: 'Twin' });
		assert.doesNotMatch(assertRefused(result, /default/, /partner/), /pescatarian/);
	});

	test('an unknown one is refused, with the ids that exist', async (t) => {
		const { session } = await serve(t, { profiles });
		const result = await session.call('getbased_lab_context', { profile: 'nobody' });
		assertRefused(result, /Unknown profile/, /ids: partner, default/);
	});

	test('an unknown GETBASED_PROFILE is named as the cause, and no other is served', async (t) => {
		const { session } = await serve(t, { profiles, env: { GETBASED_PROFILE: 'nobody' } });
		await assertContextRefused(session, /GETBASED_PROFILE/, /ids: partner, default/);
	});

	test('what is typed as a profile stays text in the request', async (t) => {
		const { relay, session } = await serve(t, { profiles });
		for (const profile of [
			'x&profile=default',
			'default#x',
			'../../health',
			'default\r\nX-Added: 1',
		]) {
			assertRefused(await session.call('getbased_lab_context', { profile }));
		}
		for (const { url, headers } of relay.requests) {
			assert.match(url, /^\/api\/context(\?profile=[\w.%~-]+)?$/);
			assert.equal(headers['x-added'], undefined);
		}
	});
});

test("a lab section carries the app's note on which ranges it used", async (t) => {
	const { session } = await serve(t);
	const lipids = await session.text('getbased_section', { section: '[section:lipids]' });
	assert.match(lipids, /^\[lipids updated.*\nNote: status labels below use optimal ranges/s);
	assert.doesNotMatch(await session.text('getbased_section', { section: 'diet' }), /optimal/);
});
