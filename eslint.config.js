import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['dist*/', 'target/', 'fuzz/', 'test-results/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['npm/**', 'public/**'], languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } } },
  // These run in Node and hand functions to the page.
  { files: ['tests/**', 'scripts/**'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
