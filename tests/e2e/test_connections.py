"""Too many connections, too many calls, keepalive pings, and credentials that change."""

import contextlib
import resource
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest

from api import Api, refusal
from support import make_secrets, serving, wait_for

ANN, BOB = "token-of-the-first-client", "token-of-the-second-client"
WARPED = {"preset": "warped"}
OWN_CONNECTION = ("grpc.use_local_subchannel_pool", 1)


@contextlib.contextmanager
def idle_connections(server, count):
    host, port = server.address.split(":")
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(socket.create_connection((host, int(port)), timeout=60))
               for _ in range(count)]


def await_close(connection):
    with contextlib.suppress(ConnectionResetError):
        while connection.recv(4096):
            pass


def start_watch(api, name):
    watch = api.WatchSession(name=name, output={"width": 16})
    next(watch)
    return watch


def test_listener_recovers_from_running_out_of_file_descriptors():
    with serving() as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (128, 128))
        with idle_connections(server, 160):
            wait_for(lambda: len(list(Path(f"/proc/{server.process.pid}/fd").iterdir())) == 128)
        assert Api(server).ListPresets(timeout=60).presets


def test_at_the_connection_limit_idle_ones_give_way_and_busy_ones_stay():
    with serving("--max-connections", 4) as server:
        watcher = Api(server, OWN_CONNECTION)
        name = watcher.create(WARPED)
        watch = start_watch(watcher, name)
        with idle_connections(server, 5) as idle:
            Api(server, OWN_CONNECTION).update(name, {"seed": 2})
            assert next(event for event in watch if event.HasField("frame")).frame.revision == 2
            await_close(idle[0])
            assert 0 < server.metrics()["gasworks_connections"] <= 4


def test_idle_connections_are_closed_and_clients_reconnect():
    with serving("--connection-idle-seconds", 1) as server:
        api = Api(server)
        name = api.create(WARPED)
        watch = start_watch(api, name)
        with idle_connections(server, 1) as [silent]:
            await_close(silent)
        wait_for(lambda: server.metrics()["gasworks_connections"] == 1)
        assert watch.cancel()
        wait_for(lambda: server.metrics()["gasworks_connections"] == 0)
        assert api.GetSession(name=name).name == name


@pytest.mark.parametrize("during_call", [True, False])
def test_client_may_ping_every_second(server, during_call):
    api = Api(server, OWN_CONNECTION, ("grpc.keepalive_time_ms", 1000),
              ("grpc.keepalive_permit_without_calls", 1), ("grpc.http2.max_pings_without_data", 0))
    name = api.create(WARPED)
    states = []
    api.channel.subscribe(states.append)
    watch = during_call and start_watch(api, name)
    time.sleep(5.5)  # gRPC's default hangs up at the fourth ping.
    assert states == [grpc.ChannelConnectivity.READY]
    assert not watch or watch.cancel()
    api.channel.unsubscribe(states.append)


def test_call_waits_for_room():
    with serving("--max-calls", 1, "--queue-seconds", 600, "--max-queued-calls", 1) as server:
        api = Api(server)
        watch = start_watch(api, api.create(WARPED))
        with ThreadPoolExecutor() as pool:
            queued = pool.submit(api.ListPresets)
            wait_for(lambda: server.metrics()["gasworks_calls_queued"])
            with pytest.raises(grpc.RpcError, match="--max-calls of 1") as refused:
                api.ListPresets()
            assert int(dict(refused.value.trailing_metadata())["grpc-retry-pushback-ms"]) >= 1000
            watch.cancel()
            assert queued.result().presets


def test_sdk_repeats_even_a_delete_that_was_refused_with_a_delay():
    with serving("--max-calls", 1, "--max-queued-calls", 0) as server:
        api = Api(server)
        name = api.create(WARPED)
        watch = start_watch(api, name)
        with ThreadPoolExecutor() as pool:
            deleted = pool.submit(server.succeed, "session", "delete", name)
            refused = 'gasworks_calls_total{code="RESOURCE_EXHAUSTED",method="DeleteSession"}'
            wait_for(lambda: refused in server.metrics())
            watch.cancel()
            deleted.result()
        assert not api.ListSessions().sessions


def replace(path, text):
    Path("replacement").write_text(text)
    Path("replacement").replace(path)


def test_replacing_the_token_file_stops_a_removed_names_calls_and_sessions():
    both = f"ann {ANN}\nbob {BOB}\n"
    Path("tokens").write_text(both)
    flags = "--token-file", "tokens", "--state-dir", "state"
    with serving(*flags) as server, ThreadPoolExecutor() as pool:
        ann, bob = Api(server, token=ANN), Api(server, token=BOB)
        hers, his = (api.PlaySession(name=api.create(WARPED), steps_per_second=1).name
                     for api in (ann, bob))
        stepping = pool.submit(ann.StepSession, name=ann.create(), steps=100_000, timeout=120)
        wait_for(lambda: server.metrics()["gasworks_calls_in_flight"])
        replace("tokens", f"bob {BOB}\n")
        assert refusal(stepping.result).startswith("UNAUTHENTICATED")
        wait_for(lambda: server.metrics()['gasworks_sessions{state="playing"}'] == 1)
        assert bob.GetSession(name=his).steps_per_second == 1

        replace("tokens", both)
        server.process.send_signal(signal.SIGHUP)
        wait_for(lambda: accepted(ann))
        assert ann.GetSession(name=hers).steps_per_second == 0

    replace("tokens", f"ann {ANN}\n")
    with serving(*flags) as server:
        wait_for(lambda: server.metrics()['gasworks_sessions{state="playing"}'] == 0)


def accepted(api):
    with contextlib.suppress(grpc.RpcError):
        return api.ListPresets()


def test_certificates_reload_and_a_mismatched_pair_is_not_taken():
    live, old, new = (make_secrets(name) for name in ("live", "old", "new"))

    def install(folder, name):
        replace(live / name, (folder / name).read_text())

    def serves(folder):
        return server.succeed("presets", "--ca", folder / "cert.pem")

    def reload_failed():
        return server.metrics()['gasworks_reload_failed{files="certificates"}']

    install(old, "cert.pem")
    install(old, "key.pem")
    with serving("--tls-cert", live / "cert.pem", "--tls-key", live / "key.pem") as server:
        install(new, "cert.pem")
        wait_for(reload_failed)
        assert serves(old)
        install(new, "key.pem")
        wait_for(lambda: not reload_failed())
        assert serves(new)
        assert "TLS" in server.fail(1, "presets", "--ca", old / "cert.pem")


def test_server_creates_the_folder_for_the_drivers_shader_cache(tmp_path):
    """NVIDIA's driver does not. Mesa's would, so its cache is turned off."""
    with serving(env={"XDG_CACHE_HOME": str(tmp_path / "volume/cache"),
                      "MESA_SHADER_CACHE_DISABLE": "true"}):
        assert (tmp_path / "volume/cache").is_dir()
