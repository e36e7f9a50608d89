name: Test and build the site

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  site:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/rv-evidence
            ~/.cache/trunk
            ~/.cargo/registry
          key: site-${{ hashFiles('Cargo.lock', 'Trunk.toml', 'scripts/setup') }}
          restore-keys: site-
      # Leaves the site that it tested in dist/.
      - run: scripts/test
      - uses: actions/upload-artifact@v7
        with:
          name: site
          path: dist
          if-no-files-found: error
