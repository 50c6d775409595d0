# pre-commit installs a `node` hook with npm, which builds it.
- id: overmodel-check
  name: overmodel check
  description: Refuses a commit that holds a hand-edited or stale target.
  entry: overmodel check --staged
  language: node
  pass_filenames: false
  always_run: true
- id: overmodel-validate
  name: overmodel validate
  description: Renders every rule combination.
  entry: overmodel validate --fake-secrets
  language: node
  pass_filenames: false
  always_run: true
