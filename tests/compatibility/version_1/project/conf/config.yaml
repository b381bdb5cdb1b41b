defaults:
  - model: small
  - _self_
port: ${oc.env:DB_PORT}
size: ${model.size}
fast: yes
