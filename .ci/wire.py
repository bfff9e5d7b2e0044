"""Runs the three programs in docs/wire.md against Mosquitto. `dtdl` must be on the PATH."""

import contextlib
import pathlib
import re
import socket
import subprocess
import sys
import tempfile
import time

PAGES_PORT = "1883"


def programs(port):
    """The page's code blocks, moved to `port`."""
    page = pathlib.Path("docs/wire.md").read_text()
    blocks = re.findall(r"^```(?:sh|python)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert all("127.0.0.1" in block and PAGES_PORT in block for block in blocks), blocks
    return [block.replace(PAGES_PORT, str(port)) for block in blocks]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def running(*command):
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=60).stdout


def main():
    port = free_port()
    device, shell, python = programs(port)
    with contextlib.ExitStack() as stack:
        settings = stack.enter_context(tempfile.NamedTemporaryFile("w"))
        print(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_type error", file=settings, flush=True)
        broker = stack.enter_context(running("mosquitto", "-c", settings.name))
        while not is_listening(port):
            assert broker.poll() is None, "Mosquitto has ended"
            time.sleep(0.05)

        stack.enter_context(running("bash", "-c", f"exec {device}"))
        # The device announces itself once it serves.
        announcement = ["-t", "dtdl/presence/+/+/+", "-C", "1", "-W", "30"]
        output_of("mosquitto_sub", "-h", "127.0.0.1", "-p", str(port), *announcement)

        printed = output_of(sys.executable, "-c", python)
        assert printed.splitlines() == re.findall(r"^print.*# (.*)", python, re.MULTILINE), printed
        printed = output_of("bash", "-c", shell)
        assert "__stat:200" in printed and printed.endswith('{"celsius":180.5}\n'), printed
    print("both clients of docs/wire.md work")


main()
