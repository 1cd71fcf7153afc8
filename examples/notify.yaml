# Who is told of alerts: sludgetwin run PLANT --data DIR --notify notify.yaml
# Keep the receivers that you need, and try them with: sludgetwin notify test notify.yaml
version: 1
console: https://twin.example.org # as people reach it, for the links

receivers:
  on-call:
    type: slack
    url: { env: SLACK_WEBHOOK_URL } # or a file, named in SLACK_WEBHOOK_URL_FILE
    severity: critical

  process-team:
    type: teams
    url: { env: TEAMS_WEBHOOK_URL }
    kinds: [toxicity, bypass, effluent]

  maintenance:
    type: email
    url: smtp://mail.example.org:587
    user: twin
    password: { env: SMTP_PASSWORD }
    from: twin@example.org
    to: [workshop@example.org, shift@example.org]
    kinds: [sensor, aeration]

  work-orders:
    type: webhook
    url: https://orders.example.org/hooks/sludgetwin
    token: { env: ORDERS_TOKEN }

  scada:
    type: mqtt
    url: mqtt://broker.example.org
    topic: works/alarms # the plant's name is added

  alertmanager:
    type: alertmanager
    url: http://alertmanager.example.org:9093

  grafana:
    type: grafana
    url: https://grafana.example.org
    token: { env: GRAFANA_TOKEN }
