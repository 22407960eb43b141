"""Making a study's runs on a Dask cluster that shares no disk with this machine.

Dask's tasks are not the runs, since Dask would repeat a lost task from its first arguments, and
give up every task that was near a few deaths. They are pilots, all alike: a pilot occupies a slot,
asks the command for a run, and sends back each checkpoint. So a pilot can be repeated or dropped
at no cost, and only the command decides where a run goes on and whether it has crashed.

    connection   the client, and the check of each worker's g3p
    cluster      keeps enough pilots on the scheduler, and notices those that are lost
    dispatch     which run a pilot gets, and what a loss means for that run
    pilot        the only part that runs on the workers
    mailbox      the messages between the two sides
    transfer     the files in those messages
"""

from g3p.study.execution.dask.cluster import MAX_SUBMITTED, run_on_cluster
from g3p.study.execution.dask.connection import connected

__all__ = ["MAX_SUBMITTED", "connected", "run_on_cluster"]
