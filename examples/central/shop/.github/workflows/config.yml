# Fails a pull request whose committed files are not those of its model and its lock.
name: config
on: pull_request
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - run: npm ci
      - run: npx --no overmodel validate --strict --fake-secrets
      - run: npx --no overmodel check --staged --strict
      - run: npx --no overmodel impact --since "origin/$GITHUB_BASE_REF" --fake-secrets --format markdown >> "$GITHUB_STEP_SUMMARY"
