# Checks the contracts between repos on each merge request, and maps every repo afresh in a weekly schedule.
.metarepo-map:
  image: node:lts
  needs: []
  timeout: 30 minutes
  variables:
    # The map's age is that of its last commit.
    GIT_DEPTH: "0"
  before_script:
    # Each private repo must allow this project's job token.
    - git config --global "url.$CI_SERVER_URL/.insteadOf" "git@$CI_SERVER_HOST:"
    - git config --global "credential.$CI_SERVER_URL.helper" '!f() { echo username=gitlab-ci-token; echo "password=$CI_JOB_TOKEN"; }; f'
    - node scripts/metarepo.mjs setup

metarepo-contracts:
  extends: .metarepo-map
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" || $CI_PIPELINE_SOURCE == "schedule"
  script:
    - node scripts/metarepo.mjs contracts diff || status=$?
    - node scripts/metarepo.mjs contracts check
    - exit "${status:-0}"

# GitLab keeps schedules in the project's settings: add a weekly one under Build, Pipeline schedules.
metarepo-map:
  extends: .metarepo-map
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    - node scripts/metarepo.mjs map --check || status=$?
    - node scripts/metarepo.mjs map --full --html
    - exit "${status:-0}"
  artifacts:
    when: always
    paths:
      - docs/map
