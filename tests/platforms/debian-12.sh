# Both of the README's commands, as a new user of Debian 12 would run them.
set -euo pipefail
source tests/platforms/root.bash

open_root bookworm
in_root ./run demo
in_root ./run test
