#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs the workflow on it and locally, and compares the bytes.
# Usage: envs/run scripts/check_slurm.sh [Snakemake arguments]
# Needs root and Debian's slurmctld, slurmd, slurm-client and munge. It keeps its own configuration,
# key and ports in a temporary folder, and so leaves a machine's own Slurm alone.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
for program in munged slurmctld slurmd sbatch; do
    command -v "$program" >/dev/null || { echo "check_slurm: $program is not installed" >&2; exit 1; }
done
[[ $EUID == 0 ]] || { echo "check_slurm: slurmd must run as root" >&2; exit 1; }

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
    scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
}
export SLURM_CONF=$work/slurm.conf
trap finish EXIT
mkdir "$work"/{bin,state,spool,cluster,local}

node=$(hostname -s)
cat >"$SLURM_CONF" <<EOF
ClusterName=stabreg
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=local Nodes=$node Default=YES MaxTime=INFINITE State=UP
EOF

# The executor clears SLURM_* variables, and with them the way to this configuration.
for client in sbatch srun squeue scancel scontrol sinfo; do
    printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v $client)" >"$work/bin/$client"
    chmod +x "$work/bin/$client"
done
PATH=$work/bin:$PATH

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
daemons+=($!)
for _ in {1..30}; do
    [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]] && break
    sleep 1
done
[[ $(sinfo --noheader --format=%t) == idle ]] || { echo "check_slurm: no node; see $work" >&2; exit 1; }

run() { (cd "$work/$1" && shift && snakemake --snakefile "$root/Snakefile" "$@" >../snakemake.log 2>&1); }
# This Slurm has no accounting database, so no accounts and no sacct.
run cluster --workflow-profile slurm --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 5 "$@" ||
    { echo "check_slurm: the run on Slurm failed; see $work/snakemake.log" >&2; exit 1; }
submitted=$(squeue --noheader --states=all | wc -l)
run local "$@"

diff --recursive --brief "$work"/{cluster,local}/results
diff --recursive --brief "$work"/{cluster,local}/figures
files=$(find "$work"/cluster/{results,figures} -type f | wc -l)
echo "check_slurm: $submitted Slurm jobs made $files files, each identical to the local run's."
finish
trap - EXIT
rm -rf "$work"
