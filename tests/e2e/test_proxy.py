"""Servers behind the real HAProxy, with the configuration that is shipped."""

import contextlib
import json
import subprocess
from pathlib import Path

import grpc
import pytest

from api import Api, pb, pb_grpc, refusal
from support import (BIN, ROOT, SMALL, accepts, fail, free_port, make_secrets, running, serving,
                     succeed, wait_for)

RENDERS = 'gasworks_calls_total{code="OK",method="Render"}'


@contextlib.contextmanager
def proxying(secrets, front, addresses):
    """HAProxy on the port `front`, before eight replicas' addresses. It writes to "log"."""
    Path("both.pem").write_text("".join((secrets / name).read_text()
                                        for name in ("cert.pem", "key.pem")))
    env = {"GASWORKS_BIND": f"127.0.0.1:{front}", "GASWORKS_PEM": "both.pem",
           **{f"GASWORKS_{number}": address for number, address in enumerate(addresses)}}
    with open("log", "w") as log, running(
            "/usr/sbin/haproxy", "-f", ROOT / "deploy/haproxy/haproxy.cfg", env=env, stdout=log,
            stderr=subprocess.STDOUT):
        wait_for(lambda: accepts(front))
        yield


@pytest.fixture
def proxied():
    """A server, a client that reaches it through the proxy, and that client's flags."""
    secrets, front = make_secrets("secrets"), free_port()
    with serving("--instance", "gasworks-0", "--token-file", secrets / "tokens") as server, \
            proxying(secrets, front, [server.address] * 8):
        api = Api(server, token=(secrets / "token").read_text().strip())
        api.stub = pb_grpc.GasworksStub(grpc.secure_channel(
            f"127.0.0.1:{front}", grpc.ssl_channel_credentials((secrets / "cert.pem").read_bytes()),
            [("grpc.enable_http_proxy", 0)]))
        yield server, api, ("--server", f"127.0.0.1:{front}", "--ca", secrets / "cert.pem",
                            "--token-file", secrets / "token")


@pytest.mark.parametrize("departure", ["cancels", "is killed"])
def test_call_is_cancelled_when_its_client_goes(proxied, departure):
    server, api, flags = proxied
    name = api.create()
    if departure == "cancels":
        call = api.stub.StepSession.future(pb.StepSessionRequest(name=name, steps=100_000),
                                           metadata=api.metadata)
        wait_for(lambda: server.metrics()["gasworks_calls_in_flight"])
        call.cancel()
    else:
        with running(BIN / "gasworks", "session", "step", name, 100_000, *flags) as client:
            wait_for(lambda: server.metrics()["gasworks_calls_in_flight"])
            client.kill()
    wait_for(lambda: server.metrics()["gasworks_calls_in_flight"] == 0)
    assert server.metrics()['gasworks_calls_total{code="CANCELLED",method="StepSession"}'] == 1


def test_restore_that_is_refused_early_arrives_with_its_message(proxied):
    _, api, flags = proxied
    Path("photo.gasworks").write_bytes(bytes(20 << 20))
    assert "cannot be restored" in fail(2, "session", "restore", "photo.gasworks", *flags)
    parts = [pb.RestoreSessionRequest(data=bytes(1 << 20))] * 20
    assert "needs a token" in refusal(lambda: api.stub.RestoreSession(iter(parts)))


def test_sessions_stay_with_their_replica_and_renders_go_to_any():
    secrets = make_secrets("secrets")
    front = free_port()
    addresses = [f"127.0.0.1:{free_port()}" for _ in range(8)]
    connection = ("--server", f"127.0.0.1:{front}", "--ca", secrets / "cert.pem",
                  "--token-file", secrets / "token")

    def ask(*arguments):
        return succeed(*arguments, *connection).strip()

    def export(session):
        ask("session", "export", session, "--width", 64, "-o", "map.png")
        return Path("map.png").read_bytes()

    def render(seeds):
        ask("render", "--preset", "banded", "--seeds", seeds, "--width", 16, "-o", "{seed}.png")

    def instance(number):
        return "--instance", f"gasworks-{number}"

    with contextlib.ExitStack() as stack:
        def start(number):
            return stack.enter_context(serving(
                "--listen", addresses[number], *instance(number), "--state-dir", f"state{number}",
                "--token-file", secrets / "tokens"))

        def await_states(*wanted):
            wait_for(lambda: all(f"Server any/gasworks-{state}" in Path("log").read_text()
                                 for state in wanted))

        replicas = [start(0), start(1)]
        stack.enter_context(proxying(secrets, front, addresses))
        await_states(*(f"{number} is DOWN" for number in range(2, 8)))
        spread = {ask("session", "create", "--preset", "warped") for _ in range(24)}
        assert {session.rsplit("-", 1)[0] for session in spread} == {"gasworks-0", "gasworks-1"}
        sessions = [ask("session", "create", *SMALL, *instance(number)) for number in (0, 1)]
        ask("session", "step", sessions[1], 10)
        pictures = [export(session) for session in sessions]

        replicas.append(start(2))
        await_states("2 is UP")
        assert all(json.loads(ask("session", "show", session, "--json"))["id"] == session
                   for session in spread)
        render("1..40")
        render("1..40")
        metrics = [replica.metrics() for replica in replicas]
        assert all(counts[RENDERS] > 0 for counts in metrics)
        assert sum(counts['gasworks_cache_lookups_total{result="hit"}'] for counts in metrics) == 40

        replicas[1].kill()
        render("41..60")
        assert export(sessions[0]) == pictures[0]
        await_states("1 is DOWN")
        assert "no server is available" in fail(1, "session", "show", sessions[1], *connection)
        start(1)
        assert export(sessions[1]) == pictures[1]
