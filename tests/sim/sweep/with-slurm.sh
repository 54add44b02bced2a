#!/usr/bin/env bash
# with-slurm.sh COMMAND...: runs it beside a one-node Slurm of its own. Status 77: that cannot be.
# The daemons ask for no authentication, so they get a network namespace that nothing else can
# reach, and a process namespace that ends them with this script.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

give_up() {
    echo "$1" >&2
    exit 77
}

if (($$ != 1)) || [[ $1 != --inside ]]; then
    isolate=(unshare --net --uts --pid --fork --kill-child --mount-proc)
    for tool in slurmctld slurmd sbatch scancel sinfo ip unshare; do
        command -v "$tool" >/dev/null || give_up "$tool is not installed"
    done
    ((EUID == 0)) || give_up "Slurm's daemons need root"
    "${isolate[@]}" true || give_up "no namespaces can be made here"
    state=$(mktemp -d)
    trap 'rm -rf "$state"' EXIT
    "${isolate[@]}" "$0" --inside "$state" "$@"
    exit
fi

state=$2
shift 2
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SCANCEL_@}"
# With 127.0.0.1 alone the resolver takes the machine to have no IPv4.
{ hostname localhost && ip link set lo up && ip address add 127.0.0.2/8 dev lo; } ||
    give_up "the namespace cannot be set up"

export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/none
CredType=cred/none
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
StateSaveLocation=$state
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES State=UP
END
mkdir "$state/node"
slurmctld -D >"$state/controller.log" 2>&1 &
slurmd -D >"$state/node.log" 2>&1 &

until [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do
    ((SECONDS < 60)) || give_up "Slurm did not start: $(tail -n 5 "$state"/*.log)"
    sleep 0.2
done
"$@"
