#!/usr/bin/env bash
# Makes a Raspberry Pi a Beatprint kiosk. It is tested against a scratch folder, and has not been tried on a Pi.
set -euo pipefail
umask 022

readonly USAGE='Usage: sudo bash kiosk/setup-pi.sh [--dry-run] [--undo | --reset [--yes]] [--user NAME] [--port NUMBER] [--root FOLDER]

Run it from the unpacked zip of the site, on Raspberry Pi OS with its desktop. Run it again to update.
  --dry-run  only say what would change
  --undo     take every change back; the enrolled people stay in the browser
  --reset    for a forgotten passphrase: set the browser profile aside, and start with nobody enrolled
  --yes      reset without asking
  --user     the account that logs in by itself (default: the one of the last run, or else yours)
  --port     where the site is served (default: as at the last run, or else 8080); people are stored by port
  --root     change the system in this folder and not the running one'

readonly SITE=/opt/beatprint
readonly UNIT=/etc/systemd/system/beatprint.service
readonly POLICY=/etc/chromium/policies/managed/beatprint.json
readonly SERIAL_GROUP=dialout
readonly SILENCED='#beatprint# '
# What the undo needs: the paths that were written, what was there before, and the settings.
readonly RECORD=/var/lib/beatprint-kiosk

fail() { printf 'error: %s\n' "$*" >&2 && exit 1; }
recall() { cat "$root$RECORD/$1" 2>/dev/null || true; }
remember() { echo "$2" >"$root$RECORD/$1"; }

# Takes what a change does, in words, and then its command.
change() {
    if $dry_run; then
        echo "would $1"
    else
        echo "$1"
        "${@:2}"
    fi
}

make_folder() {
    [[ -d $root$1 ]] && return
    make_folder "$(dirname "$1")"
    mkdir "$root$1"
    echo "$1" >>"$root$RECORD/folders"
}

# Clears a path for writing. What was there before the first run is put aside for the undo.
claim() {
    make_folder "$(dirname "$1")"
    if ! grep -qsxF "$1" "$root$RECORD/paths"; then
        if [[ -e $root$1 || -L $root$1 ]]; then
            mkdir -p "$root$RECORD/before$(dirname "$1")"
            mv "$root$1" "$root$RECORD/before$1"
        fi
        echo "$1" >>"$root$RECORD/paths"
    fi
    rm -rf "${root:-/}${1:?}"
}

# Takes a path, and a command that prints its contents.
write() { claim "$1" && "${@:2}" >"$root$1"; }
link() { claim "$1" && ln -s "$2" "$root$1"; }

# Only the listed files, since the zip may have been unpacked among others that are private.
copy_site() {
    local name
    claim "$SITE"
    while read -r _ name; do
        install -D -m 755 "$source/$name" "$root$SITE/$name"
        [[ $name == *.sh ]] || chmod 644 "$root$SITE/$name"
    done < <(cat "$source/SHA256SUMS" && echo '- SHA256SUMS')
}

server_unit() {
    cat <<END
[Unit]
Description=Beatprint's files, for this computer alone

[Service]
ExecStart=/usr/bin/python3 -m http.server $port --bind 127.0.0.1 --directory $SITE
DynamicUser=yes
Restart=always
RestartSec=2

[Install]
WantedBy=multi-user.target
END
}

policy() { sed "s|localhost:8080|localhost:$port|" "$source/kiosk/serial-policy.json"; }

modem_rules() {
    local vendor
    echo "# ModemManager holds each new port and writes to it, and a U would open the lock."
    policy | sed -n 's/.*"vendor_id": *\([0-9]*\).*/\1/p' | while read -r vendor; do
        printf 'ACTION!="remove", SUBSYSTEMS=="usb", ATTRS{idVendor}=="%04x", ENV{ID_MM_DEVICE_IGNORE}="1"\n' "$vendor"
    done
}

