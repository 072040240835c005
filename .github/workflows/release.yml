# Builds a prebuilt addon on each platform, runs the main job there, and packs them all into one tarball.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  prebuild:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64, os: ubuntu-24.04, image: "node:20-bookworm" }
          - { name: linux-arm64, os: ubuntu-24.04-arm, image: "node:20-bookworm" }
          - { name: linuxmusl-x64, os: ubuntu-24.04, image: "node:20-alpine" }
          - { name: linuxmusl-arm64, os: ubuntu-24.04-arm, image: "node:20-alpine" }
          - { name: darwin-arm64, os: macos-15, triplet: arm64-osx }
          - { name: darwin-x64, os: macos-15-intel, triplet: x64-osx }
          - { name: win32-x64, os: windows-2022, triplet: x64-windows-static }
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    env:
      BUILD: npm ci && npm start -- convert examples/photos -o out -f webp --fit 800
    steps:
      - uses: actions/checkout@v4
      - if: matrix.image
        name: Build in a container
        run: >
          docker run --rm --volume "$PWD:/pixmill" --workdir /pixmill ${{ matrix.image }} sh -c
          "if command -v apk; then apk add g++ cmake samurai libjpeg-turbo-dev zlib-dev libdeflate-dev libwebp-dev bzip2-dev xz-dev; fi; $BUILD"
      - if: matrix.triplet
        uses: actions/setup-node@v4
        with: { node-version: 20 }
      - if: matrix.triplet
        name: Build with static codecs
        run: |
          git clone --depth 1 https://github.com/microsoft/vcpkg "$RUNNER_TEMP/vcpkg"
          "$RUNNER_TEMP/vcpkg/bootstrap-vcpkg.sh" -disableMetrics
          "$RUNNER_TEMP/vcpkg/vcpkg" install --triplet ${{ matrix.triplet }} libjpeg-turbo zlib libdeflate libwebp bzip2 liblzma
          export CMAKE_PREFIX_PATH="$RUNNER_TEMP/vcpkg/installed/${{ matrix.triplet }}"
          eval "$BUILD"
      - uses: actions/upload-artifact@v4
        with: { name: "${{ matrix.name }}", path: "prebuilds/${{ matrix.name }}" }

  pack:
    needs: prebuild
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/download-artifact@v4
        with: { path: prebuilds }
      - run: npm ci --ignore-scripts && node scripts/package.mjs --no-addon && npm pack --ignore-scripts
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: "*.tgz" }
