# One GPU for each pod, and no volume. The autoscaler sets their number.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gasworks
spec:
  strategy:
    # So that an upgrade needs no spare GPU.
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  selector:
    matchLabels: {app: gasworks}
  template:
    metadata:
      labels: {app: gasworks}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      # The server needs --drain-seconds plus 8 seconds to stop.
      terminationGracePeriodSeconds: 35
      automountServiceAccountToken: false
      # Otherwise a service's GASWORKS_* variables could be mistaken for the server's flags.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gasworks
          image: gasworks
          # TLS ends at HAProxy, and the network policy lets nothing else in.
          args: [--insecure, --token-file=/etc/gasworks/tokens]
          env:
            - name: GASWORKS_DATABASE
              valueFrom:
                secretKeyRef: {name: gasworks-database, key: url}
            # NVIDIA's EGL needs both "compute" and "graphics". GKE mounts the driver at this path.
            - {name: NVIDIA_DRIVER_CAPABILITIES, value: "compute,graphics,utility"}
            - {name: LD_LIBRARY_PATH, value: /usr/local/nvidia/lib64}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          startupProbe:
            grpc: {port: 50051}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 2
          # Not gRPC's health, which is off while the server drains.
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 8Gi, nvidia.com/gpu: "1"}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: cache, mountPath: /var/lib/gasworks}
            # Without subPath, so that the server sees a changed secret and reloads it.
            - {name: tokens, mountPath: /etc/gasworks, readOnly: true}
            - {name: spool, mountPath: /tmp}
      volumes:
        - name: tokens
          secret: {secretName: gasworks-tokens}
        - name: spool
          emptyDir: {}
        - name: cache
          emptyDir: {}
---
# The name by which HAProxy finds the pods.
apiVersion: v1
kind: Service
metadata:
  name: replicas
spec:
  clusterIP: None
  # HAProxy's own checks decide, so that a pod keeps its sessions until it has checkpointed them.
  publishNotReadyAddresses: true
  selector: {app: gasworks}
  ports:
    - {name: grpc, port: 50051}
    - {name: metrics, port: 9464}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gasworks
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: gasworks}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gasworks
spec:
  podSelector:
    matchLabels: {app: gasworks}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: haproxy}
      ports: [{port: 50051}]
    - ports: [{port: 9464}]
