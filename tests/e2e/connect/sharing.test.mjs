// No limit is lifted in silence, and each command says what a client may see.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { filesOf, newUser } from '../support/configs.mjs';
import { assertRefused } from '../support/fixture.mjs';
import { SAMPLE } from '../support/paths.mjs';
import { ENV_FILE, envFileText } from '../support/sandbox.mjs';
import { Session } from '../support/session.mjs';

const DENY = 'GETBASED_DENY_SECTIONS';
const ALLOW = 'GETBASED_ALLOW_SECTIONS';

async function cursor(t, options) {
	const user = await newUser(t, { stored: true, ...options });
	return {
		...user,
		connect: (...args) => user.succeed(['connect', 'cursor', ...args]),
		value: (name) => user.entry('cursor').env[name],
	};
}

test('--withhold and --share change single sections and leave the rest', async (t) => {
	const { connect, value } = await cursor(t);
	await connect('--withhold', 'genetics');
	const said = await connect('--withhold', 'DIET');
	assert.equal(value(DENY), 'genetics,diet');
	assert.match(said, /^Cursor may see all sections except genetics, diet\.$/m);
	assert.doesNotMatch(said, /This shares/);

	assert.match(await connect('--share', 'genetics'), /shares these sections with Cursor again: genetics\./);
	assert.equal(value(DENY), 'diet');
	assert.match(await connect('--share', 'diet'), /may see all of your connected data: nothing is withheld/);
	assert.equal(value(DENY), undefined);

	await connect('--allow-sections', 'lipids');
	assert.match(await connect('--share', 'iron'), /may see only the sections lipids, iron\./);
});

test("everyday names are stored as the sections' own, with the relay or without", async (t) => {
	const notes = 'userNotes,contextNotes,markerNotes,markerValueNotes';
	const own = SAMPLE.replaceAll('section:iron', 'section:myMetals');
	const { sandbox, connect, value } = await cursor(t, { profiles: { default: own } });
	for (const offline of [[], ['--no-verify']]) {
		assert.doesNotMatch(await connect('--deny-sections', 'medications,dna,notes', ...offline), /matches no/);
		assert.equal(value(DENY), `supplements,genetics,${notes}`);
		await connect('--withhold', 'love life, tumor markers', '--share', 'Medications', ...offline);
		assert.equal(value(DENY), `genetics,${notes},loveLife,tumorMarkers`);
		await connect('--deny-sections', '');
	}
	await connect('--withhold', 'my metals');
	assert.equal(value(DENY), 'myMetals');

	const getbased = { env: { [DENY]: 'dna' } };
	sandbox.write('.cursor/mcp.json', JSON.stringify({ mcpServers: { getbased } }));
	await connect();
	assert.equal(value(DENY), 'genetics');
});

test('what --withhold or --share cannot do is refused, and changes nothing', async (t) => {
	const { relay, sandbox, connect, run } = await cursor(t);
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, [DENY]: 'diet' }));
	await connect('--deny-sections', 'gen*');
	const before = filesOf(sandbox);
	for (const [args, reason] of [
		[['--withhold', 'iron,gentics'], /gentics matches none of the sections/],
		[['--share', 'gentics'], /gentics matches none/],
		[['--share', 'genetics'], /pattern.*--deny-sections/],
		[['--share', 'diet'], /every client by the env file/],
		[['--share', 'iron', '--withhold', 'iron'], /both/],
		[['--withhold', ''], /--withhold takes/],
	]) {
		const { status, stderr } = await run(['connect', 'cursor', ...args]);
		assert.notEqual(status, 0);
		assert.match(stderr, reason);
		assert.deepEqual(filesOf(sandbox), before);
	}
});

test('each limit that a flag lifts is named', async (t) => {
	const { connect } = await cursor(t, { profiles: { default: SAMPLE, partner: SAMPLE } });
	for (const [first, second, lifted] of [
		['--deny-sections=genetics', '--deny-sections=diet', /sections with Cursor again: genetics\./],
		['--allow-sections=iron', '--allow-sections=lipids', /sections with Cursor too: lipids\./],
		['--allow-sections=iron', '--allow-sections=', /shares all sections with Cursor again/],
		['--allow-profiles=default', '--allow-profiles=default,partner', /profiles with Cursor too: partner\./],
		['--deny-tools=getbased_search', '--deny-tools=getbased_chart', /tools with Cursor again: getbased_search\./],
		['--allow-services=mail', '--allow-services=bank', /services with Cursor too: bank\./],
		['--read-only', '--no-read-only', /shares tools that write with Cursor again/],
		['--hide-secrets', '--no-hide-secrets', /shares passwords or keys in the vault/],
		['--calls-per-minute=5', '--calls-per-minute=50', /allows Cursor more calls a minute/],
	]) {
		await connect(first);
		assert.match(await connect(second), lifted);
	}
	assert.doesNotMatch(await connect('--calls-per-minute=9', '--deny-sections=diet,iron'), /^(Warning: )?This /m);
});

test('on a terminal a list that shares something again needs a yes', async (t) => {
	const { sandbox, connect, value } = await cursor(t);
	await connect('--deny-sections', 'genetics');
	for (const [answer, status, expected] of [['\n', 1, 'genetics'], ['y\n', 0, 'diet']]) {
		const terminal = sandbox.terminal('getbased-mcp connect cursor --deny-sections diet');
		await terminal.printed(/again: genetics\.[^]*\[y\/N\]/);
		terminal.child.stdin.write(answer);
		assert.equal((await terminal.exited()).status, status);
		assert.equal(value(DENY), expected);
	}
	assert.equal((await sandbox.terminal('getbased-mcp connect cursor --share diet').exited()).status, 0);
});

