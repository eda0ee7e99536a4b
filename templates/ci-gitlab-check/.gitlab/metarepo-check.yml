# Fails when generated files are out of date, or the workspace is not healthy.
metarepo-check:
  image: node:lts
  needs: []
  timeout: 10 minutes
  variables:
    # With history, doctor can tell a path that was removed from one that is only an example.
    GIT_DEPTH: "0"
  script:
    # To check the docs against the repos too, give git a login and run `node scripts/metarepo.mjs setup` first.
    - node scripts/metarepo.mjs sync --check
    - node scripts/metarepo.mjs doctor
