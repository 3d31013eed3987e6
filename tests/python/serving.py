import contextlib
import http.client
import json
import signal
import time

from conftest import BOARD, start


class Served:
    def __init__(self, process):
        self.process = process
        self.url = process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), process.stderr.read()
        self.port = int(self.url.rstrip("/").rpartition(":")[2])

    def ask(self, path, command=None, **headers):
        """Returns the status and the answer."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        headers = {"Content-Type": "application/json"} | {
            key.replace("_", "-"): value for key, value in headers.items()
        }
        body = json.dumps(command) if isinstance(command, dict | list) else command
        connection.request("GET" if body is None else "POST", f"/api/{path}", body, headers)
        response = connection.getresponse()
        return response.status, json.loads(response.read())

    def state(self):
        return self.ask("state")[1]

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition(self.state()):
            assert time.monotonic() < deadline
            time.sleep(0.05)


@contextlib.contextmanager
def served(arguments=BOARD, prefix="", status=0):
    process = start(f"serve --port 0 {arguments}", prefix)
    try:
        yield Served(process)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == status, process.stderr.read()
    finally:
        process.kill()
        process.communicate()
