# Both of the README's commands, as a new user of Debian 13 would run them.
set -euo pipefail
source tests/platforms/root.bash

open_root trixie
in_root ./run demo
in_root ./run test
