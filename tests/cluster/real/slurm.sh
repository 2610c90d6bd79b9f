#!/usr/bin/env bash
# slurm.sh FOLDER: run a SLURM until standard input closes. Needs root, SLURM, munge and iproute2.
#
# The login node and the compute node are network namespaces, joined by the interface ib0, with no route out.
# Prints the file of the login node's namespace once jobs can be submitted there, with SLURM_CONF=FOLDER/login.conf.
set -euo pipefail
folder=$(realpath "$1") node=$(hostname -s) login=motifdask-login-$$ compute=motifdask-compute-$$
export SLURM_CONF=$folder/compute.conf
daemons=()

# `ip netns exec` would mount a new /sys, in which slurmd finds no cgroups.
on_compute=(nsenter "--net=/run/netns/$compute")

take_down() {
  set +e
  timeout 10 "${on_compute[@]}" scancel --partition=normal
  for _ in {1..20}; do [[ $(timeout 5 "${on_compute[@]}" squeue --noheader) ]] && sleep 1; done
  kill "${daemons[@]}"
  wait
  ip netns delete "$login"
  ip netns delete "$compute"
}

configuration() {
  cat <<END
ClusterName=motifdask
SlurmctldHost=$node($1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
KillWait=3
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=normal Nodes=ALL Default=YES State=UP
END
}

mkdir -p "$folder/state" "$folder/spool"
configuration 127.0.0.1 >"$folder/compute.conf"
configuration 10.79.0.1 >"$folder/login.conf"

ip netns add "$login"
ip netns add "$compute"
trap take_down EXIT
ip -n "$login" link add ib0 type veth peer name ib0 netns "$compute"
ip -n "$compute" address add 10.79.0.1/24 dev ib0
ip -n "$login" address add 10.79.0.2/24 dev ib0
for namespace in "$login" "$compute"; do
  ip -n "$namespace" link set lo up
  ip -n "$namespace" link set ib0 up
done

mungekey --create --force --keyfile="$folder/munge.key"
munged --foreground --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" &>"$folder/munge.log" &
daemons+=($!)
until [[ -S $folder/munge.socket ]]; do kill -0 $!; sleep 0.1; done
for daemon in slurmctld slurmd; do
  "${on_compute[@]}" "$daemon" -D &>"$folder/$daemon.log" &
  daemons+=($!)
done
until [[ $("${on_compute[@]}" sinfo --noheader --format=%t) == idle ]]; do kill -0 "${daemons[@]: -1}"; sleep 0.5; done

echo "/run/netns/$login"
read -r _ || true
