"""usage: serial_bridge.py PORT COMMAND...

Runs the command once a program has opened the pseudo-terminal at PORT, which becomes its standard
input and output.
"""
import os
import select
import signal
import subprocess
import sys
import time
import tty

board, port = os.openpty()
tty.setraw(port)
name = os.ttyname(port)
os.close(port)
signal.signal(signal.SIGTERM, lambda *_: sys.exit())
os.symlink(name, sys.argv[1])
try:
    hang_up = select.poll()
    hang_up.register(board, 0)
    while hang_up.poll(0):
        time.sleep(0.01)
    os.open(name, os.O_RDWR | os.O_NOCTTY)  # so that the next program finds the board still running
    time.sleep(0.5)  # the program empties the port first
    command = subprocess.Popen(sys.argv[2:], stdin=board, stdout=board, start_new_session=True)
    try:
        command.wait()
    finally:
        os.killpg(command.pid, signal.SIGTERM)
finally:
    os.unlink(sys.argv[1])
