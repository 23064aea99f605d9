# dist.sh sets the variables, and runs nfpm beside a tree that install.sh has filled.
name: fancash-kiosk
arch: ${PACKAGE_ARCH}
version: ${PACKAGE_VERSION}
version_schema: none
section: misc
priority: optional
maintainer: The fancash-kiosk project
description: |-
  Takes FanCash at a checkout lane
  Reads a customer's FanCash QR code with a camera or a barcode scanner, and
  settles the sale with Fanatics, also after an outage.
depends: [systemd, udev, ca-certificates]
suggests: [cage, chromium, xwayland, polkitd, libpam-systemd]
contents:
  - src: root/usr
    dst: /usr
    type: tree
scripts:
  postinstall: systemd/postinst
  preremove: systemd/prerm
  postremove: systemd/postrm
