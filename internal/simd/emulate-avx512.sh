#!/usr/bin/env bash
# Runs this package's tests on an emulated Ice Lake processor (AVX-512 with
# VNNI). Without AVX-512, `go test` leaves those kernels out silently, and QEMU
# cannot emulate them, so this boots a small Linux in Bochs. It fails unless the
# avx512 subtests ran and every test passed.
#
# Needs Go and Debian on amd64, with root or sudo if packages are missing. The
# Linux kernel is downloaded and unpacked, not installed. TIMEOUT is the
# emulator's limit in seconds.
set -euo pipefail

limit=${TIMEOUT:-600}
package=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
	echo "emulate-avx512: $*" >&2
	exit 1
}

missing=()
for name in bochs bochs-term bochsbios vgabios isolinux syslinux-common genisoimage cpio; do
	[[ $(dpkg-query -Wf '${db:Status-Status}' "$name" 2>/dev/null) == installed ]] || missing+=("$name")
done
if ((${#missing[@]})); then
	apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
	((EUID == 0)) || apt=(sudo "${apt[@]}")
	"${apt[@]}" update
	"${apt[@]}" install -y --no-install-recommends "${missing[@]}"
fi

mkdir -p root/bin iso
CGO_ENABLED=0 GOOS=linux GOARCH=amd64 go test -C "$package" -c -o "$work/root/simd.test" .

linux=$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2 }') ||
	fail "apt knows no Linux kernel: run apt-get update"
apt-get -qq download "$linux" busybox-static || fail "cannot download $linux and busybox-static: try apt-get update"
dpkg-deb --fsys-tarfile linux-image-*.deb | tar -xO --wildcards './boot/vmlinuz-*' >iso/linux
dpkg-deb --fsys-tarfile busybox-static_*.deb | tar -xO --wildcards '*/bin/busybox' >root/bin/busybox

cat >root/init <<'END'
#!/bin/busybox sh
echo "guest: start"
# Go's garbage collector has AVX-512 code of its own, which frees live objects
# under Bochs 2.7. GODEBUG would hide the features from the kernels as well.
GOGC=off ESPALIER_KERNELS=avx512 /simd.test -test.v
echo "guest: exit $?"
# Setting the terminal's mode waits until the serial port has sent everything.
busybox stty -echo
busybox poweroff -f
END
chmod +x root/init root/bin/busybox
(cd root && find . | cpio --quiet -o -H newc -R 0:0) >iso/initrd

# Bochs 2.7 misreports the size of the compact XSAVE area, and Linux would turn
# off AVX altogether. It also offers FSRM in a way that breaks Linux's memmove.
# A panic reboots by triple fault, which ends the emulator.
cat >iso/isolinux.cfg <<'END'
default linux initrd=initrd console=ttyS0,115200 quiet clearcpuid=xsaves,xsavec,fsrm,pku mitigations=off cryptomgr.notests panic=-1 reboot=triple
END
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 iso
genisoimage -quiet -o boot.iso -b isolinux.bin -c boot.cat -no-emul-boot -boot-load-size 4 -boot-info-table iso

# Debian's Bochs cannot run without a display. The terminal one needs neither a
# window nor a port.
cat >bochsrc <<'END'
cpu: model=corei7_icelake_u, ips=100000000, reset_on_triple_fault=0
memory: guest=512, host=512
romimage: file=/usr/share/bochs/BIOS-bochs-latest, options=fastboot
vgaromimage: file=/usr/share/bochs/VGABIOS-lgpl-latest
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
sound: driver=dummy
speaker: enabled=0
clock: sync=none
log: bochs.log
panic: action=fatal
END

# Bochs starts in its debugger, and its exit status says nothing about the guest.
printf 'continue\nquit\n' >commands
touch serial bochs.log
status=0
TERM=vt100 timeout --foreground -s KILL "$limit" bochs -q -f bochsrc -rc commands </dev/null >bochs.out 2>&1 || status=$?
tr -d '\r' <serial | tee output

if ! grep -q '^guest: exit' output; then
	tail -n 20 bochs.out bochs.log >&2
	((status != 137)) || fail "the emulator was killed; its limit is $limit seconds"
	fail "the emulator stopped before the tests ended"
fi
grep -qx 'guest: exit 0' output && grep -qx PASS output || fail "the tests failed"
passed=$(grep -c -- '--- PASS: .*/avx512 ' output) || fail "no avx512 subtest ran"
echo "emulate-avx512: ok, $passed avx512 subtests passed in $SECONDS seconds"
