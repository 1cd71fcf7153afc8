# The whole pipeline on one machine. See docs/deploying.md.
name: sludgetwin

x-server: &server
  restart: unless-stopped
  stop_grace_period: 1m
  logging: { driver: local }

x-sludgetwin: &sludgetwin
  <<: *server
  build: { context: .., dockerfile: deploy/Dockerfile }
  # A shell, to find the plant files. It waits for no other service: sludgetwin tries each until it answers.
  entrypoint: [sh, -c, 'exec sludgetwin "$$@" /plants/*/plant.yaml', sh]

x-plants: &plants ${PLANTS:-../examples}:/plants:ro

services:
  ingest:
    <<: *sludgetwin
    command: [run, --role=ingest, --data=/data, "--kafka=kafka:9092", "--mqtt=mqtt://mosquitto:1883"]
    environment:
      SLUDGETWIN_MQTT_USERNAME: sludgetwin
      SLUDGETWIN_MQTT_PASSWORD: ${MQTT_PASSWORD:?Set it in deploy/.env}
    volumes: [*plants, "ingest:/data"]

  # A worker keeps nothing that Kafka does not have, so each makes do with the image's own volume.
  twin:
    <<: *sludgetwin
    command: [run, --role=twin, --data=/data, "--kafka=kafka:9092"]
    deploy: { replicas: 2 }
    volumes: [*plants]

  console:
    <<: *sludgetwin
    command:
      - run
      - --role=console,alerts
      - --data=/data
      - --kafka=kafka:9092
      - --influx=http://influxdb:8086/sludgetwin
      - --host=0.0.0.0
      - --public-url=${CONSOLE_URL:-http://localhost:8080}
    environment:
      SLUDGETWIN_OPERATORS: operator:${CONSOLE_PASSWORD:?Set it in deploy/.env}
      INFLUX_USERNAME: sludgetwin
      INFLUX_PASSWORD: ${INFLUX_PASSWORD:?Set it in deploy/.env}
    ports: ["${LISTEN:-127.0.0.1}:8080:8080"]
    volumes: [*plants, "console:/data"]

  dashboards:
    <<: *sludgetwin
    restart: "no"
    healthcheck: { disable: true }
    command:
      - dashboards
      - --out=/provisioning
      - --influx=http://influxdb:8086/sludgetwin
      - --console=${CONSOLE_URL:-http://localhost:8080}
    volumes: [*plants, "provisioning:/provisioning"]

  grafana:
    <<: *server
    image: grafana/grafana:12.1.1
    depends_on:
      dashboards: { condition: service_completed_successfully }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?Set it in deploy/.env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      INFLUX_USERNAME: sludgetwin
      INFLUX_PASSWORD: ${INFLUX_PASSWORD:?Set it in deploy/.env}
    ports: ["${LISTEN:-127.0.0.1}:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      # Without nocopy, the image's own folders would fill the empty volume, under an owner that shuts `dashboards` out.
      - { type: volume, source: provisioning, target: /etc/grafana/provisioning, read_only: true, volume: { nocopy: true } }

  mosquitto:
    <<: *server
    image: eclipse-mosquitto:2.0
    command:
      - sh
      - -ec
      - |
        cd /mosquitto/data
        rm -f passwords
        mosquitto_passwd -b -c passwords sludgetwin "$$MQTT_PASSWORD"
        chown mosquitto:mosquitto passwords
        exec mosquitto -c /etc/mosquitto.conf
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?Set it in deploy/.env}
    ports: ["${LISTEN:-127.0.0.1}:1883:1883"]
    volumes: ["./mosquitto.conf:/etc/mosquitto.conf:ro", "mosquitto:/mosquitto/data"]

  # It has no login, and so no published port.
  kafka:
    <<: *server
    image: apache/kafka:4.1.1
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    volumes: ["kafka:/var/lib/kafka/data"]

  influxdb:
    <<: *server
    image: influxdb:1.8
    environment:
      INFLUXDB_DB: sludgetwin
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_ADMIN_USER: sludgetwin
      INFLUXDB_ADMIN_PASSWORD: ${INFLUX_PASSWORD:?Set it in deploy/.env}
      INFLUXDB_REPORTING_DISABLED: "true"
    volumes: ["influxdb:/var/lib/influxdb"]

volumes:
  console: {}
  grafana: {}
  influxdb: {}
  ingest: {}
  kafka: {}
  mosquitto: {}
  provisioning: {}
