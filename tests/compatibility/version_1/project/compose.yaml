# configlens: dialect=shell
services:
  api:
    image: api:${RELEASED_TAG:-latest}
    volumes: ["${DATA}:/data"]
    user: ${RELEASED_USER}
