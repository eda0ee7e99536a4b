# Lets Yarn 2 and later run `yarn setup` with no install. Yarn 1 ignores this file.
plugins:
  - path: scripts/yarn-plugin.cjs
