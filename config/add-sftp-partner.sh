#!/bin/sh
# Gives one partner an SFTP account that reaches only its own inbox and outbox. See docs/deployment.md.
# Run it as root, while the daemon is stopped. Running it again replaces the partner's keys.
set -eu

if [ $# -ne 3 ]; then
  echo "Usage: $0 PARTNER ACCOUNT PUBLIC_KEY_FILE" >&2
  exit 2
fi
partner=$1 account=$2 keys=$3
home=${GEODELTA_HOME:-/var/lib/geodelta}
hub=${GEODELTA_USER:-geodelta}
chroots=${GEODELTA_SFTP_ROOT:-/srv/geodelta}
sftp_group=${GEODELTA_SFTP_GROUP:-geodelta-sftp}
chroot=$chroots/$account
exchange=$home/exchange/$partner

fail() {
  echo "$0: $1" >&2
  exit 2
}

case $partner in '' | .* | */*) fail "\"$partner\" is no partner's name" ;; esac
case $account in '' | -* | *[!a-z0-9_-]*) fail "give an account name of small letters, digits and dashes" ;; esac
[ -f "$home/geodelta.yaml" ] || fail "there is no home in $home. Make one, or set GEODELTA_HOME"
grep -q 'PRIVATE KEY' "$keys" && fail "$keys is a private key. Give the public one"
ssh-keygen -l -f "$keys" >/dev/null || fail "$keys has no public key"
hub_group=$(id -gn "$hub")

# The folder is what tells the hub who is speaking, so an account serves one partner, and a partner has one account.
for box in inbox outbox; do
  if [ -L "$exchange/$box" ]; then
    [ "$(readlink "$exchange/$box")" = "$chroot/$box" ] || fail "$exchange/$box already links to another folder"
  elif [ -e "$chroot/$box" ]; then
    fail "$chroot/$box exists, and is not the $box of $partner. Choose another account name"
  fi
done

getent group "$sftp_group" >/dev/null || groupadd --system "$sftp_group"
if ! id "$account" >/dev/null 2>&1; then
  # No password matches "*". Without one, sshd may take the account for locked.
  useradd --system --user-group --groups "$sftp_group" --home-dir "$chroot" --no-create-home \
    --shell /usr/sbin/nologin --password '*' "$account"
elif [ "$(getent passwd "$account" | cut -d: -f6)" != "$chroot" ]; then
  fail "the account $account exists for another purpose. Choose another name"
fi

# sshd requires that only root can write to a chroot and to the folders above it.
install -d -o root -g root -m 755 "$chroots" "$chroot"
install -o root -g root -m 644 "$keys" "$chroot.keys"
runuser -u "$hub" -- mkdir -p "$exchange/archive" "$exchange/rejected"

# place BOX OWNER GROUP. Files that already lie in the box move with it. New ones get its group, by the setgid bit.
place() {
  if [ ! -L "$exchange/$1" ]; then
    if [ -d "$exchange/$1" ]; then mv "$exchange/$1" "$chroot/$1"; else mkdir "$chroot/$1"; fi
    chown -hR "$2:$3" "$chroot/$1"
    chmod -R g+r,g-w,o= "$chroot/$1"
    chmod 2770 "$chroot/$1"
    runuser -u "$hub" -- ln -s "$chroot/$1" "$exchange/$1"
  fi
}
place inbox "$account" "$hub_group"
place outbox "$hub" "$account"

echo "$partner can log in by SFTP as $account."
