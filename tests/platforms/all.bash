# Runs the checks that are named, or all. Each is a NAME.sh in this folder, run from the top of the tree.
set -euo pipefail
cd "$(dirname "$0")"
checks=(*.sh)
checks=("${checks[@]%.sh}")
(($#)) || set -- "${checks[@]}"
for name; do
    [[ -f $name.sh ]] || { echo "there is no check '$name'; there are: ${checks[*]}" >&2 && exit 2; }
done
cd ../..

results=()
failures=0
for name; do
    printf '\n==== %s\n' "$name"
    start=$SECONDS
    result=passed
    bash "tests/platforms/$name.sh" || result=FAILED failures=$((failures + 1))
    results+=("$name $result in $((SECONDS - start)) s")
done
printf '%s\n' '' "${results[@]}"
((failures == 0))
