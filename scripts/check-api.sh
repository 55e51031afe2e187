#!/usr/bin/env bash
# Fails if a package outside internal/ has changed so that a program written
# against a release might no longer compile. Additions pass.
# usage: scripts/check-api.sh [COMMIT]     COMMIT defaults to the first release
set -euo pipefail
cd "$(dirname "$0")/.."

release=${1:-602428b}
if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
  echo "$0: this clone lacks commit $release; if it is shallow, run git fetch --unshallow" >&2
  exit 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

module=$(go list -m)
apidiff=$(go tool -n apidiff)
mkdir "$scratch/release"
git archive "$release" | tar -x -C "$scratch/release"
(cd "$scratch/release" && "$apidiff" -m -w "$scratch/release.api" "$module")

# apidiff ends with status 0 whatever it finds, so its output decides. On
# stderr it names each internal package that it skips.
if ! breaks=$("$apidiff" -m -incompatible "$scratch/release.api" "$module" 2>"$scratch/log"); then
  cat "$scratch/log" >&2
  exit 2
fi
if [[ -n $breaks ]]; then
  printf 'These changes break programs written against %s:\n%s\n' "$release" "$breaks" >&2
  exit 1
fi
echo "The exported API is compatible with $release."
