# kubectl apply -k deploy/kubernetes, once the secrets in docs/deployment.md exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# haproxy.cfg names it too.
namespace: gasworks
resources: [replicas.yaml, proxy]
images:
  - {name: gasworks, newName: gasworks, newTag: local}
