// Run from the project's root, so that these rules reach JavaScript outside tests/ too:
//   tests/node_modules/.bin/eslint --config tests/eslint.config.mjs .
import js from '@eslint/js';
import globals from 'globals';

export default [
	{ ignores: ['build*/', '**/node_modules/'] },
	js.configs.recommended,
	// The chart's scripts are joined into one page.
	{ files: ['src/**/*.js'], languageOptions: { sourceType: 'script', globals: globals.browser } },
	{ files: ['**/*.{cjs,mjs}'], languageOptions: { globals: globals.node } },
	{
		languageOptions: { ecmaVersion: 2024 },
		linterOptions: { reportUnusedDisableDirectives: 'error' },
		rules: {
			eqeqeq: 'error',
			'no-control-regex': 'off', // Tests look for control characters on purpose.
			'no-unused-vars': ['error', { ignoreRestSiblings: true }],
			'no-var': 'error',
			'prefer-const': 'error',
		},
	},
];
