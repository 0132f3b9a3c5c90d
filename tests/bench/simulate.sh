# natlock simulate beside natlock decode, a day by the d.c. connection, and time and memory for longer runs.
source "$(dirname "$0")/common.sh"

worst="natlock simulate --timing-error 40ms --phase-error 180 --drift-ppb -300"

for options in "--line clean" "--line noisy" "--controller predictive --delay 500ms"; do
    $worst $options --seconds 360 --wav line.wav >/dev/null
    decode=$(seconds "natlock decode line.wav --format csv")
    lock=$(seconds "$worst $options --seconds 360")
    row "\`simulate $options\`, 6 min" "$(ms "$lock")" "\`decode\` of its tone line: $(ms "$decode")" \
        "$(ratio "$lock" "$decode") times as long"
done

for controller in classic predictive; do
    day=$(seconds "$worst --line direct --controller $controller --seconds 86400" 3)
    row "\`simulate --line direct\`, a day, $controller" "$(ms "$day")" "" ""
done

saved="$worst --line telephone --wav /dev/null --html page.html"
short=$(seconds "$saved --seconds 1800" 3)
long=$(seconds "$saved --seconds 18000" 3)
row "\`simulate --wav --html\`, 5 h" "$(ms "$long"), $(megabytes $saved --seconds 18000) MB" \
    "30 min: $(ms "$short"), $(megabytes $saved --seconds 1800) MB" "$(ratio "$long" "$short") times as long"
