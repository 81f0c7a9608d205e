#!/usr/bin/env bash
# Starts a one-node Slurm, runs the sweeps on it in four jobs a model through profiles/slurm, checks that
# the result has the same bytes as a local run in one job, and stops it.
#
# Needs root, `make`'s .venv, and Debian's slurm-wlm, munge and iproute2. It runs in namespaces of its own,
# so the cluster is reachable on loopback alone and the machine's /etc/slurm is left as it is.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
  [ "$(id -u)" = 0 ] || { echo "$0 needs root" >&2; exit 1; }
  for tool in slurmctld slurmd munged ip unshare; do
    command -v "$tool" >/dev/null || { echo "$tool is missing: apt-get install slurm-wlm munge iproute2" >&2; exit 1; }
  done
  exec unshare --mount --net bash "$0" --inside
fi

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
daemons=()

stop() {
  status=$?
  [ "$status" = 0 ] || tail -n 15 "$work"/*.log >&2
  timeout 10 scancel --user root 2>/dev/null || true
  [ "${#daemons[@]}" = 0 ] || kill "${daemons[@]}" 2>/dev/null || true
  wait
  umount /etc/slurm 2>/dev/null || true
  rm -rf "$work"
}
trap stop EXIT

ip link set lo up
ip address add 127.0.0.2/8 dev lo # The resolver refuses IPv4 while 127.0.0.1 is the only address.
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,cluster,local}
node=$(hostname -s)
cat >"$work/etc/slurm.conf" <<CONF
ClusterName=hivrepro
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
JobCompType=jobcomp/filetxt
JobCompLoc=$work/finished.txt
$(slurmd -C | head -n 1) NodeAddr=127.0.0.1
PartitionName=main Nodes=$node Default=YES State=UP
CONF
# The executor's inner srun does not inherit SLURM_CONF, so the file must be at its usual place.
mount --bind "$work/etc" /etc/slurm

mungekey --create --keyfile "$work/munge.key"
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
  --seed-file "$work/munge.seed" >"$work/munge.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$work/munge.socket" ] && break || sleep 0.1; done
for daemon in slurmctld slurmd; do
  "$daemon" -D >"$work/$daemon.log" 2>&1 &
  daemons+=($!)
done
for _ in $(seq 30); do [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ] && break || sleep 1; done
sinfo

hivrepro=$root/.venv/bin/hivrepro
"$hivrepro" run "$work/local" sweeps
timeout 900 "$hivrepro" run "$work/cluster" sweeps --profile "$root/profiles/slurm" \
  --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 \
  --config 'robustness={jobs: 4}'

diff --recursive "$work/local/results/sweeps" "$work/cluster/results/sweeps"
completed=$(grep -c JobState=COMPLETED "$work/finished.txt")
echo "Slurm completed $completed jobs, and the merged sweeps have the same bytes as a local run."
