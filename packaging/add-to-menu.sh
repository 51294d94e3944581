#!/bin/sh
# Put the bundle that holds this script in the user's menu of applications.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
  grep -v -e '^Exec=' -e '^Icon=' "$here/anisoscope.desktop"
  printf 'Exec="%s/anisoscope" %%f\nIcon=%s/anisoscope.svg\n' "$here" "$here"
} >"$menu/anisoscope.desktop"
echo "Wrote $menu/anisoscope.desktop"
