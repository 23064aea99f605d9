# The settings of this package only. dist.sh adds those that all packages share.
description: |-
  checkout lane that takes FanCash
  Reads a customer's FanCash QR code with a camera or a barcode scanner, and
  settles the sale with Fanatics, also after an outage.
depends: [systemd, udev, ca-certificates]
suggests: [cage, chromium, xwayland, polkitd, libpam-systemd]
