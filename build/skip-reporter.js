/** Names each skipped test with its reason. With VFD_NO_SKIPS set, as in CI, a skip fails the run. */
export default class SkipReporter {
  /** @param {ReadonlyArray<import('vitest/node').TestModule>} modules */
  onTestRunEnd(modules) {
    const results = modules
      .flatMap((module) => [...module.children.allTests()])
      .map((test) => ({ test, result: test.result() }));
    /** @param {string} state */
    const count = (state) => results.filter(({ result }) => result.state === state).length;
    for (const { test, result } of results) {
      if (result.state === 'skipped' && (result.note || process.env.VFD_NO_SKIPS)) {
        console.log(`Skipped: ${test.fullName} (${result.note ?? 'no reason given'})`);
      }
    }
    if (count('skipped') > 0 && process.env.VFD_NO_SKIPS) {
      console.log('No test may be skipped here.');
      process.exitCode = 1;
    }
    // A file whose set-up fails has no failed test, only ones that never ran.
    const failed = count('failed') || modules.filter((module) => !module.ok()).length;
    console.log(`${count('passed')} passed, ${failed} failed, ${count('skipped')} skipped`);
  }
}
