"""A real PostgreSQL, replicas that share it, and HAProxy before them, all on loopback."""

import contextlib
import hashlib
import os
import select
import signal
import socket
import struct
import subprocess
import tempfile
import threading
from pathlib import Path

import grpc

from api import Api, pb, pb_grpc
from support import BIN, CLEAN, ROOT, Server, accepts, free_port, make_secrets, running, wait_for

PASSWORD = "test-password"  # As in postgres.sh.
# The smallest planet that has weather, and so a history.
TINY = {"preset": "jupiter@1", "gas_giant": {"resolution": 16, "population": {"count": 0}}}


class Postgres:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.start()

    def url(self, name="postgres", port=None):
        return f"postgresql://gasworks:{PASSWORD}@127.0.0.1:{port or self.port}/{name}"

    def sql(self, text, name="postgres"):
        return subprocess.run(
            ["/usr/bin/psql", "-XAtq", "-h", self.folder, "-p", str(self.port),
             "-U", "gasworks", "-c", text, name], capture_output=True, text=True, check=True
        ).stdout.strip()

    def start(self):
        def ready():
            # It refuses to start until the processes of one that was killed have gone.
            if self.process is None or self.process.poll() is not None:
                self.process = subprocess.Popen(
                    [ROOT / "tests/support/postgres.sh", self.folder, str(self.port)])
            with contextlib.suppress(subprocess.CalledProcessError):
                return accepts(self.port) and self.sql("SELECT 1")

        self.process = None
        wait_for(ready)

    def kill(self):
        """Every process at once, as when the machine loses power but its disk's cache does not."""
        self.process.send_signal(signal.SIGSTOP)
        children = subprocess.run(["ps", "-o", "pid=", "--ppid", str(self.process.pid)],
                                  capture_output=True, text=True).stdout.split()
        for child in children:
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(child), signal.SIGKILL)
        self.process.kill()
        self.process.wait()


@contextlib.contextmanager
def postgres():
    # Not in pytest's folder, which the user that it runs as cannot enter.
    with tempfile.TemporaryDirectory(prefix="gasworks-postgres-") as folder:
        database = Postgres(folder)
        try:
            yield database
        finally:
            database.process.send_signal(signal.SIGQUIT)
            database.process.wait()


class Cable:
    """Relays a port. While it is cut, bytes wait and nobody is told, as on a dead network."""

    def __init__(self, port):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.whole = threading.Event()
        self.whole.set()
        # If set, the next commit after a statement with these bytes is made, but its answer lost.
        self.lose_answer_after = b""
        threading.Thread(target=self.accept, args=[port], daemon=True).start()

    def accept(self, port):
        while True:
            near, _ = self.listener.accept()
            threading.Thread(target=self.relay, args=[near, port], daemon=True).start()

    def relay(self, near, port):
        with contextlib.suppress(OSError), near, \
                socket.create_connection(("127.0.0.1", port)) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            doomed = False
            while True:
                source = select.select([near, far], [], [])[0][0]
                self.whole.wait()
                if not (data := source.recv(1 << 16)):
                    return
                if source is near and self.lose_answer_after and self.lose_answer_after in data:
                    doomed, self.lose_answer_after = True, b""
                if doomed and source is far and b"COMMIT" in data:
                    return
                (far if source is near else near).sendall(data)


class Dns:
    """Answers every question for IPv4 addresses with those in `hosts`."""

    def __init__(self, hosts):
        self.hosts = hosts
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.socket.getsockname()[1]}"
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        while True:
            query, peer = self.socket.recvfrom(512)
            question = query[12:query.index(0, 12) + 5]
            hosts = list(self.hosts) if question[-4:-2] == b"\0\1" else []
            answers = b"".join(b"\xc0\x0c" + struct.pack(">HHIH", 1, 1, 1, 4)
                               + socket.inet_aton(host) for host in hosts)
            self.socket.sendto(query[:2] + struct.pack(">5H", 0x8180, 1, len(hosts), 0, 0)
                               + question + answers, peer)


class RoutedStub:
    """Adds the metadata that every release of the SDK sends for a proxy."""

    def __init__(self, stub):
        self.stub = stub

    def __getattr__(self, method):
        def call(request, timeout, metadata):
            session = getattr(request, "session", "")
            name = getattr(request, "name", "") or getattr(session, "name", session)
            key = getattr(request, "request_id", "").encode() or request.SerializeToString()
            route = (("gasworks-instance", name.split("/")[1].rsplit("-", 1)[0]) if name
                     else ("gasworks-route", hashlib.sha256(key).hexdigest()[:16]))
            return getattr(self.stub, method)(request, timeout=timeout, metadata=[*metadata, route])
        return call


