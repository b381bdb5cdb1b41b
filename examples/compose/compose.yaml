services:
  api:
    image: example/api:${TAG:-latest}
    command: sh -c 'exec api --name "$$HOSTNAME"'
    ports:
      - ${API_PORT:-8080}:80
    environment:
      DATABASE_URL: postgres://api:${DB_PASSWORD}@db/api
      # The mistake that this example shows: .env does not set it.
      REGION: ${REGION:?choose eu or us}
