# promtool test rules alerts.test.yml
rule_files: [alerts.yml]

tests:
  - name: a healthy run raises nothing
    interval: 1m
    input_series:
      - { series: 'pbnstac_round_age_seconds{run="a"}', values: 1+0x20 }
      - { series: 'pbnstac_checkpoint_age_seconds{run="a"}', values: 9+0x20 }
      - { series: 'pbnstac_threads{role="learner"}', values: 2+0x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 15m, exp_samples: [] }

  - name: a run that stands still raises both alerts
    interval: 1m
    input_series:
      - { series: 'pbnstac_round_age_seconds{run="a"}', values: 0+60x20 }
      - { series: 'pbnstac_checkpoint_age_seconds{run="a"}', values: 0+60x20 }
    alert_rule_test:
      - alertname: PbnStacCheckpointOld
        eval_time: 8m
        exp_alerts:
          - exp_labels: { run: a, severity: warning }
            exp_annotations: { summary: "Run a has not been saved for 5 minutes. Is Redis up, with room left?" }
      - { alertname: PbnStacRunStalled, eval_time: 8m, exp_alerts: [] }
      - alertname: PbnStacRunStalled
        eval_time: 13m
        exp_alerts:
          - exp_labels: { run: a, severity: warning }
            exp_annotations: { summary: "Run a has not finished a round for 10 minutes. Is a simulator silo up?" }

  - name: simulators alone are no cluster
    interval: 1m
    input_series:
      - { series: 'pbnstac_threads{role="simulator"}', values: 2+0x20 }
    alert_rule_test:
      - alertname: PbnStacNoLearner
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No learner silo is up, so no run goes on." }
