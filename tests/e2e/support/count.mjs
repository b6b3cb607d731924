// A node:test reporter that prints "PASSED FAILED SKIPPED", counting single cases: a group is not
// counted beside its members, unless it failed for a reason of its own.
export default async function* count(events) {
	let [passed, failed, skipped] = [0, 0, 0];
	let previousNesting = 0;

	for await (const { type, data } of events) {
		if (type !== 'test:pass' && type !== 'test:fail') continue;
		// A group is reported straight after its last member, and a file only if it has no case.
		const isGroup = data.nesting < previousNesting || data.details.type === 'suite';
		const isFile = data.nesting === 0 && data.name.endsWith('.test.mjs');
		previousNesting = data.nesting;

		if (data.skip || data.todo) skipped++;
		else if (type === 'test:fail')
			failed += data.details.error.failureType !== 'subtestsFailed';
		else if (isFile) failed++;
		else if (!isGroup) passed++;
	}
	yield `${passed} ${failed} ${skipped}\n`;
}
