name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/site.yml

  command-line:
    strategy:
      matrix:
        include:
          # Linked statically, so that it runs on a cluster's old system.
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup target add "$TARGET"
      - run: cargo install --locked --path . --target "$TARGET" --root installed
      - name: Check the version and run a study
        run: |
          test "$(installed/bin/rv-evidence --version)" = "rv-evidence ${GITHUB_REF_NAME#v}"
          installed/bin/rv-evidence run twin-2 --planets 0-1
      - name: Pack
        run: |
          name="rv-evidence-$GITHUB_REF_NAME-$TARGET"
          mkdir "$name" packed
          cp installed/bin/* LICENSE README.md "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "packed/$name.zip" "$name"
          else
            tar -czf "packed/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: command-line-${{ matrix.target }}
          path: packed
          if-no-files-found: error

  publish:
    needs: [test, command-line]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: command-line-*
          merge-multiple: true
          path: packed
      - uses: actions/download-artifact@v8
        with:
          name: site
          path: rv-evidence-site
      - run: zip -r "packed/rv-evidence-$GITHUB_REF_NAME-site.zip" rv-evidence-site
      - run: sha256sum -- * >../SHA256SUMS
        working-directory: packed
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes packed/* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
