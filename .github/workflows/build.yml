name: Test and build
on: [push, pull_request]
permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: bash .ci/run
      - run: installer/build.sh
      - uses: actions/upload-artifact@v4
        with: { name: linux, path: dist/fatigue-desktop-linux.tar.gz }

  windows:
    runs-on: windows-latest
    defaults:
      run: { shell: cmd }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: installer\test.cmd
        env: { QT_QPA_PLATFORM: offscreen }
      - run: installer\setup.cmd bundle
      - run: .venv\Scripts\pyinstaller --noconfirm installer\bundle\fatigue-desktop.spec
      - run: .venv\Scripts\python installer\bundle\smoke.py dist\fatigue-desktop\fatigue-desktop.exe
      - run: choco install nsis --yes
      - run: '"%ProgramFiles(x86)%\NSIS\makensis.exe" installer\bundle\windows.nsi'
      - uses: actions/upload-artifact@v4
        with: { name: windows, path: dist/fatigue-desktop-setup.exe }
