"""A Slurm of one node on loopback, with its own keys, ports and files. It needs root."""

import os
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

_CLIENTS = ("sacct", "sacctmgr", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun")
_CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def _wait_for(condition, folder):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, (folder / "daemons.log").read_text()
        time.sleep(0.2)


@contextmanager
def running_slurm(folder):
    """Gives a folder for PATH, with Slurm's commands set to talk to this cluster alone.

    Snakemake's plugin clears SLURM_CONF, and the machine's own slurm.conf must be left as it is.
    """
    host, configuration = socket.gethostname().split(".")[0], folder / "slurm.conf"
    ports = _free_port(), _free_port()
    configuration.write_text(_CONFIGURATION.format(host=host, ports=ports, folder=folder))
    for name in ("bin", "state", "spool"):
        (folder / name).mkdir()
    for name in _CLIENTS:
        setting, real = (shlex.quote(str(x)) for x in (configuration, shutil.which(name)))
        (folder / "bin" / name).write_text(f'#!/bin/sh\nSLURM_CONF={setting} exec {real} "$@"\n')
        (folder / "bin" / name).chmod(0o755)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    munge = ["munged", "--foreground", "--force", f"--socket={folder}/munge.socket"]
    munge += [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]

    with ExitStack() as stack:
        log = stack.enter_context((folder / "daemons.log").open("w"))

        def start(*command):
            daemon = subprocess.Popen(command, stdout=log, stderr=log)
            stack.callback(daemon.wait, 60)
            stack.callback(daemon.terminate)

        start(*munge)
        _wait_for((folder / "munge.socket").exists, folder)
        for daemon in ("slurmctld", "slurmd"):
            start(daemon, "-D", "-f", configuration)
        state = [folder / "bin" / "sinfo", "--noheader", "--format=%T"]
        _wait_for(lambda: subprocess.run(state, capture_output=True).stdout == b"idle\n", folder)
        stack.callback(subprocess.run, [folder / "bin" / "scancel", "--partition=main"])
        yield folder / "bin"
