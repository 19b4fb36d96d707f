"""Verifies many seeded instances, on this machine's cores or a Dask cluster, into a file that can be resumed.

`instances.py` draws an instance, `trial.py` verifies it, and `journal.py` appends its line to the file. Start with
`campaign.py`, which hands the instances to the workers.
"""
