name: CI

on:
  push: {branches: [main]}
  pull_request:

permissions: {contents: read}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      MCBENCH_DATA: ${{ github.workspace }}/datasets
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip}
      - uses: mamba-org/setup-micromamba@v2
      - run: python scripts/fetch_test_data.py
      - run: .ci/run