test('a list with a name that matches nothing lifts no limit', async (t) => {
	const { connect, run, value } = await cursor(t);
	await connect('--deny-sections', 'genetics', '--deny-tools', 'getbased_search');
	const said = await connect('--deny-sections', 'gentics,diet', '--deny-tools', 'getbased_serch');
	assert.match(said, /earlier limit of Cursor still holds/);
	assert.equal(value(DENY), 'genetics,gentics,diet');
	assert.equal(value('GETBASED_DENY_TOOLS'), 'getbased_search,getbased_serch');

	await connect('--share', 'gentics', '--allow-sections', 'iron,lipids');
	assert.equal(value(DENY), 'genetics,diet');
	await connect('--allow-sections', 'iron,hormones,lipds');
	assert.equal(value(ALLOW), 'iron');
	assert.equal((await run(['connect', 'cursor', '--allow-sections', 'hormones,irn'])).status, 1);
	assert.equal(value(ALLOW), 'iron');
});

test('connect, doctor and disconnect say what a client may see', async (t) => {
	const { relay, sandbox, connect, succeed } = await cursor(t, { env: { [ALLOW]: 'only-in-the-shell' } });
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, [DENY]: 'diet' }));
	assert.match(await succeed(['doctor']), /^ok +access +a client .* may see all sections except diet$/m);

	const access = 'see all sections except genetics, diet; no tools that write; at most 20 calls a minute';
	const limits = ['--withhold', 'genetics', '--read-only', '--calls-per-minute', '20'];
	assert.ok((await connect(...limits, '--dry-run')).includes(`Cursor would ${access}.`));
	assert.ok((await connect(...limits)).includes(`Cursor may ${access}.`));
	assert.ok((await connect()).includes(`Cursor may ${access}.`));
	assert.ok((await succeed(['doctor'])).includes(`cursor may ${access}\n`));
	assert.match(await succeed(['disconnect', 'cursor']), RegExp(`may see nothing[^]*give them again.* ${access}`));
});

test('a limit that the env file repeats or breaks over two lines fails each call by its line', async (t) => {
	const { relay, sandbox } = await newUser(t);
	const session = new Session(sandbox);
	for (const lines of [
		`${DENY}=genetics\n${DENY}=diet`,
		`${DENY}=genetics\n${DENY}=`,
		`${DENY}=genetics,\ndiet`,
		`${DENY}="genetics,"\r\n"diet"`,
		`${DENY}=genetics\n,diet`,
		`${DENY}=genetics\n  diet`,
		`${DENY}=genetics\ndiet`,
		`${DENY}=\ngenetics, diet`,
		`${ALLOW}=iron\n${ALLOW}=*`,
		'GETBASED_ALLOW_PROFILES=partner\nGETBASED_ALLOW_PROFILES=default',
		'GETBASED_DENY_TOOLS=getbased_section\nGETBASED_DENY_TOOLS=getbased_search',
		'GETBASED_READ_ONLY=1\nGETBASED_READ_ONLY=0',
		'GETBASED_CALLS_PER_MINUTE=1\nGETBASED_CALLS_PER_MINUTE=99',
	]) {
		sandbox.write(ENV_FILE, `${lines}\n${envFileText(relay.env)}`);
		assertRefused(await session.call('getbased_section'), /Line 2 /);
	}
	sandbox.write(ENV_FILE, `${DENY}=\n${DENY}=diet,\n${DENY}=diet,\nGETBASED_READ_ONLY=1\nGETBASED_READ_ONLY=on\n${envFileText(relay.env)}`);
	assert.doesNotMatch(await session.text('getbased_section'), /\bdiet\b/);
});

test('every word for off turns a switch off', async (t) => {
	const { sandbox } = await newUser(t, { stored: true });
	for (const word of ['0', 'false', 'No', 'OFF', 'none', 'disabled']) {
		const { stdout } = await sandbox.run(['tools'], { env: { GETBASED_READ_ONLY: word } });
		assert.match(stdout, /^getbased_propose_action$/m);
	}
});

test('an everyday name that is written by hand withholds its sections, and allows none', async (t) => {
	const { relay, sandbox, run, succeed } = await cursor(t);
	sandbox.write(ENV_FILE, envFileText({ ...relay.env, [DENY]: 'dna, love life,Medications' }));
	const listed = await new Session(sandbox).text('getbased_section');
	assert.match(listed, /\biron\b/);
	assert.doesNotMatch(listed, /genetics|loveLife|supplements/);
	assert.doesNotMatch(await succeed(['doctor']), /matches no section/);
	assert.match((await run(['connect', 'cursor', '--share', 'genetics'])).stderr, /by the env file/);

	sandbox.write(ENV_FILE, envFileText({ ...relay.env, [ALLOW]: 'dna,iron' }));
	assert.doesNotMatch(await new Session(sandbox).text('getbased_section'), /genetics/);
});

test('what a client may see is said truly of two lists, and of one that is set twice', async (t) => {
	const { relay, sandbox, connect } = await cursor(t);
	assert.match(await connect('--allow-sections', 'iron,diet', '--withhold', 'diet'),
		/only the sections iron, diet; of those, all sections except diet\./);
	sandbox.write(ENV_FILE, `${DENY}=iron\n${DENY}=sun\n${envFileText(relay.env)}`);
	assert.match(await connect('--no-verify'), /no sections while the env file sets \w+ twice/);
});
