#!/usr/bin/env bash
# slurm.sh FOLDER: run a SLURM until standard input closes. Needs root, SLURM, munge and iproute2.
#
# The login node and the compute node are network namespaces, joined by the interface ib0, with no route out.
# They end with their processes, so this machine's own network and mounts stay as they are.
# Prints the file of the login node's namespace once jobs can be submitted there, with SLURM_CONF=FOLDER/login.conf.
set -euo pipefail
folder=$(realpath "$1") node=$(hostname -s)
export SLURM_CONF=$folder/compute.conf
daemons=()

new_node() {
  unshare --net sleep infinity &
  daemons+=($!)
  until [[ $(<"/proc/$!/comm") == sleep ]]; do kill -0 $!; sleep 0.1; done
}

take_down() {
  set +e
  timeout 10 "${on_compute[@]}" scancel --partition=normal
  for _ in {1..20}; do [[ $(timeout 5 "${on_compute[@]}" squeue --noheader) ]] && sleep 1; done
  kill "${daemons[@]}"
  wait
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

new_node; login=$!
new_node; compute=$!
on_login=(nsenter --net --target "$login") on_compute=(nsenter --net --target "$compute")
trap take_down EXIT
"${on_login[@]}" ip link add ib0 type veth peer name ib0 netns "$compute"
up='ip address add $0/24 dev ib0 && ip link set ib0 up && ip link set lo up'
"${on_compute[@]}" sh -c "$up" 10.79.0.1
"${on_login[@]}" sh -c "$up" 10.79.0.2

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

echo "/proc/$login/ns/net"
read -r _ || true
