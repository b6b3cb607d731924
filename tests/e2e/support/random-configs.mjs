// Valid config files in every manner that people and programs write them. None has our entry.
const WORDS = ['a', 'é', '😀', ' ', '# no', '// no', '/* no', '{', '}', '[x]', ',', ': ', '"', "'", '\\'];
const KEYS = ['model', 'theme', 'other', 'größe', 'a.b', 'getbased-old', 'two words', 'env'];

const randomString = (random) => JSON.stringify(random.text(WORDS, random.integer(0, 4)));

// Nested Maps, in which the first few keys of `parent` exist. Strings are values as JSON has them.
function randomData(random, parent = [], depth = 0) {
	const members = KEYS.filter(() => random.chance(0.25)).map((key) => [
		key,
		depth < 2 && random.chance(0.4)
			? randomData(random, [], depth + 1)
			: random.pick([randomString(random), '9007199254740993', '1.50', 'true', '[]', '[1, "]"]']),
	]);
	if (parent.length > 0 && random.chance(0.75)) {
		const member = [parent[0], randomData(random, parent.slice(1), depth + 1)];
		members.splice(random.integer(0, members.length), 0, member);
	}
	return new Map(members);
}

function json(random, data, format) {
	const step = random.pick(['  ', '    ', '\t']);
	const maybe = (allowed, text) => (allowed && random.chance(0.3) ? text : '');
	const comments = format !== 'json';
	const key = (name) => (format === 'json5' && /^\w+$/.test(name) ? name : JSON.stringify(name));
	const write = (value, indent) => {
		if (!(value instanceof Map)) return value;
		const spread = random.chance(0.75);
		const members = [...value].map(([name, member], index) => {
			const last = index === value.size - 1;
			return [
				spread ? `${maybe(comments, `\n${indent}${step}// above "x": {`)}\n${indent}${step}` : '',
				`${key(name)}${random.pick([': ', ':', ' : '])}${write(member, indent + step)}`,
				maybe(comments, ' /* , } */'),
				last ? maybe(format === 'jsonc' || format === 'json5', ',') : ',',
				spread ? maybe(comments, ' // beside,') : '',
			].join('');
		});
		return `{${members.join('')}${spread ? `\n${indent}` : maybe(true, ' ')}}`;
	};
	return maybe(comments, '// top\n') + write(data, '') + maybe(comments, ' // end');
}

const remark = (random) => random.pick(['', '', '', ' # beside: [x]', '\n# below', '\n']);
const quoted = (random, name) => (/^\w+$/.test(name) && random.chance(0.8) ? name : `"${name}"`);

function inline(random, value, equals) {
	if (!(value instanceof Map)) return value;
	const members = [...value].map(([k, v]) => quoted(random, k) + equals + inline(random, v, equals));
	return `{${members.join(', ')}}`;
}

function toml(random, table, path = []) {
	const lines = [];
	const tables = [];
	for (const [name, value] of table) {
		const key = quoted(random, name);
		const manner = value instanceof Map ? random.pick(['header', 'header', 'dots', 'braces']) : '';
		if (manner === 'header') {
			const header = `[${[...path, key].join(random.pick(['.', ' . ']))}]${remark(random)}`;
			tables.push(header, toml(random, value, [...path, key]));
		} else if (manner === 'dots' && value.size > 0) {
			for (const [k, v] of value) lines.push(`${key}.${quoted(random, k)} = ${inline(random, v, ' = ')}`);
		} else {
			const text = !manner && random.chance(0.2) ? '"""\n[mcp_servers.getbased]\n"""' : null;
			lines.push(`${key} = ${text ?? inline(random, value, ' = ')}${remark(random)}`);
		}
	}
	return [...lines, ...tables].join('\n');
}

function yaml(random, map, step, indent = '') {
	const members = [...map].map(([name, value]) => {
		const start = `${indent}${quoted(random, name)}:`;
		if (value instanceof Map && random.chance(0.8)) {
			const body = value.size > 0 ? `\n${yaml(random, value, step, indent + step)}` : '';
			return start + remark(random) + body;
		}
		const blocks = [`\n${indent}- 1\n${indent}- b`, ` |\n${indent}${step}mcp_servers:`, ' plain é'];
		if (!(value instanceof Map) && random.chance(0.4)) return start + random.pick(blocks);
		return `${start} ${inline(random, value, ': ')}${remark(random)}`;
	});
	return members.join('\n');
}

export function randomConfig(random, { format, parent }) {
	const data = randomData(random, parent);
	const writers = {
		toml: () => toml(random, data),
		yaml: () => random.pick(['', '---\n', '# top\n']) + yaml(random, data, random.pick(['  ', '    '])),
	};
	const text = (writers[format]?.() ?? json(random, data, format)) + random.pick(['\n', '\n', '', '\n\n']);
	return (random.chance(0.15) ? '\uFEFF' : '') + text.replaceAll('\n', random.pick(['\n', '\n', '\r\n']));
}
