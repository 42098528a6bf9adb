#!/usr/bin/env bash
# Builds dist/fatigue-desktop-linux.tar.gz, unpacks and installs it in a scratch folder, and smoke-tests it there.
# Arguments are FE result files that the frozen program must also open.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

install_libraries
install_xvfb
{ command -v objdump && command -v desktop-file-validate && command -v update-mime-database; } >/dev/null ||
    install_packages "binutils desktop-file-utils shared-mime-info" "binutils desktop-file-utils shared-mime-info"
install_product bundle
bundle="$root/dist/fatigue-desktop"
"$venv/bin/pyinstaller" --noconfirm --log-level WARN --distpath "$root/dist" --workpath "$root/build" \
    "$root/installer/bundle/fatigue-desktop.spec"
cp "$root"/installer/bundle/{install.sh,fatigue-desktop.desktop,fatigue-desktop.xml} \
    "$root/resources/icons/fatigue-desktop.svg" "$root/LICENSE" "$bundle"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tar -C "$root/dist" --owner=0 --group=0 -czf "$scratch/archive.tar.gz" fatigue-desktop
mkdir "$scratch/my programs"
tar -C "$scratch/my programs" -xzf "$scratch/archive.tar.gz"
unpacked="$scratch/my programs/fatigue-desktop"

XDG_DATA_HOME="$scratch/share" "$unpacked/install.sh"
desktop-file-validate "$scratch/share/applications/fatigue-desktop.desktop"
grep -qF "Exec=\"$unpacked/fatigue-desktop\"" "$scratch/share/applications/fatigue-desktop.desktop"
grep -q 'x-fatigue-project:\*\.fatigue' "$scratch/share/mime/globs2"
grep -q 'x-fatigue-project=fatigue-desktop.desktop' "$scratch/share/applications/mimeinfo.cache"
test -s "$scratch/share/icons/hicolor/scalable/apps/fatigue-desktop.svg"

on_virtual_screen "$venv/bin/python" "$root/installer/bundle/smoke.py" "$unpacked/fatigue-desktop" "$@" \
    --pictures "$root/dist"
mv "$scratch/archive.tar.gz" "$bundle-linux.tar.gz"
du -sh "$bundle" "$bundle-linux.tar.gz"
