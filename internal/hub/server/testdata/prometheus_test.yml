# Unit tests of systemd/fancash-hub.prometheus.yml, for: promtool test rules
rule_files: [../../../../systemd/fancash-hub.prometheus.yml]
evaluation_interval: 1m
tests:
  - name: a healthy venue with closed lanes, and a fault of one scrape, raise nothing
    interval: 1m
    input_series:
      - {series: 'up{job="fancash-hub", instance="a"}', values: 1 0 1x70}
      - {series: 'up{job="other", instance="b"}', values: 0x70}
      - {series: 'fancash_hub_database_up{job="fancash-hub", instance="a"}', values: 1 0 1x70}
      - {series: 'fancash_hub_lanes_closed{job="fancash-hub", instance="a"}', values: 12x70}
      - {series: 'fancash_hub_lanes_silent{job="fancash-hub", instance="a"}', values: 0 3 0x70}
      - {series: 'fancash_hub_lanes_offline{job="fancash-hub", instance="a"}', values: 0 3 0x70}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="a", code="hub_stalled"}', values: 0 1 0x70}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="a", code="lanes_degraded"}', values: 0 1 0x70}
      - {series: 'fancash_hub_exposure_cents{job="fancash-hub", instance="a"}', values: 79x70}
      - {series: 'fancash_hub_exposure_cap_cents{job="fancash-hub", instance="a"}', values: 100x70}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[70m])', eval_time: 70m, exp_samples: []}

  - name: a process's own troubles name the process
    interval: 1m
    input_series:
      - {series: 'up{job="fancash-hub", instance="a"}', values: 0x10}
      - {series: 'fancash_hub_database_up{job="fancash-hub", instance="b"}', values: 0x10}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="b", code="credentials_refused"}', values: 1x10}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="b", code="alerts_failing"}', values: 1x10}
    alert_rule_test:
      - alertname: FanCashHubDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {job: fancash-hub, instance: a, severity: critical}
            exp_annotations: {summary: "The hub at a does not answer. Lanes sell on, and refunds wait."}
      - alertname: FanCashHubDatabaseDown
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: fancash-hub, instance: b, severity: critical}
            exp_annotations: {summary: "The hub at b cannot use its database. Run fancash-hub doctor."}
      - alertname: FanCashHubSendsNoRefunds
        eval_time: 2m
        exp_alerts:
          - exp_labels: {job: fancash-hub, instance: b, code: credentials_refused, severity: critical}
            exp_annotations: {summary: "The hub at b holds refunds back (credentials_refused). Run fancash-hub status."}
      - alertname: FanCashHubWarning
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: fancash-hub, instance: b, code: alerts_failing, severity: warning}
            exp_annotations: {summary: "The hub at b warns of alerts_failing. Run fancash-hub status."}

  - name: two processes that see the same lanes raise each alert once
    interval: 1m
    input_series:
      - {series: 'fancash_hub_lanes_silent{job="fancash-hub", instance="a"}', values: 50x60}
      - {series: 'fancash_hub_lanes_silent{job="fancash-hub", instance="b"}', values: 50x60}
      - {series: 'fancash_hub_lanes_offline{job="fancash-hub", instance="a"}', values: 7x60}
      - {series: 'fancash_hub_lanes_offline{job="fancash-hub", instance="b"}', values: 7x60}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="a", code="lanes_not_selling"}', values: 1x60}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="b", code="lanes_not_selling"}', values: 1x60}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="a", code="lanes_degraded"}', values: 1x60}
      - {series: 'fancash_hub_warning{job="fancash-hub", instance="b", code="lanes_degraded"}', values: 1x60}
      - {series: 'fancash_hub_exposure_cents{job="fancash-hub", instance="a"}', values: 80x60}
      - {series: 'fancash_hub_exposure_cents{job="fancash-hub", instance="b"}', values: 80x60}
      - {series: 'fancash_hub_exposure_cap_cents{job="fancash-hub", instance="a"}', values: 100x60}
      - {series: 'fancash_hub_exposure_cap_cents{job="fancash-hub", instance="b"}', values: 100x60}
      - {series: 'fancash_hub_attention_sales{job="fancash-hub", instance="a"}', values: 2x60}
      - {series: 'fancash_hub_attention_sales{job="fancash-hub", instance="b"}', values: 2x60}
    alert_rule_test:
      - alertname: FanCashLanesSilent
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: critical}
            exp_annotations: {summary: "Lanes that are not closed, and that the hub does not hear from: 50. Run fancash-hub lanes."}
      - alertname: FanCashLanesNotSelling
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: critical}
            exp_annotations: {summary: "Some lanes cannot sell. Run fancash-hub lanes."}
      - alertname: FanCashLanesOffline
        eval_time: 2m
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: warning}
            exp_annotations: {summary: "Lanes that cannot reach Fanatics: 7."}
      - alertname: FanCashLanesDegraded
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: warning}
            exp_annotations: {summary: "Some lanes sell with a fault, such as a lost camera. Run fancash-hub lanes."}
      - alertname: FanCashNearOfflineCap
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: warning}
            exp_annotations: {summary: "Offline sales have used 80% of the venue's cap. At the cap, lanes decline them."}
      - alertname: FanCashSalesNeedAttention
        eval_time: 1h
        exp_alerts:
          - exp_labels: {job: fancash-hub, severity: info}
            exp_annotations: {summary: "Sales that need a manager's attention: 2. Run fancash-hub log --needs-attention."}
