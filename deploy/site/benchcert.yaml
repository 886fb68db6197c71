# The site config of compose.yaml. Put bench files beside it, and list them; with none, the shipped benches are used.
version: 1
benches: []
broker:
  url: mqtt://mosquitto:1883
  user: recorder
influx:
  url: http://influxdb:8086
  user: recorder
