#!/usr/bin/env bash
# render.sh PAGE.html OUT.png CHOICES [WIDTH,HEIGHT]: one chart of a page as a picture.
# CHOICES is what follows the # in the page's address, such as 'chart=sweep&y=faults.major'.
set -euo pipefail
page=$(realpath "${1:?usage: render.sh PAGE.html OUT.png CHOICES [WIDTH,HEIGHT]}")
profile=$(mktemp -d)
trap 'rm -rf "$profile"' EXIT

flags=(--headless --disable-gpu --hide-scrollbars --disable-lcd-text
    --run-all-compositor-stages-before-draw '--host-resolver-rules=MAP * ~NOTFOUND')
((EUID != 0)) || flags+=(--no-sandbox) # the sandbox does not start as root
chromium "${flags[@]}" --user-data-dir="$profile" --window-size="${4:-800,420}" \
    --virtual-time-budget=2000 --screenshot="$profile/page.png" "file://$page#${3:-}" \
    >"$profile/log" 2>&1 || cat "$profile/log" >&2
mv "$profile/page.png" "$2"
