# Every day, adds the group's new projects and brings the architecture notes up to date.
# Add a daily pipeline schedule with the variable METAREPO_JOB=investigate. It needs "model" in
# configs/workspace.json, with a "budget" if you want a cap, and two masked variables: the model's
# key, and GITLAB_TOKEN, which can read the group's projects and push to this one.
metarepo-investigate:
  image: node:lts
  needs: []
  timeout: 3 hours
  resource_group: metarepo-investigate
  rules:
    - if: $METAREPO_JOB == "investigate"
  # The pages hold their own answers. This keeps those of a repo that a run did not finish.
  cache:
    key: metarepo-answers
    paths: [.metarepo/local/answers]
    when: always
  script:
    - |
      git config --global credential."$CI_SERVER_URL".helper '!f() { echo username=oauth2; echo "password=$GITLAB_TOKEN"; }; f'
      git config --global url."$CI_SERVER_URL/".insteadOf "git@$CI_SERVER_HOST:"
      git config --global user.name "$GITLAB_USER_NAME"
      git config --global user.email "$GITLAB_USER_EMAIL"
    # What was written is committed even if a repo failed.
    - |
      status=0
      node scripts/metarepo.mjs import --gitlab "$CI_PROJECT_ROOT_NAMESPACE" --yes || status=$?
      node scripts/metarepo.mjs investigate --all || status=$?
      git add --all
      if ! git diff --cached --quiet; then
        git commit --quiet -m "Update the architecture notes"
        git pull --quiet --rebase "$CI_PROJECT_URL.git" "$CI_COMMIT_BRANCH"
        git push --quiet "$CI_PROJECT_URL.git" "HEAD:$CI_COMMIT_BRANCH"
      fi
      exit $status
