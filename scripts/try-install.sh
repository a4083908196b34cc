#!/usr/bin/env bash
# Gets the committed tree in each way that a user might, outside the checkout, and runs it.
# Usage: scripts/try-install.sh [clone] [pack] [pack-global] [git] [git-global]   (all five unless given)
set -euo pipefail

root="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
terminal() { tmux -S "$scratch/tmux" "$@"; }
trap 'terminal kill-server 2>/dev/null || true; rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true npm_config_loglevel=error

# A path with a space, as many home folders have.
clone="$scratch/a clone"
git init --quiet "$clone"
git -C "$clone" fetch --quiet --update-shallow "$root" HEAD
git -C "$clone" checkout --quiet -b installed FETCH_HEAD

fail() {
  echo "$1" >&2
  exit 1
}

# A project of each kind, whose contract has its bug in a dependency that is found as that tool would find it.
mkdir -p "$scratch"/foundry/{src,lib/dao/contracts} "$scratch"/hardhat/{contracts,node_modules/@dao/core}
printf '[profile.default]\nremappings = ["@dao/core/=lib/dao/contracts/"]\n' >"$scratch/foundry/foundry.toml"
echo 'module.exports = { solidity: "0.8.28" };' >"$scratch/hardhat/hardhat.config.js"
tee "$scratch"/{foundry/lib/dao/contracts,hardhat/node_modules/@dao/core}/Dao.sol >/dev/null <<'END'
pragma solidity ^0.8.0;
contract Dao {
    uint256 paid;
    function withdraw() external {
        require(paid == 0);
        (bool ok, ) = msg.sender.call("");
        require(ok);
        assert(++paid == 1);
    }
}
END
contracts=("$scratch/foundry/src/Club.sol" "$scratch/hardhat/contracts/Club.sol")
echo 'import {Dao} from "@dao/core/Dao.sol"; contract Club is Dao {}' | tee "${contracts[@]}" >/dev/null

# The command must find Z3, the compiler and the EVM, refute the DAO in both languages, and offer the samples, from a
# folder that has none.
try() {
  local sample="$1/samples/dao.holi" report status=0
  shift
  report="$("$@" check "$sample")" || status=$?
  [[ $status == 1 && $report == *'balance = -1'* ]] || fail "holi check gave exit $status: $report"
  status=0
  report="$("$@" check --json "${contracts[@]}")" || status=$?
  [[ $status == 1 && $(grep -c '"confirmed":"evm"' <<<"$report") == 2 ]] ||
    fail "holi check gave exit $status on the contracts: $report"
  terminal new-session -d -x 100 -y 40 -c "$PWD" -s picker env "PATH=$PATH" "$@"
  for _ in $(seq 300); do
    if [[ "$(terminal capture-pane -p -t picker)" == *flat-combiner* ]]; then
      terminal kill-session -t picker
      return
    fi
    sleep 0.1
  done
  fail 'holi did not offer the samples'
}

package() {
  if [[ $1 == git* ]]; then
    echo "git+file://$scratch/repository#installed"
  else
    [[ -f $(echo "$scratch"/*.tgz) ]] || (cd "$clone" && npm pack --pack-destination "$scratch" >&2)
    echo "$scratch"/*.tgz
  fi
}

git clone --quiet --bare "$clone" "$scratch/repository"
ways=("$@")
[[ $# -gt 0 ]] || ways=(clone pack pack-global git git-global)
for way in "${ways[@]}"; do
  mkdir "$scratch/$way"
  cd "$scratch/$way"
  case $way in
    clone)
      try "$clone" npm --prefix "$clone" --silent start --
      ;;
    pack | git)
      echo '{}' >package.json
      npm install "$(package "$way")"
      try node_modules/holi-debugger node_modules/.bin/holi
      node --input-type=module -e "import { parse } from 'holi-debugger'; parse('');"
      ;;
    pack-global | git-global)
      npm install --global --prefix "$PWD" "$(package "$way")"
      try lib/node_modules/holi-debugger bin/holi
      ;;
    *) fail "There is no way to install called $way." ;;
  esac
  echo "ok: $way"
done
