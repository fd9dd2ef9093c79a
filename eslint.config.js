import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const tests = ['**/*.test.ts', 'test/**'];

const banned = {
  node: { regex: '^node:|^serialport$', message: 'Only electron/ may use Node.' },
  electron: { regex: '^electron$', message: "Only electron/desktop/ imports 'electron'." },
  hostCode: { regex: '\\./electron/', message: 'Imports point one way: renderer → shared ← electron.' },
  uiCode: { regex: '\\./renderer/', message: 'Imports point one way: renderer → shared ← electron.' },
  virtualBench: {
    regex: '/virtual-bench/',
    message: 'The virtual bench is hardware to this code: it is reached as a Wire only.',
  },
};

const forbid = (files, ...patterns) => ({
  files,
  ignores: tests,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  globalIgnores(['dist', 'test-results']),
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{shared,electron}/**/*.ts'],
    ignores: tests,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['renderer/**/*.{ts,svelte}'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: ts.parser } },
  },
  forbid(['shared/**'], banned.node, banned.electron, banned.hostCode, banned.uiCode),
  forbid(['renderer/**/*.{ts,svelte}'], banned.node, banned.electron, banned.hostCode),
  forbid(['electron/**'], banned.electron, banned.uiCode),
  forbid(['electron/desktop/**'], banned.uiCode),
  forbid(
    ['electron/{bench,bridge,camera,validation}/**'],
    banned.electron,
    banned.uiCode,
    banned.virtualBench,
  ),
);
