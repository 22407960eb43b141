"""Making a study's runs: in local processes, on Dask, or in shards."""
