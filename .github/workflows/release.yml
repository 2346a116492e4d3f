name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: python packaging/build.py

      - name: Install and try the Debian package
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install --yes ./dist/*.deb xvfb
          xvfb-run --auto-servernum python packaging/smoke_test.py axiomine
      - name: Install and try the Windows installer
        if: runner.os == 'Windows'
        run: |
          $setup = (Get-Item dist\*-setup.exe).FullName
          Start-Process -Wait $setup "/VERYSILENT /CURRENTUSER /DIR=$env:RUNNER_TEMP\Axiomine"
          python packaging/smoke_test.py $env:RUNNER_TEMP\Axiomine\axiomine.exe
      - name: Mount and try the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint /Volumes/Axiomine
          python packaging/smoke_test.py /Volumes/Axiomine/Axiomine.app/Contents/MacOS/axiomine

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist/*

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" ./*
        env:
          GH_TOKEN: ${{ github.token }}
