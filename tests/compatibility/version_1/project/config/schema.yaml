required: [database]
properties:
  database:
    properties:
      port: {type: integer, minimum: 1}
      pool: {type: integer, default: 5}
  hosts: {type: array}
