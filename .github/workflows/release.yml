# Builds every file of a release into one artifact, and publishes nothing. Not yet run on GitHub.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packages:
    strategy:
      matrix:
        # One for each of `npm_platforms` in clients/package.
        system: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel]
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
      - name: Keep the source of the glibc that is linked in, as its licence asks
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes libc6-dev glibc-source
          mkdir dist
          tar -cf "dist/glibc-source-$(uname -m).tar" -C /usr/src glibc
      - run: clients/package --for-registry dist
      - name: Keep one copy of the node client, which is the same on every system
        if: matrix.system != 'ubuntu-24.04'
        run: rm dist/ttyproof-[0-9]*.tgz
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.system }}
          path: dist

  release:
    needs: packages
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          pattern: packages-*
          merge-multiple: true
          path: ${{ runner.temp }}/release
      - run: clients/check-installed --packages "$RUNNER_TEMP/release"
      - run: .ci/release "$RUNNER_TEMP/release"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: ${{ runner.temp }}/release
