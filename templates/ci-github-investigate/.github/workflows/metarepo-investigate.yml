# Every day, adds the organisation's new repos and brings the architecture notes up to date.
# It needs "model" in configs/workspace.json, with a "budget" if you want a cap, and two secrets:
# the model's key, and METAREPO_TOKEN, which can read the organisation's repos.
name: metarepo investigate

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: write

concurrency: metarepo-investigate

jobs:
  investigate:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v5
        with:
          # Its login reaches only this repo, and would be used in place of the one below.
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: lts/*
      # The pages hold their own answers. This keeps those of a repo that a run did not finish.
      - uses: actions/cache/restore@v4
        with:
          path: .metarepo/local/answers
          key: metarepo-answers-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: metarepo-answers-
      - name: Let git read the repos
        run: |
          # shellcheck disable=SC2016 # Git expands the token when it runs the helper, so it is never stored.
          git config --global credential."$GITHUB_SERVER_URL".helper '!f() { echo username=x-access-token; echo "password=$GITHUB_TOKEN"; }; f'
          git config --global url."$GITHUB_SERVER_URL/".insteadOf "git@${GITHUB_SERVER_URL#*://}:"
          git config --global user.name "github-actions[bot]"
          git config --global user.email "41898282+github-actions[bot]@users.noreply.github.com"
      - name: Find new repos
        run: node scripts/metarepo.mjs import --github "$GITHUB_REPOSITORY_OWNER" --yes
        env:
          GITHUB_TOKEN: ${{ secrets.METAREPO_TOKEN }}
      - name: Investigate
        if: ${{ !cancelled() }}
        run: node scripts/metarepo.mjs investigate --all
        env:
          GITHUB_TOKEN: ${{ secrets.METAREPO_TOKEN }}
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: .metarepo/local/answers
          key: metarepo-answers-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Commit what was written, even if a repo failed
        if: ${{ !cancelled() }}
        run: |
          git add --all
          git diff --cached --quiet && exit 0
          git commit --quiet -m "Update the architecture notes"
          git pull --quiet --rebase
          git push --quiet
        env:
          GITHUB_TOKEN: ${{ github.token }}
