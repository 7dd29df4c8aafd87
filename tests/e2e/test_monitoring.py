"""The alerts and the dashboard, against Debian's Prometheus."""

import json
import os
import re
import resource
import subprocess
import time
import urllib.parse
from pathlib import Path

import pytest
import yaml

from api import SMALL, Api, files_in
from support import ROOT, fetch, free_port, running, wait_for

FOLDER = ROOT / "deploy/monitoring"
RULES = yaml.safe_load((FOLDER / "alerts.yml").read_text())["groups"][0]["rules"]
# Each series with its values a minute when all is well.
HEALTHY = {
    'up{job="planets"}': "1+0",
    # Served for five minutes only, as by a server that then went down.
    'gasworks_build_info{job="planets"}': "1+0x5 _",
    'up{job="another-service"}': "0+0",
    "gasworks_connections{}": "89+0",
    "gasworks_connection_limit{}": "100+0",
    'gasworks_reload_failed{files="tokens"}': "0+0",
    'gasworks_calls_total{code="OK"}': "0+1000",
    'gasworks_calls_total{code="INTERNAL"}': "0+5",
    'gasworks_calls_total{code="RESOURCE_EXHAUSTED"}': "0+40",
    "gasworks_storage_errors_total{}": "3+0",
    'gasworks_checkpoints_total{result="failed"}': "3+0",
    'gasworks_checkpoints_total{result="damaged"}': "3+0",
    "gasworks_gpu_unresponsive_seconds{}": "19+0",
    "gasworks_gpu_resets_total{}": "3+0",
    'gasworks_device_info{software="false"}': "1+0",
    'gasworks_device_info{job="planets",instance="a",driver="1",shader_stage="compute"}': "1+0",
    'gasworks_device_info{job="planets",instance="b",driver="1",shader_stage="compute"}': "1+0",
    # A replica whose driver was rolled back after ten minutes.
    'gasworks_device_info{job="planets",instance="b",driver="2",shader_stage="compute"}':
        "1+0x10 stale _",
    'gasworks_gpu_queue_wait_seconds_bucket{le="1"}': "0+96",
    'gasworks_gpu_queue_wait_seconds_bucket{le="5"}': "0+100",
    'gasworks_gpu_queue_wait_seconds_bucket{le="+Inf"}': "0+100",
    "gasworks_disk_reserved_bytes{}": "89+0",
    "gasworks_disk_limit_bytes{}": "100+0",
    "gasworks_database_up{}": "1+0x28 0 1+0",
    'gasworks_transaction_duration_seconds_bucket{le="0.25"}': "0+96",
    'gasworks_transaction_duration_seconds_bucket{le="1"}': "0+100",
    'gasworks_transaction_duration_seconds_bucket{le="+Inf"}': "0+100",
    # A replica was lost, and this one took 200 of its sessions.
    'gasworks_handovers_total{event="taken"}': "0+0x26 200+0",
}
TROUBLES = [
    ("Down", 'up{job="gasworks"}', "0+0"),
    ("Down", 'up{job="planets"}', "0+0"),
    ("ConnectionsNearlyFull", "gasworks_connections{}", "91+0"),
    ("ReloadFailed", 'gasworks_reload_failed{files="tokens"}', "1+0"),
    ("Failing", 'gasworks_calls_total{code="INTERNAL"}', "0+15"),
    ("StorageFailing", "gasworks_storage_errors_total{}", "0+1"),
    ("StorageFailing", 'gasworks_checkpoints_total{result="failed"}', "0+1"),
    # Seen once, before the server exited and was started again.
    ("GpuStuck", "gasworks_gpu_unresponsive_seconds{}", "0+0x20 45 _ 0+0"),
    ("DatabaseAway", "gasworks_database_up{}", "0+0"),
    ("DatabaseSlow", 'gasworks_transaction_duration_seconds_bucket{le="0.25"}', "0+90"),
    ("SessionsBouncing", 'gasworks_handovers_total{event="taken"}', "0+10"),
    ("GpuReset", "gasworks_gpu_resets_total{}", "0+1"),
    ("InSoftware", 'gasworks_device_info{software="true"}', "1+0"),
    ("MixedRenderers", 'gasworks_device_info{job="planets",driver="2",shader_stage="compute"}',
     "1+0"),
    ("MixedRenderers", 'gasworks_device_info{job="planets",driver="1",shader_stage="fragment"}',
     "1+0"),
    ("Refusing", 'gasworks_calls_total{code="RESOURCE_EXHAUSTED"}', "0+70"),
    ("Slow", 'gasworks_gpu_queue_wait_seconds_bucket{le="1"}', "0+90"),
    ("DiskNearlyFull", "gasworks_disk_reserved_bytes{}", "91+0"),
    ("CheckpointDamaged", 'gasworks_checkpoints_total{result="damaged"}', "0+1"),
]


