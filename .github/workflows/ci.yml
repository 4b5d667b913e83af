name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    strategy:
      fail-fast: false
      matrix:
        script: [.ci/run, scripts/test-sanitizers]
    runs-on: ubuntu-latest
    # Each script installs what it needs from Debian 12.
    container: debian:12
    timeout-minutes: 40
    steps:
      # Without git, the checkout would be an archive, and the linters could not list the files.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: ${{ matrix.script }}

  wheels:
    if: startsWith(github.ref, 'refs/tags/')
    strategy:
      matrix:
        # Each also builds the wheel for Python 3.12 and later.
        python: ["3.10", "3.11"]
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: mamba-org/setup-micromamba@v2
      - run: scripts/build-wheel wheelhouse
      - run: pip install numpy && pip install --no-index --find-links wheelhouse firmwatt
      - run: firmwatt validate && python -c 'import firmwatt; print(firmwatt.hedge().buffer)'
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.python }}
          path: wheelhouse/*.whl
