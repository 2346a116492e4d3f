#!/usr/bin/env bash
# Installs the .deb in a minimal Debian that has no Python and no Java, tries it, and removes it.
# As root: packaging/linux/prove.sh dist/axiomine_*.deb
set -euo pipefail
package=$(realpath "$1")
cd "$(dirname "$0")/.."

if [ -z "${AXIOMINE_PRIVATE_MOUNTS:-}" ]; then
  python3 -c 'from environment import *; install_debian_packages(listed_packages("proof"))'
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
  AXIOMINE_PRIVATE_MOUNTS=$root unshare --mount linux/prove.sh "$package"
  exit
fi
root=$AXIOMINE_PRIVATE_MOUNTS
chmod 755 "$root"

# The host's own release, from the host's own mirror.
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
apt-get -qq update
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" | sed -n 1p)
debootstrap --variant=minbase "$release" "$root" "$mirror" > /dev/null
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
inside() { DEBIAN_FRONTEND=noninteractive LC_ALL=C.UTF-8 chroot "$root" "$@"; }

cp "$package" "$root/tmp/axiomine.deb"
inside apt-get -qq install --no-install-recommends /tmp/axiomine.deb > /dev/null
if inside sh -c 'PATH=/usr/bin:/bin; command -v python3 || command -v java'; then
  echo "the root is not minimal" >&2
  exit 1
fi
desktop-file-validate "$root"/usr/share/applications/org.axiomine.*.desktop
appstreamcli validate --no-net "$root"/usr/share/metainfo/org.axiomine.*.xml

xvfb-run --auto-servernum --server-args='-ac -screen 0 1280x720x24' \
  python3 smoke_test.py --root "$root" /usr/bin/axiomine

inside apt-get -qq purge axiomine > /dev/null
left=$(find "$root/usr" -iname '*axiomine*')
[ -z "$left" ] || { echo "left behind: $left" >&2; exit 1; }
echo "ok     removed cleanly"