desktop_entry() {
    cat <<END
[Desktop Entry]
Type=Application
Name=Beatprint
Exec=/bin/bash $SITE/kiosk/browser.sh $user $port
END
}

change_groups() { usermod ${root:+--prefix "$root"} "$1" --groups "$SERIAL_GROUP" "$user"; }
join_group() { change_groups --append && remember joined yes; }
is_in_group() { grep -qE "^$SERIAL_GROUP:.*[:,]$user(,|$)" "$root/etc/group"; }

edit_autostart() { sed --in-place --follow-symlinks -E "$1" "$root$autostart"; }

begin_record() { mkdir -p "$root$RECORD" && remember user "$user" && remember port "$port"; }

set_up() {
    # The first blanks the screen. The second is a browser that was started by hand, which nothing restarts.
    local unwanted='^[^#]*(swayidle|chromium.* --kiosk)'
    [[ -f $source/SHA256SUMS ]] || fail "$source is not the unpacked zip of the site; unzip it and run this from there"
    (cd "$source" && sha256sum --check --quiet SHA256SUMS) || fail "the site's files are not whole; unzip them again"
    [[ -x $root/usr/bin/python3 ]] || fail "Python is missing; run: sudo apt install python3"
    [[ -x $root/usr/bin/chromium || -x $root/usr/bin/chromium-browser ]] ||
        fail "Chromium is missing; run: sudo apt install chromium"
    [[ $user == "${last_user:-$user}" ]] || fail "the kiosk is set up for $last_user; run this with --undo first"

    change "keep a record for --undo in $RECORD" begin_record
    [[ $source -ef $root$SITE ]] || change "copy the site to $SITE" copy_site
    change "serve it on port $port, to this computer alone: $UNIT" write "$UNIT" server_unit
    change "start the server at boot" link /etc/systemd/system/multi-user.target.wants/beatprint.service "$UNIT"
    is_in_group || change "add $user to the group $SERIAL_GROUP, which may open serial ports" join_group
    change "let the page use the board unasked, and keep the browser from saving PINs: $POLICY" write "$POLICY" policy
    change "keep ModemManager off the board" write /etc/udev/rules.d/70-beatprint.rules modem_rules
    change "start the browser when $user logs in, and again if it exits" \
        write /etc/xdg/autostart/beatprint.desktop desktop_entry
    if grep -qsE "$unwanted" "$root$autostart"; then
        change "turn off screen blanking, and any other kiosk browser, in $autostart" \
            edit_autostart "/$unwanted/s/^/$SILENCED/"
    fi
    advise
}

advise() {
    echo
    grep -qsx "autologin-user=$user" "$root/etc/lightdm/lightdm.conf" ||
        echo "The desktop does not log $user in by itself. Turn that on in raspi-config, under System Options."
    cat <<END
The clock: a Pi has no battery for it, so after a power cut the time is wrong until the network sets it, and so are
the times in the log. Keep the Pi on a network, or fit a clock battery (Pi 5) or a clock module.
END
    $dry_run || echo "Restart the Pi. Then enrol people, set an administrator passphrase and turn on kiosk mode."
}

restore() {
    rm -rf "${root:-/}${1:?}"
    if [[ -e $root$RECORD/before$1 || -L $root$RECORD/before$1 ]]; then
        mv "$root$RECORD/before$1" "$root$1"
    fi
    # So that an undo that was cut short can be run again without removing what it has put back.
    sed --in-place "\|^$1\$|d" "$root$RECORD/paths"
}

drop_record() {
    local folder
    recall folders | tac | while read -r folder; do
        [[ ! -d $root$folder ]] || rmdir --ignore-fail-on-non-empty "$root$folder"
    done
    rm -r "$root$RECORD"
}

take_back() {
    local path
    for path in $(recall paths); do
        change "take back $path" restore "$path"
    done
    if [[ -n $(recall joined) ]] && is_in_group; then
        change "take $user out of the group $SERIAL_GROUP" change_groups --remove
    fi
    if grep -qs "^$SILENCED" "$root$autostart"; then
        change "restore $autostart" edit_autostart "s/^$SILENCED//"
    fi
    change "remove the record in $RECORD" drop_record
    $dry_run || echo "Restart the Pi. The enrolled people are still in the browser's profile."
}

