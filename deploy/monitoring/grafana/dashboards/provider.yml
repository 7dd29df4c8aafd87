apiVersion: 1
providers:
  - name: Gasworks
    type: file
    options: {path: /etc/grafana/provisioning/dashboards}
