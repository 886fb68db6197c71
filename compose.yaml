# Mosquitto, InfluxDB, Grafana and benchcert on one machine. docs/guides/grafana.md has the steps.
# Secrets come from .env, which `node deploy/make-env.mjs` fills with random ones.

x-benchcert: &benchcert
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true

services:
  mosquitto:
    image: eclipse-mosquitto:2.0.22
    restart: unless-stopped
    user: mosquitto
    entrypoint: [sh, /deploy/start.sh, /deploy/mosquitto.conf, /tmp/passwords]
    environment:
      MQTT_RECORDER_PASSWORD: ${MQTT_RECORDER_PASSWORD:?run node deploy/make-env.mjs}
      MQTT_AGENT_PASSWORD: ${MQTT_AGENT_PASSWORD:?run node deploy/make-env.mjs}
    ports: ["127.0.0.1:1883:1883"]
    volumes: ["./deploy/mosquitto:/deploy:ro"]

  influxdb:
    image: influxdb:1.11.8
    restart: unless-stopped
    environment:
      INFLUXDB_DB: benchcert
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_HTTP_LOG_ENABLED: "false"
      INFLUXDB_DATA_QUERY_LOG_ENABLED: "false"
      INFLUXDB_ADMIN_USER: admin
      INFLUXDB_ADMIN_PASSWORD: ${INFLUX_ADMIN_PASSWORD:?run node deploy/make-env.mjs}
      INFLUXDB_USER: recorder
      INFLUXDB_USER_PASSWORD: ${INFLUX_RECORDER_PASSWORD:?run node deploy/make-env.mjs}
      INFLUXDB_READ_USER: grafana
      INFLUXDB_READ_USER_PASSWORD: ${INFLUX_READ_PASSWORD:?run node deploy/make-env.mjs}
    ports: ["127.0.0.1:8086:8086"]
    volumes: ["influxdb:/var/lib/influxdb"]

  benchcert:
    <<: *benchcert
    command: [serve, --port, "8470"]
    restart: unless-stopped
    # It keeps trying a server that is not ready yet.
    depends_on: [mosquitto, influxdb]
    environment:
      BENCHCERT_BROKER_PASSWORD: ${MQTT_RECORDER_PASSWORD:?run node deploy/make-env.mjs}
      BENCHCERT_INFLUX_PASSWORD: ${INFLUX_RECORDER_PASSWORD:?run node deploy/make-env.mjs}
      BENCHCERT_CONSOLE_HOST: 0.0.0.0
      BENCHCERT_CONSOLE_TOKEN: ${CONSOLE_TOKEN:?run node deploy/make-env.mjs}
    ports: ["127.0.0.1:8470:8470"]
    volumes: ["./deploy/site:/site:ro", "data:/data"]

  # Writes the dashboards of the site's benches, and ends.
  dashboards:
    <<: *benchcert
    command: [dashboards, --out, /grafana]
    network_mode: none
    volumes: ["./deploy/site:/site:ro", "dashboards:/grafana"]

  grafana:
    image: grafana/grafana:13.2.3
    restart: unless-stopped
    depends_on:
      dashboards: { condition: service_completed_successfully }
      influxdb: { condition: service_started }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?run node deploy/make-env.mjs}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run node deploy/make-env.mjs}
      GF_PATHS_PROVISIONING: /grafana/provisioning
      GF_DASHBOARDS_MIN_REFRESH_INTERVAL: 1s
      # Else each start fetches the newest InfluxDB data source, whatever the image's version.
      GF_PLUGINS_PREINSTALL_AUTO_UPDATE: "false"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      INFLUX_READ_USER: grafana
      INFLUX_READ_PASSWORD: ${INFLUX_READ_PASSWORD:?run node deploy/make-env.mjs}
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["dashboards:/grafana:ro", "grafana:/var/lib/grafana"]

volumes:
  data:
  influxdb:
  dashboards:
  grafana:
