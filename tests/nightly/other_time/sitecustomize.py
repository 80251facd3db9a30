"""On PYTHONPATH, this shifts the clock of a Python process and of all that it starts."""

import os
import time

import time_machine

time_machine.travel(time.time() + float(os.environ["CLOCK_SHIFT_S"])).start()
