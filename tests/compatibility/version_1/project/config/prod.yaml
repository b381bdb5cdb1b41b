database:
  host: ${ssm:/db/host}
debug: null
