version: 1
data: data
benches: [dynamometer.yaml, winch.yaml]
broker: { embedded_port: 0 }
laboratory:
  name: Example Laboratory
  signatories: [{ name: Engineer, role: Test engineer }]
