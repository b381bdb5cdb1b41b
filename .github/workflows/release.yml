# Builds the VS Code extension for each platform. A version tag also drafts a release of them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The server needs a C library at least as new as its builder's, so these are old.
          - { platform: linux-x64, runner: ubuntu-22.04 }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - if: runner.os == 'Windows'
        run: choco install make --no-progress
      - run: make vsix PYTHON=python
      - name: Check that the server finds the mistake in each example
        run: |
          server=$PWD/vscode-extension/self-contained/$PLATFORM/configlens
          for example in compose settings quickstart; do
            status=0
            (cd "examples/$example" && "$server" check --format json) >findings.json || status=$?
            test "$status" = 1
            grep '"code"' findings.json
          done
      - run: mv dist/configlens.vsix "dist/configlens-$PLATFORM.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: configlens-${{ matrix.platform }}
          path: dist/*.vsix
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./*.vsix --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
