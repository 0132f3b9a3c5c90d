# Runs benchmarks, and prints their rows as one Markdown table. The soak takes 30 minutes, and runs only when named.
set -euo pipefail
cd "$(dirname "$0")"
(($#)) || set -- decode detection tuning join analyse lineup simulate video plugins live
for name; do
    [[ -f $name.sh ]] || { echo "there is no benchmark '$name'; there are:" *.sh | sed 's/\.sh//g' >&2 && exit 2; }
done
echo '| What | Ours | Compared with | Result |'
echo '|---|---|---|---|'
for name; do
    bash "$name.sh"
done
