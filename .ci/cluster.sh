# shellcheck shell=sh disable=SC2154
# Enters a temporary folder, and starts munge and Slurm's controller there. `machines` holds the lines
# of slurm.conf that name the controller and the nodes. The processes in `daemons` end with the script.

home=$(mktemp -d)
chmod 755 "$home"
cd "$home"
daemons=
stop() {
    status=$?
    [ $status = 0 ] || tail -n 20 ./*.log ./*/results/*/.slurm/*.log || true
    # shellcheck disable=SC2086
    kill -s KILL $daemons || true
    wait
    rm -rf "$home"
    exit $status
}
trap stop EXIT

# Runs a command every second until it succeeds, for five minutes at most.
eventually() {
    for _ in $(seq 300); do
        if "$@"; then return; fi
        sleep 1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
is_empty() { queue=$(squeue --noheader) && [ -z "$queue" ]; }

export SLURM_CONF="$home/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmUser=root
AuthInfo=socket=$home/munge.socket,cred_expire=10
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool/%n
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,max_array_tasks=5
SlurmdParameters=config_overrides
MailProg=/bin/true
MaxArraySize=50
$machines
PartitionName=all Nodes=ALL Default=YES
END
mkdir state spool
mungekey --create --keyfile="$home/munge.key"
munged --foreground --force --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" >munge.log 2>&1 &
daemons=$!
eventually test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons="$daemons $!"
