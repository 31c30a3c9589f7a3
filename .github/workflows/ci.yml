name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The released notebooks come from the history.
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - run: make lint
      # Tests never download, so the real data are fetched first.
      - run: .venv/bin/knockkit data
      - run: make test ARGS=--no-skips
      - run: make test-install
      # The runner comes with a browser.
      - run: make test-browser ARGS=--no-skips

  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make build/oldest/.installed
      - run: build/oldest/bin/knockkit data
      - run: make test-oldest ARGS=--no-skips

  # Without make, as the README tells Windows users to. The tests of signals need Linux.
  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: pip install -c constraints.txt -e ".[test]"
      - run: knockkit data
      - run: knockkit select data/example.csv --response y --out found.csv --report found.html
      - run: knockkit notebooks course --student
      - run: knockkit run start_here
      - run: pytest -n auto -m "not notebook and not slow" --ignore tests/commands --ignore tests/parallel
