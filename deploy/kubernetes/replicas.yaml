# One GPU and one volume for each pod.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gasworks
spec:
  serviceName: replicas
  replicas: 2
  podManagementPolicy: Parallel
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
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gasworks
          image: gasworks
          # TLS ends at HAProxy, and the network policy lets nothing else in.
          args: [--insecure, --token-file=/etc/gasworks/tokens, --max-disk-mib=49152]
          env:
            - name: GASWORKS_INSTANCE
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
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
            - {name: state, mountPath: /var/lib/gasworks}
            # Without subPath, so that the server sees a changed secret and reloads it.
            - {name: tokens, mountPath: /etc/gasworks, readOnly: true}
            - {name: spool, mountPath: /tmp}
      volumes:
        - name: tokens
          secret: {secretName: gasworks-tokens}
        - name: spool
          emptyDir: {}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 64Gi}
---
# Gives each pod a stable DNS name.
apiVersion: v1
kind: Service
metadata:
  name: replicas
spec:
  clusterIP: None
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
