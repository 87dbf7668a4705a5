#!/usr/bin/env bash
# Runs the example through a throwaway one-node SLURM on loopback, and compares its tables with a
# local run's. Needs Debian's slurm-wlm and munge, surto[slurm] on the PATH, and root.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
scratch="$(mktemp -d)"
daemons=()
finish() {
  status=$?
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  if [ "$status" = 0 ]; then rm -rf "$scratch"; else echo "Logs are in $scratch" >&2; fi
}
trap finish EXIT
cd "$scratch"
chmod 755 .
mkdir bin state spool local cluster

node="$(hostname -s)"
export SLURM_CONF="$scratch/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=surto
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=${PORT:-16817}
SlurmdPort=$((${PORT:-16817} + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=86400
# A group asks for as many processors as its widest step has jobs.
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=trial Nodes=ALL Default=YES
CONF
# The plugin clears SLURM's variables within a job, so srun has to be told again.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >bin/srun
chmod +x bin/srun
PATH="$scratch/bin:$PATH"
mungekey --create --keyfile munge.key
munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
  --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>munged.log &
daemons+=($!)
for _ in {1..50}; do [ -S munge.socket ] || sleep 0.1; done
slurmctld -D 2>slurmctld.log &
daemons+=($!)
slurmd -D 2>slurmd.log &
daemons+=($!)
timeout 60 srun true

build() {
  snakemake all atlas --snakefile "$root/Snakefile" --configfile "$root/config/example.yaml" \
    --directory "$@" 2>"$1.log"
}
build local --cores 2
# This SLURM keeps no accounts, so jobs are watched with squeue and not sacct.
build cluster --profile "$root/profiles/slurm" --slurm-status-command squeue --slurm-no-account \
  --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2

tables() { (cd "$1/results" && find . -name '*.csv' -o -name '*.parquet' | sort | xargs sha256sum); }
diff <(tables local) <(tables cluster)
echo "$(squeue --noheader --states=COMPLETED | wc -l) SLURM jobs gave the same" \
  "$(tables cluster | wc -l) tables as a local run, byte for byte."
