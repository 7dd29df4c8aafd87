# Needs prometheus-adapter, with the rule in deploy/monitoring/adapter.yml.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: gasworks
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: gasworks}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Seconds of waiting for the GPU in each second, which is the mean length of its queue.
    - type: Pods
      pods:
        metric: {name: gasworks_gpu_queue_wait}
        target: {type: AverageValue, averageValue: 500m}
  behavior:
    # Each replica that comes or goes moves its share of the sessions.
    scaleUp:
      stabilizationWindowSeconds: 60
      policies: [{type: Percent, value: 50, periodSeconds: 120}]
    scaleDown:
      stabilizationWindowSeconds: 600
      policies: [{type: Pods, value: 1, periodSeconds: 120}]
