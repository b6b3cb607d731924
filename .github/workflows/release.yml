# For a tag: builds and smoke-tests its release as CI does, attests it, and makes a draft.
name: Release

on:
  push:
    tags: ['v*']

permissions: {}

jobs:
  tested:
    uses: ./.github/workflows/ci.yml
    permissions:
      contents: read

  draft:
    needs: tested
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      artifact-metadata: write
      attestations: write
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: release
          path: build-archives
      - name: Attest where each file was built
        uses: actions/attest@1e69f48acb82d1966a394da916b4c1698aa569d6 # v4.2.2
        with:
          subject-path: build-archives/*
      - name: Attest the libraries in the packages
        uses: actions/attest@1e69f48acb82d1966a394da916b4c1698aa569d6 # v4.2.2
        with:
          subject-path: |
            build-archives/*gz
            build-archives/*.zip
            build-archives/*.mcpb
          sbom-path: build-archives/getbased-mcp.cdx.json
      - run: install/package/draft.sh build-archives "$GITHUB_REF_NAME"
        env:
          GETBASED_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
