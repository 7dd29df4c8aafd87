# docs/runbook.md says what to do about each.
groups:
  - name: gasworks
    rules:
      - alert: GasworksDown
        # A target is known by the metrics that it once served, whatever its job is called. One
        # that has never answered can be known only by its job's name.
        expr: >
          up == 0 and on (job, instance) last_over_time(gasworks_build_info[7d])
          or up{job=~".*gasworks.*"} == 0
        for: 2m
        labels: {severity: page}
        annotations: {summary: "The server does not answer."}
      - alert: GasworksFailing
        expr: >
          sum by (instance) (rate(gasworks_calls_total{code=~"INTERNAL|DATA_LOSS|UNKNOWN"}[10m]))
          / sum by (instance) (rate(gasworks_calls_total[10m])) > 0.01
        for: 5m
        labels: {severity: page}
        annotations: {summary: "Over 1% of calls fail with a server error."}
      - alert: GasworksStorageFailing
        expr: >
          increase(gasworks_storage_errors_total[10m]) > 0
          or increase(gasworks_checkpoints_total{result="failed"}[10m]) > 0
        labels: {severity: page}
        annotations: {summary: "The state directory or the database cannot be written."}
      - alert: GasworksDatabaseAway
        expr: gasworks_database_up == 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "PostgreSQL cannot be reached, so only stateless renders work."}
      - alert: GasworksDatabaseSlow
        expr: histogram_quantile(0.95, rate(gasworks_transaction_duration_seconds_bucket[10m])) > 0.25
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "Changes wait over a quarter of a second for the database."}
      - alert: GasworksSessionsBouncing
        # For longer than the range, so that one replica's arrival or loss does not raise it.
        expr: rate(gasworks_handovers_total{event=~"taken|adopted"}[5m]) > 0.1
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "Sessions keep moving between replicas."}
      - alert: GasworksGpuStuck
        # Over a range, so that the alert outlasts the restart that the watchdog causes.
        expr: max_over_time(gasworks_gpu_unresponsive_seconds[15m]) > 20
        labels: {severity: page}
        annotations: {summary: "The GPU's driver stopped responding."}
      - alert: GasworksGpuReset
        expr: increase(gasworks_gpu_resets_total[15m]) > 0
        labels: {severity: ticket}
        annotations: {summary: "The GPU was reset, or ran out of memory."}
      - alert: GasworksInSoftware
        expr: gasworks_device_info{software="true"} == 1
        for: 5m
        labels: {severity: ticket}
        annotations: {summary: "The CPU is drawing."}
      - alert: GasworksMixedRenderers
        # A job is taken for a fleet. A rolling update of the driver should be over by then.
        expr: count by (job) (count by (job, renderer, driver, shader_stage) (gasworks_device_info)) > 1
        for: 20m
        labels: {severity: ticket}
        annotations: {summary: "Replicas differ in device, driver or shader stage, so tiles can show seams."}
      - alert: GasworksRefusing
        expr: >
          sum by (instance) (rate(gasworks_calls_total{code="RESOURCE_EXHAUSTED"}[10m]))
          / sum by (instance) (rate(gasworks_calls_total[10m])) > 0.05
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "Over 5% of calls are refused at a limit."}
      - alert: GasworksConnectionsNearlyFull
        expr: gasworks_connections / gasworks_connection_limit > 0.9
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "Over 90% of the allowed connections are open."}
      - alert: GasworksReloadFailed
        expr: gasworks_reload_failed == 1
        for: 2m
        labels: {severity: page}
        annotations: {summary: "The new {{ $labels.files }} are bad, so the old ones are still in use."}
      - alert: GasworksSlow
        expr: histogram_quantile(0.95, rate(gasworks_gpu_queue_wait_seconds_bucket[10m])) > 1
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "Work waits over a second for the GPU."}
      - alert: GasworksDiskNearlyFull
        expr: gasworks_disk_reserved_bytes / gasworks_disk_limit_bytes > 0.9
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "Sessions and the gallery use over 90% of their disk limit."}
      - alert: GasworksCheckpointDamaged
        expr: increase(gasworks_checkpoints_total{result="damaged"}[1h]) > 0
        labels: {severity: ticket}
        annotations: {summary: "A checkpoint could not be read."}