# Chromium's lock is a link to HOST-PID. It must have gone before its profile moves, or it would write a new one.
stop_browser() {
    local holder tries
    holder=$(readlink "$root$1/SingletonLock") && grep -qs chrom "/proc/${holder##*-}/comm" || return 0
    kill "${holder##*-}"
    for ((tries = 0; tries < 100; tries++)); do
        grep -qs '^State:.[^Z]' "/proc/${holder##*-}/status" || return 0
        sleep 0.1
    done
    fail "the browser does not close; restart the Pi and run this again"
}

set_aside() { stop_browser "$1" && mv --no-target-directory "$root$1" "$root$2"; }

reset_profile() {
    local profile=$home/.config/chromium aside answer=''
    [[ -d $root$profile ]] || fail "there is nothing to reset: $user has no browser profile in $profile"
    aside=$profile.before-reset-$(date +%Y%m%d-%H%M%S)
    while [[ -e $root$aside ]]; do aside+=+; done
    cat <<END
A reset starts the kiosk anew. It loses everybody who is enrolled, with their PINs and notes, the log, the settings and
the administrator passphrase, and whatever else $user keeps in Chromium. A backup file brings the people back.
Nothing is deleted: the old profile is set aside as $aside.
END
    if ! $dry_run && ! $confirmed; then
        read -r -p 'Type "reset" to go on: ' answer || true
        [[ $answer == reset ]] || fail "nothing was changed; type \"reset\", or give --yes"
    fi
    change "close the browser, and move $profile to $aside" set_aside "$profile" "$aside"
    $dry_run || cat <<END
The kiosk restarts by itself, unguarded: set a new passphrase now, then restore a backup or enrol everybody.
The old profile holds their heartbeats. Delete it once you are sure, or move it back with the browser closed.
END
}

dry_run=false undo=false reset=false confirmed=false user='' port='' root=''
while (($#)); do
    case $1 in
    --dry-run) dry_run=true ;;
    --undo) undo=true ;;
    --reset) reset=true ;;
    --yes) confirmed=true ;;
    --user | --port | --root)
        [[ -n ${2:-} ]] || fail "$1 needs a value; see --help"
        printf -v "${1#--}" %s "$2"
        shift
        ;;
    --help | -h) echo "$USAGE" && exit ;;
    *) fail "there is no option $1; see --help" ;;
    esac
    shift
done

! $undo || ! $reset || fail "--undo and --reset do not go together; give one"
[[ -f $root/etc/passwd ]] || fail "there is no Linux system in ${root:-/}; check --root"
root=$(realpath "${root:-/}") && root=${root%/}
$dry_run || [[ -w $root/etc ]] || fail "this changes the system; run it with sudo, or look first with --dry-run"
last_user=$(recall user) last_port=$(recall port)
if $undo; then
    [[ -n $last_user ]] || fail "there is nothing to undo: $RECORD holds no record of a set-up"
    user=$last_user
fi
user=${user:-${last_user:-${SUDO_USER:-$(id -un)}}} port=${port:-${last_port:-8080}}
if [[ ! $port =~ ^[1-9][0-9]{3,4}$ ]] || ((port < 1024 || port > 65535)); then
    fail "the port is \"$port\"; give one from 1024 to 65535"
fi
[[ $user != root ]] || fail "Chromium does not run as root; name the desktop's account with --user"
home=$(awk -F : -v name="$user" '$1 == name { print $6 }' "$root/etc/passwd")
[[ -n $home ]] || $undo || fail "there is no account \"$user\"; name the desktop's with --user"
autostart=$home/.config/labwc/autostart
source=$(realpath "$(dirname "$0")/..")

if $undo; then take_back; elif $reset; then reset_profile; else set_up; fi
