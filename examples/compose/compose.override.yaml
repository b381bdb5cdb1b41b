services:
  api:
    environment:
      LOG_LEVEL: debug
