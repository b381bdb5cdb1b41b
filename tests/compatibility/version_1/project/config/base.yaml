database:
  host: localhost
  port: ${env:DB_PORT,default=5432}
  password: ${env:DB_PASSWORD}
  url: postgres://${.host}:${.port}/app
hosts: ${split:${env:HOSTS}}
motd: ${file:../shared/motd.txt}
api_key: ${vault:api/key}
debug: true
region: ${env:RELEASED_REGION} # configlens: ignore[env-unset]
