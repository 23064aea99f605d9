# The settings of this package only. dist.sh adds those that all packages share.
description: |-
  hub for a venue's FanCash checkout lanes
  Gives a manager one view of all lanes, shares the offline caps between them,
  sends their refunds, and collects for a lane that has died.
depends: [systemd, ca-certificates]
suggests: [postgresql]
