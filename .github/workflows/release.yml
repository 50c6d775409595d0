# A tag such as v2.2.0 builds the executables, each on its own system, and puts them into a draft release.
name: release
on:
  push: { tags: ['v*'] }
permissions: { contents: read }
defaults: { run: { shell: bash } }
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64, os: ubuntu-latest }
          - { name: linux-arm64, os: ubuntu-24.04-arm }
          - { name: linux-x64-musl, os: ubuntu-latest, image: 'node:20-alpine' }
          - { name: macos-arm64, os: macos-latest }
          - { name: macos-x64, os: macos-15-intel }
          - { name: windows-x64, os: windows-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      BUILD: npm ci --ignore-scripts && npm run executable && npm test -- test/package/executable
      IMAGE: ${{ matrix.image }}
      NAME: overmodel-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - if: ${{ !matrix.image }}
        run: sh -c "$BUILD"
      - if: ${{ matrix.image }}
        run: docker run --rm -v "$PWD:/src" -w /src "$IMAGE" sh -c "apk add git && $BUILD"
      - run: tar -czf "$NAME.tar.gz" -C release .
      - uses: actions/upload-artifact@v4
        with: { name: '${{ matrix.name }}', path: 'overmodel-*.tar.gz' }
  draft:
    needs: build
    runs-on: ubuntu-latest
    permissions: { contents: write }
    env: { GH_TOKEN: '${{ github.token }}', GH_REPO: '${{ github.repository }}' }
    steps:
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: sha256sum overmodel-*.tar.gz > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes '' overmodel-*.tar.gz SHA256SUMS
