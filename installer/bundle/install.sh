#!/bin/sh
# Adds this folder's program to the current user's menu, and has it open .fatigue files. --remove undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry="$data/applications/fatigue-desktop.desktop"
icon="$data/icons/hicolor/scalable/apps/fatigue-desktop.svg"
type="$data/mime/packages/fatigue-desktop.xml"
mkdir -p "${entry%/*}" "${icon%/*}" "${type%/*}"
if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$type"
    outcome="Fatigue Desktop is out of your menu. You can delete $here"
else
    cp "$here/fatigue-desktop.svg" "$icon"
    cp "$here/fatigue-desktop.xml" "$type"
    # A desktop entry escapes these characters once for the argument and once for the value.
    quoted=$(printf '%s' "$here" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    {
        grep -v '^Exec=' "$here/fatigue-desktop.desktop"
        printf 'Exec="%s/fatigue-desktop" %%f\n' "$quoted"
    } >"$entry"
    outcome="Fatigue Desktop is in your menu. Keep this folder where it is: $here"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
printf '%s\n' "$outcome"
