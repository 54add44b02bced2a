#!/usr/bin/env bash
# render.sh PAGE.html OUT.png CHOICES [WIDTH,HEIGHT]: one chart of a page as a picture.
# CHOICES is what follows the # in the page's address, such as 'chart=sweep&y=faults.major'.
set -euo pipefail
page=$(realpath "${1:?usage: render.sh PAGE.html OUT.png CHOICES [WIDTH,HEIGHT]}")
profile=$(mktemp -d)
trap 'rm -rf "$profile"' EXIT

# Chromium's sandbox does not start as root.
flags=(--headless --disable-gpu --hide-scrollbars --disable-background-networking --disable-lcd-text)
((EUID != 0)) || flags+=(--no-sandbox)
chromium "${flags[@]}" --user-data-dir="$profile" --window-size="${4:-800,420}" \
    --virtual-time-budget=2000 --screenshot="$profile/page.png" "file://$page#${3:-}" \
    >"$profile/log" 2>&1 || cat "$profile/log" >&2
mv "$profile/page.png" "$2"
