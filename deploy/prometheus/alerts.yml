groups:
  - name: pbnstac
    rules:
      - alert: PbnStacRunStalled
        expr: pbnstac_round_age_seconds > 600
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Run {{ $labels.run }} has not finished a round for 10 minutes. Is a simulator silo up?

      - alert: PbnStacCheckpointOld
        expr: pbnstac_checkpoint_age_seconds > 300
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Run {{ $labels.run }} has not been saved for 5 minutes. Is Redis up, with room left?

      # The two above come from the learner silo, and fall silent with it.
      - alert: PbnStacNoLearner
        expr: absent(pbnstac_threads{role=~"learner|all"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No learner silo is up, so no run goes on.
