global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: pbnstac
    metrics_path: /metrics
    # Docker's DNS gives one address for each container of a service.
    dns_sd_configs: [{ names: [learner, simulator], type: A, port: 9464, refresh_interval: 10s }]
