name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian, because Ubuntu has Chromium only as a snap. --init reaps the browser's orphans.
    container:
      image: rust:1-bookworm
      # The LAN tests need namespaces, mounts and a tap device.
      options: >-
        --init --shm-size=1g --cap-add=NET_ADMIN --cap-add=SYS_ADMIN --device=/dev/net/tun
        --security-opt apparmor=unconfined --security-opt systempaths=unconfined
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        # make check-api compares with an earlier commit.
        with:
          fetch-depth: 0
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
