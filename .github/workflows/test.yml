# Not yet run: nothing here has been tried on GitHub, or on macOS or Windows at all.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: examples/run
      - if: runner.os == 'Linux'
        run: cargo test
      # The other crates' tests need the kernel's tier, the clock or Landlock.
      - if: runner.os == 'macOS'
        run: |
          cargo test -p ttyproof-vterm -p ttyproof-trace -p ttyproof-prompts -p ttyproof-examples
          cargo test -p ttyproof-expect --lib
          cargo test -p ttyproof-tests --test it tiers::
      - run: clients/check-installed

  windows:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: cargo clippy -p ttyproof-cli -p ttyproof --all-features -- -D warnings
      - run: cargo test -p ttyproof-vterm
      - run: cargo run -p ttyproof-cli -- run --no-skip tests/windows/cmd.proof
