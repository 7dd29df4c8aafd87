# kubectl apply -k deploy/kubernetes/fleet, once the secrets in docs/fleet.md exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# fleet.cfg names it too.
namespace: gasworks
resources: [replicas.yaml, autoscaler.yaml, ../proxy]
images:
  - {name: gasworks, newName: gasworks, newTag: local}
patches:
  - target: {kind: Deployment, name: haproxy}
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/args
        value: [-f, /usr/local/etc/haproxy/fleet.cfg]
