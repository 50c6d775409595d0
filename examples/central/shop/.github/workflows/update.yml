# Opens a pull request when the central model has moved.
name: update
on:
  schedule: [{ cron: '0 6 * * 1-5' }]
  workflow_dispatch:
permissions: { contents: write, pull-requests: write }
jobs:
  update:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - run: npx --no overmodel update --strict --format markdown > "$RUNNER_TEMP/pull-request.md"
      - run: npx --no overmodel apply --strict
      - uses: peter-evans/create-pull-request@v7
        with:
          branch: update-central-model
          title: Update the central model
          commit-message: Update the central model
          body-path: ${{ runner.temp }}/pull-request.md
