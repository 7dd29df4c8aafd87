"""Three servers behind the real HAProxy, with the configuration that is shipped."""

import contextlib
import json
import subprocess
from pathlib import Path

from support import (ROOT, SMALL, accepts, fail, free_port, make_secrets, running, serving,
                     succeed, wait_for)

RENDERS = 'gasworks_calls_total{code="OK",method="Render"}'


def test_sessions_stay_with_their_replica_and_renders_go_to_any():
    secrets = make_secrets("secrets")
    Path("both.pem").write_text("".join((secrets / name).read_text()
                                        for name in ("cert.pem", "key.pem")))
    front = free_port()
    addresses = [f"127.0.0.1:{free_port()}" for _ in range(8)]
    env = {"GASWORKS_BIND": f"127.0.0.1:{front}", "GASWORKS_PEM": "both.pem",
           **{f"GASWORKS_{number}": address for number, address in enumerate(addresses)}}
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
        stack.enter_context(running("/usr/sbin/haproxy", "-f", ROOT / "deploy/haproxy/haproxy.cfg",
                                    env=env, stdout=stack.enter_context(open("log", "w")),
                                    stderr=subprocess.STDOUT))
        wait_for(lambda: accepts(front))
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
