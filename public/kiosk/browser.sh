#!/usr/bin/env bash
# Keeps Chromium showing Beatprint. The desktop starts this at login, with the kiosk's user and the server's port.
set -u

readonly KIOSK_USER=$1 PORT=$2
readonly PAUSE_S=2
readonly PROFILE_LOCK=${XDG_CONFIG_HOME:-$HOME/.config}/chromium/SingletonLock

is_served() { (: <"/dev/tcp/127.0.0.1/$PORT") 2>/dev/null; }

# Chromium's lock is a link to HOST-PID, and outlives a power cut.
is_running() {
    local holder
    holder=$(readlink "$PROFILE_LOCK") && grep -qs chrom "/proc/${holder##*-}/comm"
}

[[ $(id -un) == "$KIOSK_USER" ]] || exit 0
exec 9>"${XDG_RUNTIME_DIR:-$HOME}/.beatprint-kiosk.lock"
flock --nonblock 9 || exit 0

if [[ -z ${WAYLAND_DISPLAY:-} && -n ${DISPLAY:-} ]]; then
    xset s off -dpms
fi

while true; do
    # A second Chromium would only add a window to the first, and do so again at every turn.
    if is_served && ! is_running; then
        rm -f "$PROFILE_LOCK"
        # The usual profile, since it holds the people. The basic password store never asks for a keyring.
        "$(command -v chromium || command -v chromium-browser)" --kiosk --noerrdialogs --no-first-run \
            --hide-crash-restore-bubble --password-store=basic --disable-pinch "http://localhost:$PORT/" 9>&-
    fi
    sleep "$PAUSE_S" 9>&-
done
