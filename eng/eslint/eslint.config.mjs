import js from '@eslint/js';
import globals from 'globals';

// The report's scripts are joined into one, so each names in a comment what it takes from the others.
const assets = 'src/Reports/Assets';
const unlinted = ['charts', 'data', 'drawing', 'heatmap', 'layout', 'main', 'map', 'matrix', 'protocol', 'training'];

export default [
  { ignores: unlinted.map(name => `${assets}/${name}.js`) },
  js.configs.recommended,
  {
    files: [`${assets}/*.js`],
    languageOptions: { sourceType: 'script', globals: globals.browser },
    rules: { 'eqeqeq': 'error', 'no-var': 'error', 'prefer-const': 'error', 'no-shadow': 'error', 'no-eval': 'error' },
  },
];