class Proxy:
    def __init__(self, secrets, port, log):
        self.secrets, self.log, self.address = secrets, log, f"127.0.0.1:{port}"
        self.flags = "--server", self.address, "--ca", secrets / "cert.pem"

    def api(self, token, *options):
        api = Api(self, token=token)
        api.channel = grpc.secure_channel(
            self.address, grpc.ssl_channel_credentials((self.secrets / "cert.pem").read_bytes()),
            [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1), *options])
        api.stub = RoutedStub(pb_grpc.GasworksStub(api.channel))
        return api


class Fleet:
    """Replicas have one port on addresses of their own, as pods do. Each logs to its own file."""

    def __init__(self, folder, url, flags):
        self.folder, self.url, self.flags, self.port = Path(folder), url, flags, free_port()
        self.secrets = make_secrets(self.folder / "secrets")
        self.token = (self.secrets / "token").read_text().strip()
        self.operator = "--token-file", self.secrets / "operator-token"
        self.replicas = {}
        self.hosts = []
        self.stack = contextlib.ExitStack()

    def start(self, *numbers):
        """Together. Each replaces any that had its number."""
        processes = {}
        for number in numbers:
            host = f"127.0.0.{10 + number}"
            with open(self.folder / f"replica{number}.log", "a") as log:
                processes[number] = subprocess.Popen(
                    [BIN / "gasworksd", "--listen", f"{host}:{self.port}", "--instance",
                     f"r{number}", "--metrics-listen", "127.0.0.1:0", "--token-file",
                     self.secrets / "tokens", *map(str, self.flags)],
                    env={**CLEAN, "GASWORKS_DATABASE": self.url, "GASWORKS_CHECK_UNIFORMS": "0"},
                    stdout=subprocess.PIPE, stderr=log, text=True)
            if host not in self.hosts:
                self.hosts.append(host)
        for number, process in processes.items():
            with process.stdout:
                self.replicas[number] = Server(process)

    def api(self, number):
        return Api(self.replicas[number], ("grpc.use_local_subchannel_pool", 1), token=self.token)

    def admin(self, *arguments, via=0):
        return self.replicas[via].json("admin", *arguments, *self.operator)

    def holder(self, name, via=0):
        """The number of the live replica that holds a session, if any."""
        [replica] = [record["replica"] for record in self.admin("sessions", via=via)["records"]
                     if record["name"] == name]
        return int(replica.split(".")[0][1:]) if replica else None

    def proxy(self, hosts=None):
        """HAProxy as it is shipped, once it has found every replica. DNS gives `hosts`, or all."""
        port = free_port()
        pem, log = self.folder / "both.pem", self.folder / f"proxy{port}.log"
        pem.write_text("".join((self.secrets / name).read_text()
                               for name in ("cert.pem", "key.pem")))
        hosts = self.hosts if hosts is None else hosts
        env = {"GASWORKS_BIND": f"127.0.0.1:{port}", "GASWORKS_PEM": str(pem),
               "GASWORKS_DNS": Dns(hosts).address,
               "GASWORKS_REPLICAS": f"replicas.test:{self.port}"}
        with open(log, "w") as output:
            self.stack.enter_context(running(
                "/usr/sbin/haproxy", "-f", ROOT / "deploy/haproxy/fleet.cfg", env=env,
                stdout=output, stderr=subprocess.STDOUT))
        proxy = Proxy(self.secrets, port, log)
        wait_for(lambda: accepts(port))
        self.await_found(proxy, len(hosts))
        return proxy

    def await_found(self, proxy, count):
        """Until the keys of sessions lead to that many replicas, twice alike."""
        stub = proxy.api(self.token).stub.stub

        def choices():
            with contextlib.suppress(grpc.RpcError):
                return [stub.GetServerInfo(pb.GetServerInfoRequest(), timeout=5, metadata=[
                    ("authorization", "Bearer " + self.token), ("gasworks-instance", str(key))
                ]).instance for key in range(12 * count)]

        wait_for(lambda: len(set((first := choices()) or [])) == count and first == choices())


@contextlib.contextmanager
def fleet_of(count, url, *flags, folder="."):
    fleet = Fleet(folder, url, flags)
    try:
        with fleet.stack:
            fleet.start(*range(count))
            yield fleet
    finally:
        for replica in fleet.replicas.values():
            replica.kill()
