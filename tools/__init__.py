"""Development commands. Start them through `python tools/run.py`."""
