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
  archive:
    strategy:
      matrix:
        # An old Ubuntu, since a program needs a glibc as new as the one that it was built with.
        system: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal --target aarch64-unknown-none-softfloat
      - run: rustup default stable
      - name: The tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(cargo pkgid --package lcdctl | sed 's/.*[#@]//')"
      # What `make dist` runs. Windows has bash here, but no make.
      - run: scripts/kernel-cargo
      - run: scripts/dist
      - name: lcdctl alone installs the same image
        run: |
          mkdir -p "$RUNNER_TEMP"/trial/card
          cp target/dist/barelcd-*/lcdctl* "$RUNNER_TEMP/trial"
          (cd "$RUNNER_TEMP/trial" && echo x | tee card/{bootcode.bin,start.elf,fixup.dat} && ./lcdctl install card)
          cmp kernel8.img "$RUNNER_TEMP/trial/card/kernel8.img"
      - name: Write the card image
        if: matrix.system == 'ubuntu-22.04'
        run: |
          target/dist/barelcd-*/lcdctl sdcard --output "dist/barelcd-${GITHUB_REF_NAME#v}-sdcard.img"
          xz dist/barelcd-*-sdcard.img
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/barelcd-*
          if-no-files-found: error

  release:
    needs: archive
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum barelcd-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes barelcd-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
