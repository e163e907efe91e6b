apiVersion: 1
providers:
  - name: PbnStac
    type: file
    options:
      path: /etc/grafana/dashboards
