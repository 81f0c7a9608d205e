"""`python start.py MODULE ARGUMENT...` is like `python -m MODULE ARGUMENT...`, in a fork of warm.py if one runs."""

import json
import os
import socket
import sys

ADDRESS = "HIVREPRO_WARM"


def command(module: str) -> list[str]:
    return [sys.executable, "-P", "-S", __file__, module]


if __name__ == "__main__":
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(os.environ[ADDRESS])
        socket.send_fds(connection, [b"."], [0, 1, 2])
        connection.sendall(json.dumps([os.getcwd(), dict(os.environ), sys.argv[1:]]).encode() + b"\n")  # noqa: PTH109
        status = connection.recv(1)
    except (KeyError, OSError):
        os.execv(sys.executable, [sys.executable, "-P", "-m", *sys.argv[1:]])
    except KeyboardInterrupt:
        status = bytes([130])
    sys.exit(status[0] if status else 1)
