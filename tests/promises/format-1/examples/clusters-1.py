from dask_jobqueue import SLURMCluster
from distributed import Client

import g3p

with SLURMCluster(
    queue="normal", cores=16, processes=1, memory="16GB", walltime="04:00:00", interface="ib0"
) as cluster:
    cluster.adapt(maximum_jobs=20)
    with Client(cluster) as client:
        g3p.compare("study.toml", client=client, progress=True)
