# The checks, then a whole release, built and smoke-tested on each system. Every step is one of the
# project's scripts, and runs the same by hand.
name: CI

on:
  push:
    branches: ['**']
  pull_request:
  workflow_call:

permissions: {}

env:
  DEBIAN_IMAGE: ${{ vars.DEBIAN_IMAGE }}
  DEBIAN_MIRROR: ${{ vars.DEBIAN_MIRROR }}
  DEBIAN_SECURITY_MIRROR: ${{ vars.DEBIAN_SECURITY_MIRROR }}
  GETBASED_RELEASE_CACHE: build-cache
  GETBASED_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      # The runner has conda and the container does not, so this also leaves actionlint for .ci/run.
      - run: tests/workflows.sh
      - run: .ci/in-debian .ci/run

  sources:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - run: .ci/in-debian install/package/pins.sh fetch
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: sources
          path: build-cache/downloads
          if-no-files-found: error

  build:
    needs: sources
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, runner: ubuntu-24.04 }
          - { target: linux-arm64, runner: ubuntu-24.04 }
          - { target: windows-x64, runner: ubuntu-24.04 }
          - { target: macos, runner: macos-26 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    permissions:
      contents: read
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: sources
          path: build-cache/downloads
      - if: runner.os == 'Linux'
        run: .ci/in-debian install/package/release.sh "$TARGET" build-archives
      - if: runner.os == 'macOS'
        run: install/package/release.sh "$TARGET" build-archives
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: archive-${{ matrix.target }}
          path: build-archives
          if-no-files-found: error

  assemble:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 22
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          pattern: archive-*
          path: build-parts
      - run: npm ci --prefix tests --ignore-scripts
      - run: install/package/assemble.sh build-archives build-parts/*
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: release
          path: build-archives
          if-no-files-found: error

  smoke-test:
    needs: assemble
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, macos-26, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 22
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: release
          path: build-archives
      - run: npm ci --prefix tests --ignore-scripts
      - run: node tests/native.mjs build-archives --disposable-machine
