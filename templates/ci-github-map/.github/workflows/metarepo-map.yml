# Checks the contracts between repos on each pull request, and maps every repo afresh once a week.
name: metarepo map

on:
  pull_request:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  map:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          # The map's age is that of its last commit.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: lts/*
      - name: Clone the repos
        env:
          # For private repos, add this secret: a token that may read them.
          METAREPO_TOKEN: ${{ secrets.METAREPO_TOKEN }}
        run: |
          if [ -n "$METAREPO_TOKEN" ]; then
            git config --global "url.$GITHUB_SERVER_URL/.insteadOf" "git@${GITHUB_SERVER_URL#https://}:"
            # shellcheck disable=SC2016 # Git expands the token when it runs the helper, so it is never stored.
            git config --global "credential.$GITHUB_SERVER_URL.helper" '!f() { echo username=x-access-token; echo "password=$METAREPO_TOKEN"; }; f'
          fi
          node scripts/metarepo.mjs setup
      - run: node scripts/metarepo.mjs contracts diff
      - run: node scripts/metarepo.mjs contracts check
        if: ${{ !cancelled() }}
      - name: Map afresh
        if: ${{ !cancelled() && github.event_name != 'pull_request' }}
        run: |
          node scripts/metarepo.mjs map --check || status=$?
          node scripts/metarepo.mjs map --full --html
          exit "${status:-0}"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() && github.event_name != 'pull_request' }}
        with:
          name: map
          path: docs/map
