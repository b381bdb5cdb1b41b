services:
  api:
    image: example/api:${TAG:-latest}
    ports:
      - ${API_PORT:-8080}:80
    mem_limit: ${API_MEMORY:-256m}
    depends_on: [db]
    environment:
      DATABASE_URL: postgres://api:${DB_PASSWORD}@db/api
      LOG_LEVEL: warning
      REGION:
  db:
    image: postgres:17
    environment:
      POSTGRES_PASSWORD: ${DB_PASSWORD:?}
    volumes:
      - data:/var/lib/postgresql/data
volumes:
  data:
