#!/bin/sh
# Usage: start.sh CONFIG PASSWORD_FILE. Hashes the environment's passwords, which never reach a command line.
set -eu
umask 077
printf 'recorder:%s\nagent:%s\n' "${MQTT_RECORDER_PASSWORD:?}" "${MQTT_AGENT_PASSWORD:?}" >"$2"
mosquitto_passwd -U "$2"
exec mosquitto -c "$1"
