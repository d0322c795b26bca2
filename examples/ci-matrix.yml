# Copy to .github/workflows/test.yml. It runs the tests on three systems, then fails if a test ran on none of them.
name: Test
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npx vitest run --reporter=default --reporter=everyfs/vitest-reporter
        env:
          EVERYFS_JOB: ${{ matrix.os }}
          # A job that lacks one of these fails, where it would otherwise skip.
          EVERYFS_REQUIRE: symlinks,hardlinks
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: everyfs-${{ matrix.os }}
          path: everyfs-report.json
          if-no-files-found: error

  report:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    outputs:
      ran-in-no-job: ${{ steps.report.outputs.ran-in-no-job }}
      ran-only-on-fakes: ${{ steps.report.outputs.ran-only-on-fakes }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: everyfs-*
          path: everyfs-reports
      # Add --allow-fakes if some tests are meant to run on fakes alone.
      - id: report
        run: npx everyfs report everyfs-reports --strict
