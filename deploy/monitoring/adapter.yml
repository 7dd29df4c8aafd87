# Helm values for prometheus-adapter, which serves this metric to deploy/kubernetes/fleet's autoscaler.
rules:
  custom:
    - seriesQuery: gasworks_gpu_queue_wait_seconds_sum{namespace!="",pod!=""}
      resources:
        overrides: {namespace: {resource: namespace}, pod: {resource: pod}}
      name: {as: gasworks_gpu_queue_wait}
      metricsQuery: >-
        sum by (<<.GroupBy>>) (rate(gasworks_gpu_queue_wait_seconds_sum{<<.LabelMatchers>>}[2m]))
