# Fails when generated files are out of date, or the workspace is not healthy.
name: metarepo check

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v5
        with:
          # With history, doctor can tell a path that was removed from one that is only an example.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: lts/*
      # To check the docs against the repos too, give git a login and run `node scripts/metarepo.mjs setup` first.
      - run: node scripts/metarepo.mjs sync --check
      - run: node scripts/metarepo.mjs doctor
        if: ${{ !cancelled() }}
