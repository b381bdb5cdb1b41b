services:
  api:
    build: ./api
    ports: ["${PORT:-8000}:8000"]
    environment:
      API_POOL: ${POOL:-5}
      API_DATABASE_URL: postgresql://shop:${DB_PASSWORD}@db/shop

  db:
    image: postgres:17
    environment:
      POSTGRES_USER: shop
      POSTGRES_PASSWORD: ${DB_PASSWORD}
