"""Where a job runs: a watched process, on this machine or on a cluster."""
