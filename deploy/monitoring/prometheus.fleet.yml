global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: gasworks
    dns_sd_configs:
      - {names: [replicas], type: A, port: 9464, refresh_interval: 15s}
