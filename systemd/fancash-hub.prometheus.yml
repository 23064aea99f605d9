# Alerting rules for a venue that runs Prometheus. Name this file under rule_files, and
# scrape each hub process's /metrics in a job named fancash-hub.
#
# Every process reports the same lanes, so the rules about lanes take the maximum over a job's
# processes. Give each venue's targets a label "venue" if one Prometheus watches several.
groups:
  - name: fancash-hub
    rules:
      - alert: FanCashHubDown
        expr: up{job="fancash-hub"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The hub at {{ $labels.instance }} does not answer. Lanes sell on, and refunds wait."

      - alert: FanCashHubDatabaseDown
        expr: fancash_hub_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The hub at {{ $labels.instance }} cannot use its database. Run fancash-hub doctor."

      - alert: FanCashHubSendsNoRefunds
        expr: fancash_hub_warning{code=~"hub_stalled|credentials_refused|hub_restored"} == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The hub at {{ $labels.instance }} holds refunds back ({{ $labels.code }}). Run fancash-hub status."

      - alert: FanCashHubWarning
        expr: fancash_hub_warning{code=~"link_down|disk_low|certificate_ending|test_transactions|alerts_failing"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The hub at {{ $labels.instance }} warns of {{ $labels.code }}. Run fancash-hub status."

      - alert: FanCashLanesSilent
        expr: max by (job, venue) (fancash_hub_lanes_silent) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Lanes that are not closed, and that the hub does not hear from: {{ $value }}. Run fancash-hub lanes."

      - alert: FanCashLanesNotSelling
        expr: max by (job, venue) (fancash_hub_warning{code="lanes_not_selling"}) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Some lanes cannot sell. Run fancash-hub lanes."

      - alert: FanCashLanesOffline
        expr: max by (job, venue) (fancash_hub_lanes_offline) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Lanes that cannot reach Fanatics: {{ $value }}."

      - alert: FanCashLanesDegraded
        expr: max by (job, venue) (fancash_hub_warning{code="lanes_degraded"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Some lanes sell with a fault, such as a lost camera. Run fancash-hub lanes."

      - alert: FanCashNearOfflineCap
        expr: max by (job, venue) (fancash_hub_exposure_cents / (fancash_hub_exposure_cap_cents > 0)) >= 0.8
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Offline sales have used {{ $value | humanizePercentage }} of the venue's cap. At the cap, lanes decline them."

      - alert: FanCashSalesNeedAttention
        expr: max by (job, venue) (fancash_hub_attention_sales) > 0
        for: 1h
        labels: {severity: info}
        annotations:
          summary: "Sales that need a manager's attention: {{ $value }}. Run fancash-hub log --needs-attention."
