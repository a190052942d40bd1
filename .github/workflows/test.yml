# RCA's firmware and the corpus are not here, so their tests show as ignored.
name: Test

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - name: Install what the window, terminal and adapter tests need
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb xdotool x11-apps x11-xkb-utils libxcursor1 libasound2-dev tmux
          echo "VIP_TEST_ADAPTERS=$(tools/adapters/install)" >> "$GITHUB_ENV"
      - run: cargo fmt --check
      - run: cargo clippy --locked --all-targets -- -D warnings
      - run: cargo check --locked --no-default-features
      - run: cargo test --locked
      - run: tools/release
      - uses: actions/upload-artifact@v4
        with:
          name: cosmac-vip-${{ runner.os }}
          path: target/dist/*.tar.gz
