# Tells early when a library's new release breaks the course. Students get constraints.txt.
name: Newest libraries

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13" # the newest on which no test skips
      - name: Install without the pins
        run: |
          python -m venv .venv
          .venv/bin/python -m pip install --only-binary=:all: --editable ".[test]"
          .venv/bin/python -m pip freeze --exclude-editable
      - run: .venv/bin/python -m pytest --numprocesses=auto --dist=loadfile --no-loadscope-reorder