@pytest.mark.parametrize("alert, series, values", TROUBLES)
def test_each_trouble_raises_its_alert_and_no_other(alert, series, values):
    Path("test.yml").write_text(yaml.dump({
        "rule_files": [str(FOLDER / "alerts.yml")],
        "tests": [{
            "interval": "1m",
            "input_series": [{"series": name, "values": steps + "x40"}
                             for name, steps in {**HEALTHY, series: values}.items()],
            "promql_expr_test": [{
                "expr": 'count by (alertname) (ALERTS{alertstate="firing"})', "eval_time": "30m",
                "exp_samples": [{"labels": f'{{alertname="Gasworks{alert}"}}', "value": 1}]}]}]}))
    subprocess.run(["promtool", "test", "rules", "test.yml"], check=True)


@pytest.mark.quick
def test_every_alert_is_tested_and_in_the_runbook():
    names = {rule["alert"] for rule in RULES}
    assert names == {"Gasworks" + trouble[0] for trouble in TROUBLES}
    assert names == set(re.findall(r"`(Gasworks\w+)`", (ROOT / "docs/runbook.md").read_text()))


def test_every_query_of_the_dashboard_and_every_metric_of_the_alerts_has_data(server):
    config = yaml.safe_load((FOLDER / "prometheus.yml").read_text())
    config["global"]["scrape_interval"] = "250ms"
    config["rule_files"] = [str(FOLDER / name) for name in config["rule_files"]]
    config["scrape_configs"][0]["static_configs"][0]["targets"] = [
        f"127.0.0.1:{server.metrics_port}"]
    Path("prometheus.yml").write_text(yaml.dump(config))
    dashboard = json.loads((FOLDER / "grafana/dashboards/gasworks.json").read_text())
    waiting = {target["expr"].replace("$__rate_interval", "1m")
               for panel in dashboard["panels"] for target in panel["targets"]}
    waiting |= {name for rule in RULES for name in re.findall(r"gasworks_\w+", rule["expr"])}
    [scaling] = yaml.safe_load((FOLDER / "adapter.yml").read_text())["rules"]["custom"]
    waiting.add(scaling["metricsQuery"].replace("<<.LabelMatchers>>", "")
                .replace("<<.GroupBy>>", "instance"))
    address = f"127.0.0.1:{free_port()}"
    api = Api(server)
    seeds = iter(range(10**6))

    def has_data(query):
        try:
            reply = fetch(f"http://{address}/api/v1/query?query={urllib.parse.quote(query)}")
        except OSError:
            return False
        return any(row["value"][1] != "NaN" for row in json.loads(reply)["data"]["result"])

    def work_and_look():
        files_in(api.Render(recipe={**SMALL, "seed": next(seeds)}, output={"width": 16}))
        api.DeleteSession(name=api.create({"preset": "warped"}))
        waiting.difference_update([query for query in waiting if has_data(query)])
        return not waiting

    with running("prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data",
                 f"--web.listen-address={address}"):
        try:
            wait_for(work_and_look)
        finally:
            assert waiting == set()


def test_manual_lists_every_metric(server):
    Api(server).ListPresets()
    text = fetch(f"http://127.0.0.1:{server.metrics_port}/metrics").decode()
    manual = (ROOT / "docs/operators.md").read_text()
    assert [name for name in re.findall(r"# TYPE gasworks_(\w+)", text)
            if f"`{name}`" not in manual] == []


def test_process_metrics_agree_with_the_kernel(server):
    text = fetch(f"http://127.0.0.1:{server.metrics_port}/metrics").decode()
    metrics = {name: float(value) for name, value in re.findall(r"(?m)^process_(\w+) (.*)", text)}
    proc = Path(f"/proc/{server.process.pid}")
    status = dict(re.findall(r"(\w+):\s+(\d+)", (proc / "status").read_text()))
    user, system = (proc / "stat").read_text().split()[13:15]
    assert metrics["resident_memory_bytes"] == pytest.approx(int(status["VmRSS"]) * 1024, rel=0.2)
    assert metrics["virtual_memory_bytes"] == pytest.approx(int(status["VmSize"]) * 1024, rel=0.2)
    assert metrics["threads"] == pytest.approx(int(status["Threads"]), abs=3)
    assert metrics["open_fds"] == pytest.approx(len(list((proc / "fd").iterdir())), abs=3)
    assert metrics["max_fds"] == resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    seconds = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
    assert 0 < metrics["cpu_seconds_total"] == pytest.approx(seconds, abs=0.5)
    assert 0 < time.time() - metrics["start_time_seconds"] < 1200
