# The site config: where this installation keeps its data and finds its servers. Only `version` is required.
# Paths are relative to this file. Flags override the environment, which overrides this file.
version: 1

data: benchcert-data # the journal, the sealed runs and the certificates

# The benches that `benchcert serve` records. Commands run in this folder find them by name.
benches:
  - benches/press.yaml

# What certificates and reports say of the laboratory.
# laboratory:
#   name: Brake Test Laboratory
#   address: [Street and number, City]
#   place: Test hall 2 # where tests are done, if not at that address
#   logo: logo.png # a PNG or a JPEG of at most 1 MiB
#   numbering: "LAB-{year}-{serial:4}"
#   signatories: # who may issue a certificate
#     - { name: Full name, role: Test engineer }
#   language: en # or es
#   units: si # or us
#   paper: a4 # or letter
#   signing: # without it, PDFs are signed with a self-signed key made on first use
#     pkcs12_file: secrets/laboratory.p12
#     password_file: secrets/laboratory-password # or set BENCHCERT_SIGNING_PASSWORD

# With no broker named, `serve` embeds one at mqtt://127.0.0.1:1883, for agents on this machine.
# broker:
#   url: mqtts://broker.example:8883
#   user: recorder
#   password_file: secrets/broker-password
#   ca_file: secrets/ca.pem

# With no InfluxDB named, runs are still recorded, judged and certified.
# influx:
#   url: http://127.0.0.1:8086
#   database: benchcert

# The console is at http://127.0.0.1:8470, for this machine alone. For a tablet or another computer:
# console:
#   host: 0.0.0.0
#   token_file: secrets/console-token # or set BENCHCERT_CONSOLE_TOKEN

# journal:
#   keep: 7 days # how long samples outside any run are kept
